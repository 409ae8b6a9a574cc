"""The block definitions and examples, through GNU Radio Companion's own compiler."""

import inspect
import re
import subprocess

import pmt
import pytest
import yaml

import gnss_icd
from support import HANG_S, ROOT, shared

PYTHON_ONLY = {
    "InputError",
    "algorithms",
    "run",
    "record_callback",
    "build_message",
    "parse_message",
    "code_chips",
}


def definition(name):
    return yaml.safe_load((ROOT / "grc" / f"gnss_icd_{name}.block.yml").read_text())


@pytest.mark.parametrize("name", sorted(set(gnss_icd.__all__) - PYTHON_ONLY))
def test_a_definition_has_the_arguments_and_ports_of_its_block(tmp_path, name):
    block, described = getattr(gnss_icd, name), definition(name)
    parameters = [each["id"] for each in described.get("parameters", [])]
    assert re.findall(r"(\w+)=\$\{\1\}", described["templates"]["make"]) == parameters
    assert set(parameters) == inspect.signature(block).parameters.keys() - {"min_samples"}

    (tmp_path / "file").write_bytes(bytes(8))
    made = block(tmp_path / "file") if "path" in parameters else block()
    for side, signature, ports in (
        ("inputs", made.input_signature(), made.message_ports_in()),
        ("outputs", made.output_signature(), made.message_ports_out()),
    ):
        listed = described.get(side, [])
        sizes = [
            {"byte": 1, "float": 4, "complex": 8}[port["dtype"]] * port.get("vlen", 1)
            for port in listed
            if port["domain"] == "stream"
        ]
        assert sizes == [signature.sizeof_stream_item(n) for n in range(signature.max_streams())]
        names = {port["id"] for port in listed if port["domain"] == "message"}
        if hasattr(made, "gateway"):
            assert names == set(pmt.to_python(ports)) - {"system"}
        else:
            assert all(made.message_port_is_hier(pmt.intern(port)) for port in names)


def run_example(tmp_path, name, *arguments):
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "timeout": HANG_S}
    compiled = subprocess.run(["grcc", ROOT / "examples" / f"{name}.grc", "-o", "."], **options)
    assert compiled.returncode == 0, compiled.stdout + compiled.stderr
    result = subprocess.run([f"./{name}.py", *map(str, arguments)], **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_receive_example_locks_on_what_the_transmit_example_wrote(tmp_path):
    run_example(tmp_path, "gps_l1ca_transmit", "--seconds", 2, "--prn", 19)
    assert "PRN 19: phase lock" in run_example(tmp_path, "gps_l1ca_receive")


def test_the_receive_example_fixes_on_another_simulators_signal(tmp_path):
    path = shared("data/peer/gps-sdr-sim-munich.ci1")
    flags = ["--path", path, "--sample-format", "ci1", "--date", "2022-01-01"]
    printed = run_example(tmp_path, "gps_l1ca_receive", *flags)
    assert re.search(r"fix 2022-01-01T10:00:53\S+ +48\.137[12]\d+, 11\.575[56]", printed)


def test_the_loopback_example_fixes(tmp_path):
    assert re.search(
        r"fix \S+ +48\.137[12]\d+, 11\.575[56]", run_example(tmp_path, "gps_l1ca_loopback")
    )
