# SPDX-License-Identifier: GPL-3.0-or-later
"""Pipes a long simulation into the receiver, and prints its memory and error as time goes on.

./run exec python3 benchmarks/soak.py
"""

import argparse
import json
import math
import re
import subprocess
from pathlib import Path

from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place

BAND = ["--signals", "gps-l1ca", "--rate", "2.1e6", "--format", "ci8"]
# The hour holds a change of data set.
START = "2026-01-01T03:30:00"
ROWS = 6


def resident_mb(pid: int) -> float:
    match = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(match[1]) / 1024 if match else math.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=3600)
    seconds, truth = parser.parse_args().seconds, Place(*DEFAULT_POSITION).ecef_m
    simulate = ["gnss-icd", "simulate", "-o", "-", "--start", START, "--duration", str(seconds + 5)]
    receive = ["gnss-icd", "receive", "-", "--date", START, "--json"]
    with (
        subprocess.Popen([*simulate, *BAND], stdout=subprocess.PIPE) as sky,
        subprocess.Popen([*receive, *BAND], stdin=sky.stdout, stdout=subprocess.PIPE) as receiver,
    ):
        errors_m, due = [], seconds / ROWS
        for fix in (e for e in map(json.loads, receiver.stdout or ()) if e["type"] == "fix"):
            if fix["suspect"]:
                print(f"{fix['t']:5.0f} s a false alarm")
            errors_m.append(math.dist(fix["ecef_m"], truth))
            if fix["t"] >= due:
                rms_m = math.hypot(*errors_m) / math.sqrt(len(errors_m))
                print(
                    f"{fix['t']:5.0f} s {resident_mb(receiver.pid):4.0f} MB {len(errors_m)} fixes "
                    f"{rms_m:.2f} m RMS, PRN {fix['prns']['gps']}",
                    flush=True,
                )
                errors_m, due = [], due + seconds / ROWS


if __name__ == "__main__":
    main()
