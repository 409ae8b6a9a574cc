# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares CPU time and memory with the peers that are on PATH, on one input in one run.

./run exec python3 benchmarks/speed.py --nav brdc0010.22n --data DATA
"""

import argparse
import contextlib
import json
import math
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import speed_of_arrays
import speed_of_blocks
import speed_of_commands
import speed_of_logs
from paced_radio import PacedRadio
from timing import ONE_CORE, Cost, measure, report

from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place

CA = "--signals gps-l1ca --rate 4e6 --format ci8"
L5 = "--signals gps-l5 --rate 20e6 --format ci8"
THREE = "--signals gps-l1ca,gps-l1c,navic-l1 --rate 12e6 --format ci8"
ALL = "--signals all --rate 4.2e6 --format ci8"
# Nine of GPS, and no NavIC
FEWER_SATELLITES = "--prns G01,G05,G07,G12,G14,G21,G26,G28,G32,E01-36,C19-58,S20-58"
L5_SCENE = "--start 2026-01-01T02:08:22 --prns 1,5,7,12,14,21,26,28,32"
# Seven NavIC satellites, and nine of GPS with two signals each.
THREE_SCENE = (
    "--start 2026-01-01T02:03:18 --position 12.97,77.59,900 --prns 1-7,11,18,19,24,26,30,31"
)
# Fourteen satellites of the built-in constellation are in view then.
BUILT_IN_START = "2026-01-01T02:25:04"
NAV_START = "2022-01-01T10:00:24"
# Six or seven satellites of each signal.
COLD_SCENE = "--start 2026-01-01T02:03:18 --position 12.97,77.59,900"
COLD_SEARCHES = (
    ("gps-l5", "12e6", "11,18,19,26,30,31"),
    ("gps-l1c", "4e6", "11,18,19,26,30,31"),
    ("navic-l1", "4e6", "1-7"),
)
# Prints the CPU time of the first search of all PRNs, and what that finds.
COLD_PROGRAM = """
import sys, time, gnss_icd
from gnuradio import gr
signal, rate, found = sys.argv[1], float(sys.argv[2]), []
source = gnss_icd.sample_source("signal.ci8", "ci8")
search, flowgraph = gnss_icd.acquisition(signal, rate), gr.top_block()
flowgraph.connect(source, search)
flowgraph.msg_connect(search, "acquisitions", gnss_icd.record_callback(found.append), "records")
began = time.process_time()
gnss_icd.run(flowgraph)
print(f"{time.process_time() - began:.2f} CPU s of it searching, {len(found)} satellites")
"""
# Asks ten times as often as the page does, as the file runs faster than real time.
CLIENT_PROGRAM = """
import contextlib, http.client, sys, time
while not time.sleep(0.1):
    with contextlib.suppress(OSError):
        (server := http.client.HTTPConnection("127.0.0.1", sys.argv[1])).request("GET", "/")
        server.getresponse().read()
"""
DASHBOARD_PROGRAM = """
import threading, gnss_icd
from gnuradio import gr
from PyQt5 import Qt
application, flowgraph = Qt.QApplication(["", "-platform", "offscreen"]), gr.top_block()
receiver, board = gnss_icd.receiver(sample_type="ci8"), gnss_icd.dashboard()
flowgraph.connect(gnss_icd.sample_source("signal.ci8", "ci8", sample_type="ci8"), receiver)
for port in ("records", "observables", "correlations", "spectra"):
    flowgraph.msg_connect(receiver, port, board, port)
