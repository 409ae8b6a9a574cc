# SPDX-License-Identifier: GPL-3.0-or-later
"""The block definitions for GNU Radio Companion."""

import dataclasses
import inspect
import re
import socket

import pmt
import pytest
import yaml
from gnuradio import gr
from gnuradio.grc.core.utils.extract_docs import docstring_from_make

import gnss_icd
import sample_files
from gnss_icd.generating import generated
from gnss_icd.signals.description import SIGNALS
from support import ROOT, companion_window, free_port, needs_osmosdr, shared

PYTHON_ONLY = {
    "InputError",
    "algorithms",
    "arrays",
    "testing",
    "extending",
    "PduStage",
    "RECORD_DTYPE",
    "ldpc_matrix",
    "run",
    "record_callback",
    "build_message",
    "parse_message",
    "code_chips",
}


def definition(name):
    return yaml.safe_load((ROOT / "grc" / f"gnss_icd_{name}.block.yml").read_text())


def evaluated(value):
    """Some ports depend on the signal, or on the type of the samples."""
    template = re.fullmatch(r"\$\{(.*(?:signal|sample_type).*)\}", str(value))
    return eval(template[1], {"signal": "gps-l1ca", "sample_type": "cf32"}) if template else value


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[needs_osmosdr] if name.startswith("radio_") else [])
        for name in sorted(set(gnss_icd.__all__) - PYTHON_ONLY)
    ],
)
def test_a_definition_has_the_arguments_and_ports_of_its_block(request, tmp_path, name):
    block, described = getattr(gnss_icd, name), definition(name)
    parameters = [each["id"] for each in described.get("parameters", [])]
    if "gui_hint" in parameters:
        parameters.remove("gui_hint")
        request.getfixturevalue("qt")
    assert re.findall(r"(\w+)=\$\{\1\}", described["templates"]["make"]) == parameters
    assert set(parameters) == inspect.signature(block).parameters.keys()

    (tmp_path / "file").write_bytes(bytes(8))
    radio = f"file={tmp_path / 'file'},rate=4e6"
    needed = {"path": tmp_path / "file", "device": radio, "cabled_or_shielded": True}
    if name.startswith("snapshot_"):
        needed["path"].write_bytes(sample_files.snappergps())
        needed["nav"] = shared("data/rinex/brdc0010.22n")
    if name == "osnma_verifier":
        needed["osnma"] = tmp_path / "keys.xml"
        gnss_icd.constellation_source("galileo-e1", osnma=needed["osnma"])
    if name == "chrony_sink":
        needed["path"] = tmp_path / "socket"
        request.addfinalizer((chrony := socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)).close)
        chrony.bind(str(needed["path"]))
    needed["address"] = free_port()
    made = block(**{key: value for key, value in needed.items() if key in parameters})
    for setter in described["templates"].get("callbacks", []):
        assert callable(getattr(made, setter.partition("(")[0]))
    for side, signature, ports in (
        ("inputs", made.input_signature(), made.message_ports_in()),
        ("outputs", made.output_signature(), made.message_ports_out()),
    ):
        listed = [{k: evaluated(v) for k, v in e.items()} for e in described.get(side, [])]
        sizes = [
            {"byte": 1, "float": 4, "complex": 8}[port["dtype"]] * port.get("vlen", 1)
            for port in listed
            if port["domain"] == "stream" and port.get("hide") is not True
        ]
        assert sizes == [signature.sizeof_stream_item(n) for n in range(signature.max_streams())]
        names = {port["id"] for port in listed if port["domain"] == "message"}
        if hasattr(made, "gateway"):
            assert names == set(pmt.to_python(ports)) - {"system"}
        else:
            assert all(made.message_port_is_hier(pmt.intern(port)) for port in names)


def test_the_generated_files_are_up_to_date():
    files = generated(ROOT)
    stale = [path.name for path, text in files.items() if path.read_text() != text]
    assert not stale, "run: ./run generate"
    assert set((ROOT / "grc").glob("*.block.yml")) <= files.keys()


def test_a_documentation_tab_has_one_text_without_pythons_names():
    for name in sorted(set(gnss_icd.__all__) - PYTHON_ONLY):
        own = definition(name)
        more = docstring_from_make(own["id"], own["templates"]["imports"], own["templates"]["make"])
        assert not any(more.values()), name
        arguments = {
            each for each in inspect.signature(getattr(gnss_icd, name)).parameters if "_" in each
        }
        unquoted = re.sub('"[^"]*"', "", own["documentation"])
        assert not arguments & {*re.findall(r"\w+", unquoted)}, name


def test_a_new_signal_makes_the_lists_stale(monkeypatch):
    new = dataclasses.replace(SIGNALS["gps-l5"], name="new")
    monkeypatch.setitem(SIGNALS._entries, "new", new)
    files = generated(ROOT)
    for name in ("tracking", "overlay_wipeoff", "viterbi_decoder", "receiver"):
        text = files[ROOT / "grc" / f"gnss_icd_{name}.block.yml"]
        assert "new" in yaml.safe_load(text)["parameters"][0]["options"]


@pytest.fixture(scope="module")
def companion():
    from gnuradio.grc.core.platform import Platform

    settings = {"version": "3.10", "version_parts": ("3", "10", "0"), "prefs": gr.prefs()}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:
        settings["install_prefix"] = gr.prefix()
    platform = Platform(**settings)
    platform.build_library()
    return platform


def complaints(companion, name, **values):
    """What turns the block red, other than ports that are not connected."""
    flowgraph = companion.make_flow_graph()
    rate = flowgraph.new_block("variable")
    block = flowgraph.new_block(f"gnss_icd_{name}")
    flowgraph.options_block.params["id"].set_value("top")
    rate.params["id"].set_value("samp_rate")
    rate.params["value"].set_value("20e6")
    for key, value in ({"id": "block"} | values).items():
        block.params[key].set_value(value)
    flowgraph.rewrite()
    block.validate()
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def test_only_the_radio_sink_is_red_when_it_is_dropped_in(companion):
    names = sorted(set(gnss_icd.__all__) - PYTHON_ONLY)
    assert [name for name in names if complaints(companion, name)] == ["radio_sink"]
    assert not complaints(companion, "radio_sink", cabled_or_shielded="True")
    assert {companion.blocks[f"gnss_icd_{name}"].category[0] for name in names} == {"GNSS ICD"}


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("code_source", "prn", "0"),
        ("receiver", "sample_rate", "32000"),
        ("receiver", "mask_deg", "95"),
        ("constellation_source", "position", "(120, 11, 0)"),
        ("sample_source", "path", ""),
        ("radio_source", "sample_rate", "-1"),
    ],
)
def test_a_bad_value_turns_a_block_red(companion, name, key, value):
    assert complaints(companion, name, **{key: value})


def test_a_new_flowgraphs_sample_rate_is_explained_in_words(companion):
    for name in ("receiver", "constellation_source", "acquisition", "conditioner"):
        (text,) = complaints(companion, name, sample_rate="32000")
        assert "The sample rate is too low for this block. A new flowgraph has samp_rate" in text


def test_companion_opens_the_readmes_example(tmp_path):
    example = ROOT / "examples/any_loopback.grc"
    assert example.name in companion_window(example, tmp_path)
