# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the commands and snippets of the README and the manual, each page in a folder of its own.

A block of text after one is its output. Each line must be there, though its numbers may differ.
"""

import re
import shlex
import subprocess
import textwrap

import pytest

from support import HANG_S, ROOT, command, shared

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
SKY = "--signals gps-l1ca --format ci8 --rate 4e6 --duration 26"
# The files that the pages take for granted: a shared one, or the flags that simulate it.
INPUTS = {
    "frames.txt": "data/frames/gps-cnav-2025-046.txt",
    "station.21O": "data/rinex/3034265G.21O",
    "rover.21O": "data/rinex/SEPT265G.21O",
    "station.21P": "data/rinex/SEPT2650.21P",
    "log.sbf": "data/ppp/G5P3162a_15m.sbf",
    "day.26o.gz": "data/ppp/30340210.26o.gz",
    "day.rnx.gz": "data/ppp/BRDC00IGS_2026021_GE.rnx.gz",
    "orbits.sp3.gz": "data/ppp/COD0MGXFIN_2026021_05M_ORB.SP3.gz",
    "clocks.clk.gz": "data/ppp/COD0MGXFIN_2026021_30S_CLK.CLK.gz",
    "biases.bia.gz": "data/ppp/COD0MGXFIN_2026021_01D_OSB.BIA.gz",
    "igs20.atx.gz": "data/ppp/igs20_trim.atx.gz",
    "walk.obs.gz": "data/rinex-more/oxford-f9p.obs.gz",
    "walk.nav": "data/snapshots/snappergps-oxford.nav",
    "walk.json": "data/snapshots/snappergps-oxford.json",
    "boulder.ri8": "data/snapshots/boulder.ri8",
    "brdc1270.05n": "data/snapshots/brdc1270.05n",
    "log.ubx": "data/frames-more/f9p-2024-033.ubx",
    "walk.sbs": "data/rinex-more/oxford-f9p.sbs",
    "sky.ci8": SKY,
    "day/*.sigmf": f"{SKY} --start 2026-01-01T02:08:28",
    "l1.ci8": "--signals gps-l1ca,gps-l1c --format ci8 --rate 4e6 --duration 1",
    "l5.ci8": "--signals gps-l5 --format ci8 --rate 20e6 --duration 1",
    "radio.cf32": "--signals gps-l1ca --format cf32 --rate 2.4e6 --duration 4",
}
# What stands in for a radio, a screen, or a run of minutes or hours.
STAND_INS = {
    r"--device rtl=0 --bias-tee": "--device file=radio.cf32,rate=2.4e6,repeat=false",
    r"--duration 120 --device hackrf": "--duration 1 --device file=sent.cf32,rate=8e6",
    # tests/cli/test_ntrip.py has casters.
    r"--base ntrip://\S+": "--base station.21O",
    # tests/radio/test_host_time.py has chrony, and tests/display/test_monitor.py the page.
    r" --(chrony|monitor) \S+": "",
    r"--rtcm ntrip://\S+": "--rtcm sent.rtcm",
    r"^rtl_sdr .* - \|": (
        "gnss-icd simulate -o - --signals gps-l1ca --format cu8 --rate 2.4e6 --duration 2 |"
    ),
    r"gnuradio-companion (examples/\S+)": rf"grcc -o . {shlex.quote(str(ROOT))}/\1",
    r"seed=1:10 --set duration=90": "seed=1:2 --set duration=0.1",
    # tests/batch/test_campaigns.py runs the suite, and other receivers' commands.
    r"^gnss-icd batch --suite .*": "echo 'pass  cold-start'; echo 13 of 13 runs passed",
    r"python3 benchmarks/(\S+).*": rf"python3 {shlex.quote(str(ROOT))}/benchmarks/\1 --help",
    r"^\./run (demo|test|lint|sanitize|check)\b.*": "true",  # CI's other steps
    r"^\./run": shlex.quote(str(ROOT / "run")),
}
# test_ways_to_install.py does the same outside the system's folders.
NOT_RUN = ("installing.md",)


def blocks(page):
    """The language, the text, and the output that the page shows."""
    pattern = r"^ *```(sh|python|toml)\n(.*?)^ *```(?:\n\n```text\n(.*?)^```)?"
    found = re.findall(pattern, page.read_text(), re.M | re.S)
    return [(language, textwrap.dedent(text), shown) for language, text, shown in found]


def missing_lines(shown, printed):
    """Three dots stand for any text."""

    def blurred(text):
        return re.sub(r" *[-+]?\d+(\.\d+)?", "#", text)

    patterns = {
        line: ".*".join(re.escape(each.strip()) for each in blurred(line).split("..."))
        for line in shown.splitlines()
    }
    return [line for line, each in patterns.items() if not re.search(each, blurred(printed))]


def supply_inputs(script, folder):
    for name, source in INPUTS.items():
        path = folder / name.replace("*", "monday")
        if not re.search(rf"(?<!-o )(?<![\w.]){re.escape(name)}", script) or path.exists():
            continue
        path.parent.mkdir(exist_ok=True)
        if source.startswith("data/"):
            path.symlink_to(shared(source))
        else:
            assert command("simulate", "-o", path, *source.split()).returncode == 0


def as_program(language, text, folder):
    if language == "toml":
        (folder / "scenario.toml").write_text(text)
        return ["gnss-icd", "simulate", "-o", "scenario.ci8", "--scenario", "scenario.toml"]
    if language == "python":
        (folder / "snippet.py").write_text(text)
        return ["python3", *["-m", "pytest"] * ("def test_" in text), "snippet.py"]
    for pattern, replacement in STAND_INS.items():
        text = re.sub(pattern, replacement, text, flags=re.M)
    supply_inputs(text, folder)
    return ["bash", "-euo", "pipefail", "-c", text]


@pytest.mark.parametrize(
    "page", [e for e in PAGES if blocks(e) and e.name not in NOT_RUN], ids=lambda e: e.name
)
def test_a_pages_commands_and_snippets_run(page, tmp_path):
    (tmp_path / "sky.toml").write_text('signals = "gps-l1ca"\nformat = "ci8"\nrate = 2.1e6\n')
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for language, text, shown in blocks(page):
        program = as_program(language, text, tmp_path)
        result = subprocess.run(program, cwd=tmp_path, capture_output=True, timeout=HANG_S)
        printed = (result.stdout + result.stderr).decode()
        assert result.returncode == 0, f"{text}\n{printed[-3000:]}"
        assert not missing_lines(shown, printed), f"{text}\n{printed[-3000:]}"


def test_a_line_that_is_not_printed_is_missed():
    shown = "   25.00 s  fix 48.1, -11.5 ...\n...\n16 fixes\n"
    assert missing_lines(shown, "9.00 s  fix 1.5, 2.25 m\n0 of them\n") == ["16 fixes"]
