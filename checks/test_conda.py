# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's conda environment, with a newer GNU Radio than Debian's, passes the block tests."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from support import HANG_S, MAY_SKIP, ROOT

OUTSIDE = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
TEST_TOOLS = ("pytest", "pytest-xdist", "hypothesis")


def run(*command):
    options = {"cwd": ROOT, "env": OUTSIDE, "text": True, "timeout": 6 * HANG_S}
    result = subprocess.run([*map(str, command)], capture_output=True, **options)
    assert result.returncode == 0, result.stdout[-20000:] + result.stderr[-5000:]
    return result.stdout


@pytest.mark.skipif(MAY_SKIP and not shutil.which("micromamba"), reason="micromamba is missing")
def test_the_blocks_and_flowgraphs_on_conda_forge(tmp_path):
    manual = (ROOT / "docs/installing.md").read_text().replace("\\\n", "")
    packages = shlex.split(re.search("^conda create -n gnss (.*)", manual, re.MULTILINE)[1])
    prefix = tmp_path / "gnss"
    inside = "micromamba", "run", "-p", prefix
    try:
        run("micromamba", "create", "-y", "-q", "-p", prefix, *packages, *TEST_TOOLS)
        run(*inside, "pip", "install", "--quiet", ".", "pynmea2")
        version = run(*inside, "python", "-c", "from gnuradio import gr; print(gr.version())")
        assert version.startswith("3.10.12")
        tests = "tests/flowgraphs", "tests/blocks"
        run(*inside, "python", "-m", "pytest", "-q", "-n0", "-m", "not slow", *tests)
    finally:
        shutil.rmtree(prefix, ignore_errors=True)
