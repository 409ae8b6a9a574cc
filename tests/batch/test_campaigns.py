# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import sys
from xml.etree import ElementTree

import pytest

from gnss_icd.batch import jobs
from gnss_icd.errors import InputError
from support import command

SCENARIO = 'signals = "gps-l1ca"\nrate = 2.1e6\nduration = 3\n[limits]\nmax_error = {}\n'
# 3 m north of the truth, in its seconds 1 to 3.
NMEA = "".join(
    f"$GPGGA,02030{7 + n},4808.233619,N,01134.536,E,1,8,1,474,M,46,M,,\n" for n in range(3)
)
RECEIVER = f"""
import os, sys
samples, rate, output = sys.argv[1:]
size = len(sys.stdin.buffer.read()) if samples == "-" else os.path.getsize(samples)
assert size == 3 * 4 * int(rate), size
print("A greeting")
print({NMEA!r}, file=sys.stdout if output == "-" else open(output, "w"))
"""


@pytest.fixture
def scenarios(tmp_path):
    for name, limit_m in (("easy", 3.1), ("<hard>", 2.9)):
        (tmp_path / f"{name}.toml").write_text(SCENARIO.format(limit_m))
    (tmp_path / "receiver.py").write_text(RECEIVER)
    return "easy.toml", "<hard>.toml"


def verdicts(folder):
    cases = ElementTree.parse(folder / "out/junit.xml").iter("testcase")
    return {e.get("name"): [own.get("message") for own in e if own.get("message")] for e in cases}


@pytest.mark.parametrize("words", ["{samples} {rate} {nmea}", "- {rate} -"])
def test_any_command_gets_a_verdict(tmp_path, scenarios, words):
    receiver = f"{sys.executable} receiver.py {words}"
    result = command("batch", *scenarios, "-o", "out", "--receiver", receiver, cwd=tmp_path)
    assert (result.returncode, b"1 of 2 runs passed" in result.stderr) == (3, True), result.stderr
    missed = "Horizontal error, 95 %: 3.001 m, and must be at most 2.9 m"
    assert verdicts(tmp_path) == {"easy": [], "<hard>": [missed]}
    assert "&lt;hard&gt;" in (tmp_path / "out/report.html").read_text()


def test_a_devices_logs_get_a_verdict_and_a_flag_overrules_a_limit(tmp_path, scenarios):
    (tmp_path / "easy.log").write_text(NMEA)
    (tmp_path / "<hard>.nmea").write_text(NMEA)
    result = command(
        "batch", *scenarios, "-o", "out", "--logs", ".", "--max-error", 4, cwd=tmp_path
    )
    assert (result.returncode, verdicts(tmp_path)) == (0, {"easy": [], "<hard>": []})
    with pytest.raises(InputError, match=r"0 logs with a name like easy\.nmea"):
        jobs.plan([str(tmp_path / "easy.toml")], [], jobs.Bench(logs=str(tmp_path / "out")))


def test_our_run_without_a_fix_fails(tmp_path, scenarios):
    result = command("batch", "easy.toml", "-o", "out", cwd=tmp_path, text=True)
    (row,) = csv.DictReader(result.stdout.splitlines())
    assert (result.returncode, row["verdict"], row["reason"][:15]) == (3, "fail", "There is no fix")


def test_a_receiver_that_hangs_is_an_error(tmp_path, scenarios):
    result = command(
        "batch",
        "easy.toml",
        "-o",
        "out",
        "--receiver",
        "sleep 1000",
        "--timeout",
        0.1,
        cwd=tmp_path,
    )
    assert (result.returncode, "did not end" in verdicts(tmp_path)["easy"][0]) == (1, True)


def test_every_scenario_of_the_suite_has_limits():
    planned = jobs.plan(jobs.suite(), [])
    assert (len(planned), all(each.limits for each in planned)) == (13, True)


@pytest.mark.slow
def test_our_receiver_passes_the_suite(tmp_path):
    result = command("batch", "--suite", "-o", tmp_path, "--set", "rate=2.6e6", text=True)
    assert (result.returncode, "13 of 13 runs passed" in result.stderr) == (0, True), result.stderr
