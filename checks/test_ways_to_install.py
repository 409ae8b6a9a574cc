# SPDX-License-Identifier: GPL-3.0-or-later
"""Each way of installing gives a command that runs the demo, and blocks that Companion finds."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import gnss_icd
from support import HANG_S, ROOT, companion_window, shared

pytestmark = pytest.mark.xdist_group("installs")

# Nothing of the checkout may be seen.
OUTSIDE = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
OUTSIDE["PATH"] = "/usr/bin:/bin"
COMPANION = """
set -e
eval "$(gnss-icd env)"
grcc "$1" -o .
./gps_l1ca_transmit.py --seconds 0.1
"""


def output(*command, folder, path=""):
    result = subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=OUTSIDE | {"PATH": f"{path}:{OUTSIDE['PATH']}".lstrip(":")},
        capture_output=True,
        text=True,
        timeout=4 * HANG_S,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def assert_usable(prefix, folder):
    where = {"folder": folder, "path": prefix / "bin"}
    assert "m from the truth" in output("gnss-icd", "demo", **where)
    log = shared("data/logs/ubx_20080526.ubx")
    assert output("gnss-icd", "solve", log, **where).endswith("242 fixes\n")
    example = prefix / "share/gnuradio/examples/gnss_icd/gps_l1ca_transmit.grc"
    notebooks = {each.name for each in (example.parent / "notebooks").glob("*.ipynb")}
    assert notebooks == {each.name for each in (ROOT / "notebooks").glob("*.ipynb")} != set()
    output("bash", "-c", COMPANION, "-", example, **where)
    assert (folder / "gps_l1ca.ci8").stat().st_size > 100_000
    environment = OUTSIDE | {"PATH": f"{prefix / 'bin'}:{OUTSIDE['PATH']}"}
    assert example.name in companion_window(example, folder, environment)


def test_cmake_install(tmp_path):
    output(
        "cmake", "--install", ROOT / "build", "--prefix", tmp_path / "my prefix", folder=tmp_path
    )
    assert_usable(tmp_path / "my prefix", tmp_path)


def test_the_debian_package(tmp_path):
    output("cpack", "--config", ROOT / "build/CPackConfig.cmake", "-B", tmp_path, folder=tmp_path)
    (package,) = tmp_path.glob(f"gnss-icd_{gnss_icd.__version__}_*.deb")
    needs = output("dpkg-deb", "--field", package, "Depends", folder=tmp_path)
    assert all(name in needs for name in ("gnuradio", "libfftw3", "libhwy", "gir1.2-gtk-3.0"))
    output("dpkg-deb", "--extract", package, "root", folder=tmp_path)
    assert_usable(tmp_path / "root/usr", tmp_path)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """From the last commit, by the URL that `pip install` would take."""
    folder = tmp_path_factory.mktemp("wheel")
    output(sys.executable, "-m", "venv", "builder", folder=folder)
    output("builder/bin/pip", "wheel", "--no-deps", f"git+{ROOT.as_uri()}", folder=folder)
    (path,) = folder.glob(f"gnss_icd-{gnss_icd.__version__}-*.whl")
    return path


def test_pip_beside_the_systems_gnu_radio(tmp_path, wheel):
    output(sys.executable, "-m", "venv", "--system-site-packages", "venv", folder=tmp_path)
    output("venv/bin/pip", "install", wheel, folder=tmp_path)
    program = "from gnuradio import gnss_icd; gnss_icd.tracking(); print(gnss_icd.__file__)"
    found = Path(output("venv/bin/python", "-c", program, folder=tmp_path))
    assert found.is_relative_to(tmp_path / "venv")
    assert_usable(tmp_path / "venv", tmp_path)


def test_pip_without_gnu_radio_and_with_the_newest_numpy(tmp_path, wheel):
    output(sys.executable, "-m", "venv", "venv", folder=tmp_path)
    output("venv/bin/pip", "install", wheel, folder=tmp_path)
    program = """
import gnss_icd
fields = {"toi": 511, "subframe2": {"default": True}, "subframe3": {"default": True}}
assert gnss_icd.parse_message("cnav2", gnss_icd.build_message("cnav2", fields)) == fields
print(*gnss_icd.code_chips("gps-l1ca", 1, length=10), gnss_icd.algorithms.utc(None, 1930, 17.5))
"""
    printed = output("venv/bin/python", "-c", program, folder=tmp_path)
    assert printed == "1 1 0 0 1 0 0 0 0 0 2016-12-31T23:59:60.500000Z\n"
    printed = output("sh", "-c", "venv/bin/gnss-icd demo 2>&1; echo $?", folder=tmp_path)
    assert printed.startswith("gnss-icd: error: this command needs GNU Radio")
    assert printed.endswith("\n1\n")