board.qwidget().show()
threading.Thread(target=lambda: (flowgraph.run(), application.quit())).start()
application.exec()
"""
# It has no mode without a clock, and its fixes suffer if it is hurried more.
POCKET_SPEEDS = {"L1CA": 4, "L5": 1}


def accuracy(places: Sequence[Sequence[float]]) -> str:
    truth = Place(*DEFAULT_POSITION).ecef_m
    errors_m = [math.dist(Place(*each).ecef_m, truth) for each in places]
    rms_m = math.hypot(*errors_m) / math.sqrt(len(errors_m) or 1)
    return f"{len(places)} fixes, {rms_m:.2f} m RMS" if places else "no fix"


def our_fixes(cost: Cost) -> list[list[float]]:
    records = (json.loads(line) for line in cost.output.splitlines() if line.startswith("{"))
    return [[e["lat_deg"], e["lon_deg"], e["height_m"]] for e in records if e["type"] == "fix"]


def nmea_fixes(path: str) -> list[list[float]]:
    def degrees(text: str) -> float:
        return float(text) // 100 + float(text) % 100 / 60

    rows = [line.split(",") for line in Path(path).read_text().splitlines() if line[3:6] == "GGA"]
    return [[degrees(e[2]), degrees(e[4]), float(e[9]) + float(e[11])] for e in rows if e[2]]


def pocket_sdr(ours: Cost, path: str, speed: int, band: str, *signals: str) -> None:
    if shutil.which("pocket_trk"):
        Path(".pocket_navdata.csv").unlink(missing_ok=True)
        channels = " ".join(f"-sig {each} -prn 1-32" for each in signals)
        peer = measure(f"pocket_trk {channels} -fmt CS8 {band} -tscale {speed} -nmea p.nmea {path}")
        report("PocketSDR", peer, ours, accuracy(nmea_fixes("p.nmea")))


def receive_ca(scene: Sequence[str], seconds: float) -> None:
    made = measure(f"gnss-icd simulate {CA} --duration {seconds} -o signal.ci8", *scene)
    print(f"Receive {seconds:g} s of L1 C/A at 4 Msps; {made.output.split(':')[0]}")
    ours = measure(f"gnss-icd receive signal.ci8 {CA} --json")
    report("gnss-icd", ours, note=accuracy(our_fixes(ours)))
    report("gnss-icd, one core", measure(f"gnss-icd receive signal.ci8 {CA} --json", one_core=True))
    if shutil.which("gnss-sdr"):
        configuration = Path(__file__).with_name("gnss-sdr.conf")
        peer = measure("gnss-sdr --log_dir=.", f"--config_file={configuration}")
        found = re.findall(r"Lat = (\S+) .*Long = (\S+) .*Height = (\S+)", peer.output)
        report("gnss-sdr", peer, ours, accuracy([[*map(float, each)] for each in found]))
    pocket_sdr(ours, "signal.ci8", POCKET_SPEEDS["L1CA"], "-f 4 -fo 1575.42", "L1CA")


def watched(scene: Sequence[str], seconds: float) -> None:
    measure(f"gnss-icd simulate {CA} --duration {seconds} -o signal.ci8", *scene)
    print(f"Receive {seconds:g} s of L1 C/A, and show it")
    report("no display", plain := measure(receive := f"gnss-icd receive signal.ci8 {CA}"))
    report("--report", measure(f"{receive} --report run.html"), plain)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    report("--monitor", measure(f"{receive} --monitor {port}"), plain)
    with subprocess.Popen([sys.executable, "-c", CLIENT_PROGRAM, str(port)]) as client:
        report("with a browser", measure(f"{receive} --monitor {port}"), plain)
        client.kill()
    report("dashboard", measure(sys.executable, "-c", DASHBOARD_PROGRAM), plain)


def receive_long(scene: Sequence[str], seconds: float) -> None:
    print(f"Receive {10 * seconds:g} s of L1 C/A from a pipe")
    os.mkfifo("pipe")
    feed = [*f"gnss-icd simulate {CA} --duration {10 * seconds} -o pipe".split(), *scene]
    with subprocess.Popen(feed, stderr=subprocess.DEVNULL):
        ours = measure(f"gnss-icd receive pipe {CA} --json")
    report("gnss-icd", ours, note=accuracy(our_fixes(ours)))


def l5(_: Sequence[str], seconds: float) -> None:
    seconds *= 0.75
    print(f"Generate {seconds:g} s of L5 at 20 Msps, 9 satellites, with noise")
    simulate = f"gnss-icd simulate {L5} {L5_SCENE} --duration {seconds} -o signal.ci8"
    made = measure(simulate, one_core=True)
    report("gnss-icd, one core", made, note=f"{seconds / made.wall_s:.1f} times real time")
    print("Receive it")
    one, ours = (
        measure(f"gnss-icd receive signal.ci8 {L5} --json", one_core=e) for e in (True, False)
    )
    report("gnss-icd", ours, note=accuracy(our_fixes(ours)))
    sameness = "the same" if one.output == ours.output else "OTHER"
    note = f"{one.wall_s / ours.wall_s:.2f} times as long, {sameness} output"
    report("gnss-icd, one core", one, note=note)
    pocket_sdr(ours, "signal.ci8", POCKET_SPEEDS["L5"], "-f 20 -fo 1176.45", "L5I", "L5Q")


def receive_three(_: Sequence[str], seconds: float) -> None:
    measure(f"gnss-icd simulate {THREE} {THREE_SCENE} --duration {seconds} -o signal.ci8")
    print(f"Receive {seconds:g} s of L1 C/A, L1C and NavIC L1 at 12 Msps")
    _report_channels(f"gnss-icd receive signal.ci8 {THREE} --json", seconds)


def receive_all(_: Sequence[str], seconds: float) -> None:
    print(f"Receive {seconds:g} s of every signal on L1 at 4.2 Msps, searching for all PRNs")
    for sky in (FEWER_SATELLITES, ""):
        measure(f"gnss-icd simulate {ALL} {sky} --duration {seconds} -o signal.ci8")
        _report_channels(f"gnss-icd receive signal.ci8 {ALL} --json", seconds)


def other_bands(_: Sequence[str], seconds: float) -> None:
    for signal, rate in (("glonass-l1", 9e6), ("beidou-b1i", 4e6), ("galileo-e6", 12e6)):
        flags = f"--signals {signal} --rate {rate} --format ci8"
        measure(f"gnss-icd simulate {flags} --duration {seconds} -o signal.ci8")
        print(f"Receive {seconds:g} s of {signal} at {rate / 1e6:g} Msps")
        _report_channels(f"gnss-icd receive signal.ci8 {flags} --json", seconds)


def _report_channels(command: str, seconds: float) -> None:
    ours = measure(command, one_core=True)
    note = (
        f"{ours.output.count('lock_gained')} channels, {seconds / ours.wall_s:.1f} times real time"
    )
    report("gnss-icd, one core", ours, note=note)


def generate_ca(scene: Sequence[str], seconds: float) -> None:
    print(f"Generate {seconds:g} s of L1 C/A at 4 Msps, without noise")
    flags = f"--format ci16 --no-noise --duration {seconds} -o {os.devnull}"
    report("gnss-icd", ours := measure(f"gnss-icd simulate {CA} {flags}", *scene))
    if "--nav" in scene and shutil.which("gps-sdr-sim"):
        start = NAV_START.replace("-", "/").replace("T", ",")
        flags = f"-l 48.1372,11.5756,520 -t {start} -s 4000000 -d {seconds} -o {os.devnull}"
        report("gps-sdr-sim", measure(f"gps-sdr-sim {flags} -e", scene[1]), ours)


def testing(_: Sequence[str], __: float) -> None:
    print("Simulate an hour of C/A as observations, and run the suite")
    hour = "gnss-icd simulate --signals gps-l1ca --duration 3600 --rinex-obs hour.obs"
    report("observations", measure(hour))
    report("the suite", measure("gnss-icd batch --suite -o verdicts"))


def cold_searches(_: Sequence[str], __: float) -> None:
    print("The first cold search, on one core")
    for signal, rate, prns in COLD_SEARCHES:
        flags = f"--signals {signal} --rate {rate} --format ci8 --prns {prns} --duration 0.2"
        measure(f"gnss-icd simulate {COLD_SCENE} {flags} -o signal.ci8")
        ours = measure(sys.executable, "-c", COLD_PROGRAM, signal, rate, one_core=True)
        report(signal, ours, note=ours.output.strip())


def radio(_: Sequence[str], seconds: float) -> None:
    seconds *= 2 / 3
    print(f"Receive {seconds:g} s of L5 at 12.5 Msps through gr-osmosdr's file driver")
    flags = f"--signals gps-l5 --duration {seconds}"
    measure(f"gnss-icd simulate {flags} {L5_SCENE} --rate 12.5e6 --format cf32 -o signal.cf32")
    device = "file=signal.cf32,rate=12.5e6,freq=1176.45e6,repeat=false"
    ours = measure(f"gnss-icd receive {flags} --json --device {device}")
    Path("signal.cf32").unlink()
    report(
        "gnss-icd",
        ours,
        note=f"{ours.system_s:.1f} s of it system time, {accuracy(our_fixes(ours))}",
    )

    print("A cold start on L5 at 10 Msps from a paced radio, on a third of one core")
    _paced("--signals gps-l5", 10e6, L5_SCENE, seconds + 20, 2)


def quarter_core(_: Sequence[str], seconds: float) -> None:
    for name, scene in (("a sky", ""), ("noise", "--cn0 1")):
        print(
            f"Every signal on L1 at 2.4 Msps from a paced radio, on a quarter of one core: {name}"
        )
        _paced("--signals all", 2.4e6, scene, seconds, 3)


def _paced(signals: str, rate: float, scene: str, seconds: float, busy_loops: int) -> None:
    flags = f"{signals} --rate {rate}"
    measure(
        f"gnss-icd simulate {flags} {scene} --duration {seconds + 1} --format cu8 -o signal.cu8"
    )
    server = PacedRadio(Path("signal.cu8"), rate)
    flags += f" --duration {seconds} --date 2026-01-01 --json"
    with contextlib.ExitStack() as stack:
        for _ in range(busy_loops):
            busy = stack.enter_context(
                subprocess.Popen([*ONE_CORE, "sh", "-c", "while :; do :; done"])
            )
            stack.callback(busy.kill)
        ours = measure(f"gnss-icd receive {flags} --device {server.device}", one_core=True)
    troubles = {
        e: ours.output.count(f'"kind": "{e}"') for e in ("zeros", "overrun", "channel_shed")
    }
    note = f"{accuracy(our_fixes(ours))}; {troubles}; the driver lagged by {server.lag_s:.2f} s"
    report("gnss-icd", ours, note=note)


def main() -> None:
    receiving = (
        receive_ca,
        receive_long,
        l5,
        receive_three,
        receive_all,
        other_bands,
        cold_searches,
        radio,
    )
    others = watched, quarter_core, generate_ca, testing
    parts = {each.__name__: each for each in (*receiving, *others)}
    tables: dict[str, Callable[[Path | None], None]] = {
        "commands": speed_of_commands.table,
        "logs": speed_of_logs.table,
        "blocks": speed_of_blocks.table,
        "arrays": speed_of_arrays.table,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nav", type=Path, help="brdc0010.22n, for gps-sdr-sim")
    parser.add_argument("--data", type=Path, help="the public test files' folder of real data")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", choices=parts | tables, nargs="+", default=parts | tables)
    options = parser.parse_args()
    nav, data = (each and each.resolve() for each in (options.nav, options.data))
    scene = ["--nav", str(nav), "--start", NAV_START] if nav else ["--start", BUILT_IN_START]
    # An installed package has its byte code.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure("gnss-icd demo --help")
        for name in options.only:
            if name in tables:
                tables[name](data)
            else:
                parts[name](scene, options.seconds)


if __name__ == "__main__":
    main()
