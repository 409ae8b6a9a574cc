# SPDX-License-Identifier: GPL-3.0-or-later
"""The engines know no system: one can be added from outside, and one taken away."""

import ast
import dataclasses
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gnss_icd
from gnss_icd import extending
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.signals.description import SIGNALS
from support import HANG_S, ROOT

PACKAGE = ROOT / "python/gnss_icd"


def run_program(text, folder, **options):
    flags = {"capture_output": True, "text": True, "timeout": HANG_S, "cwd": folder}
    result = subprocess.run([sys.executable, "-c", text], **flags, **options)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_manuals_made_up_system_fixes_alone_and_together_with_gps(tmp_path):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)
    assert not re.search(r"gnss_icd\.\w+ import|\b_\w", snippets[-1])
    together = """
scene = {"start": "2026-01-01T02:08:28.3", "prns": "G01-32,X01-24", "duration_s": 23}
result = gnss_icd.testing.loopback(signals="gps-l1ca,aurora-l1", **scene)
result.assert_fix(within_m=20, by_s=5)
first, last = result.fixes[0], result.fixes[-1]
assert [*first["prns"]] == ["aurora"] and {*last["prns"]} == {"gps", "aurora"}
assert abs(result.errors("tow")).max() < 1e-6 and not result.errors("week").any()
gps, aurora = last["clocks"]
assert (gps["system"], aurora["system"]) == ("gps", "aurora")
assert abs(gps["bias_s"] - aurora["bias_s"]) < 5e-8
assert {each["satellite"][0] for each in last["sky"]} == {"G", "X"}
# Thursday 02:08:28.3 is second 353308.3 of the GPS week, and a signal takes 0.08 s to arrive.
message = next(each for each in result.records if each.get("message") == "anav")
assert abs(message["tow"] - message["t"] - (353308.3 - 14 - 0.08)) < 0.03
"""
    run_program(snippets[-1] + together, tmp_path)


def test_without_navics_folder_the_gps_product_works(tmp_path):
    copy = tmp_path / "gnss_icd"
    shutil.copytree(Path(gnss_icd.__file__).parent, copy, ignore=shutil.ignore_patterns("navic"))
    listing = copy / "systems/__init__.py"
    listing.write_text(listing.read_text().replace('    "navic",\n', ""))
    program = f"""
import gnss_icd
from gnss_icd.cli.main import main
assert gnss_icd.__file__.startswith({str(tmp_path)!r}) and "navic_source" not in gnss_icd.__all__
[getattr(gnss_icd, name) for name in gnss_icd.__all__]
flags = "--signals gps-l1ca --format ci8 --rate 2.6e6".split()
assert not main(["simulate", "-o", "a", *flags, "--start=2026-01-01T02:08:28", "--duration=23"])
assert not main(["receive", "a", *flags, "--nmea=nmea", "--rinex-obs=obs", "--rinex-nav=nav"])
assert "$GPGGA" in open("nmea").read() and not main(["solve", "obs", "nav"])
assert main(["codes", "--signal", "navic-l1"]) == 2
"""
    run_program(program, tmp_path)


def test_no_engine_format_or_command_names_a_system_a_signal_or_a_message():
    names, found = {*SYSTEMS, *SIGNALS, *MESSAGES}, set()
    for path in PACKAGE.rglob("*.py"):
        if "systems" in path.relative_to(PACKAGE).parts:
            continue
        nodes = list(ast.walk(ast.parse(path.read_text())))
        # The public blocks and functions have a signal as a default.
        defaults = [e for node in nodes if isinstance(node, ast.arguments) for e in node.defaults]
        defaults += [e for n in nodes if isinstance(n, ast.arguments) for e in n.kw_defaults]
        constants = (e for e in nodes if isinstance(e, ast.Constant) and e not in defaults)
        found |= {(path.name, each.value) for each in constants if each.value in names}
    # The key `of_navic` of old state files, and a kind of fix in two formats that are not ours.
    assert found == {("receiver_state.py", "navic"), ("nmea.py", "sbas"), ("rtklib.py", "sbas")}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "already a signal"),
        ({"system": "x"}, "unknown system"),
        ({"message": "x"}, "unknown message"),
    ],
)
def test_a_description_that_does_not_fit_is_refused(changes, cause):
    with pytest.raises(gnss_icd.InputError, match=cause):
        extending.register(dataclasses.replace(SIGNALS["gps-l1ca"], **changes))
