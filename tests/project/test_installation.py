# SPDX-License-Identifier: GPL-3.0-or-later
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from support import HANG_S, MAY_SKIP, ROOT

BARE_ENVIRONMENT = {"PATH": "/usr/bin:/bin"}


def output(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=HANG_S, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.skipif(
    MAY_SKIP and not sys.prefix.startswith("/usr"), reason="./run builds for the system Python"
)
def test_an_installed_copy_runs_outside_the_checkout(tmp_path):
    output("cmake", "--install", ROOT / "build", "--prefix", tmp_path)
    flags = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2e6", "--prns", "7"]
    options = {"cwd": tmp_path, "env": BARE_ENVIRONMENT | {"HOME": str(tmp_path)}}
    output("bin/gnss-icd", "simulate", "-o", "file", "--duration", "0.1", *flags, **options)
    assert "PRN 7: found" in output("bin/gnss-icd", "acquire", "file", *flags, **options)

    (package,) = tmp_path.glob("lib/*/*/gnss_icd")
    options["env"]["PYTHONPATH"] = str(package.parent)
    program = "from gnuradio import gnss_icd; gnss_icd.tracking(); print(gnss_icd.__file__)"
    assert output(sys.executable, "-c", program, **options).startswith(str(package))
    assert (tmp_path / "share/gnuradio/grc/blocks/gnss_icd_tracking.block.yml").exists()
    (manifest,) = tmp_path.glob("share/gnuradio/manifests/gnss_icd/*")
    version = yaml.safe_load(manifest.read_text())["version"]
    assert output("bin/gnss-icd", "--version", **options) == f"gnss-icd {version}\n"

    own = tmp_path / "share/gnuradio/examples/gnss_icd/mine.grc"
    own.touch()
    output("cmake", "--build", ROOT / "build", "--target", "uninstall")
    left = {each for each in tmp_path.glob("[bls]*/**/*") if each.is_file()}
    assert left == {own} and not package.exists()


def test_ctest_runs_the_tests():
    listed = output("ctest", "--test-dir", ROOT / "build", "--show-only")
    folders = {each.relative_to(ROOT).parts[1] for each in ROOT.glob("tests/**/test_*.py")}
    assert set(re.findall(r"Test +#\d+: (\w+)", listed)) == folders
    bare = BARE_ENVIRONMENT | {"PYTEST_ADDOPTS": "-n0 -k the_encoder_equals_gnu_radios"}
    printed = output("ctest", "--test-dir", ROOT / "build", "-V", "-R", "^fec$", env=bare)
    assert "1 passed" in printed


def test_each_source_file_names_its_licence():
    patterns = "python/**/*.py", "lib/**/*.cc", "lib/**/*.h", "include/**/*.h", "cmake/*"
    files = [each for pattern in patterns for each in ROOT.glob(pattern) if each.stat().st_size]
    line = "SPDX-License-Identifier: GPL-3.0-or-later"
    assert [each for each in files if line not in each.read_text()[:100]] == []


def test_run_works_from_another_folder_behind_a_python_without_gnu_radio(tmp_path):
    (tmp_path / "python3").write_text("#!/bin/sh\nexit 9\n")
    (tmp_path / "python3").chmod(0o755)
    options = {"cwd": tmp_path, "env": {"PATH": f"{tmp_path}:/usr/bin:/bin"}}
    assert output(ROOT / "run", "--version", **options).startswith("gnss-icd 0.")
    output(ROOT / "run", "exec", "python3", "-c", "from gnuradio import gr, gnss_icd", **options)


def test_the_lower_layers_import_without_gnu_radio():
    program = (
        "import sys; sys.modules['gnuradio'] = sys.modules['pmt'] = None;"
        "import gnss_icd.cli.main, gnss_icd.extending as ext; [*ext.SYSTEMS]"
    )
    output(sys.executable, "-c", program)


def test_run_refuses_an_old_highway_before_it_installs_anything(tmp_path):
    fakes = {
        "dpkg-query": "exit 1",
        "apt-cache": "echo '  Candidate: 0.16.0-2'",
        "apt-get": f'echo "$@" >>{tmp_path}/asked',
        "sudo": '"$@"',
    }
    for name, text in fakes.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    script = shutil.copy(ROOT / "run", tmp_path)
    result = subprocess.run(
        [script, "demo"], env=environment, capture_output=True, text=True, timeout=HANG_S
    )
    assert result.returncode == 1
    assert "Highway 0.16.0-2, and the kernels need 1.0.3" in result.stderr
    assert "install" not in (tmp_path / "asked").read_text()
