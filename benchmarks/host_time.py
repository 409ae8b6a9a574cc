# SPDX-License-Identifier: GPL-3.0-or-later
"""The scatter of chrony's samples, against a radio on loopback that keeps its pace.

./run exec python3 benchmarks/host_time.py
"""

import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from paced_radio import PacedRadio
from timing import measure

_FLAGS = "--signals gps-l1ca --rate 2.4e6"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure(f"gnss-icd simulate {_FLAGS} --start now --duration 92 --format cu8 -o sky.cu8")
        lines = [f"refclock SOCK {folder}/sock refid GNSS", f"logdir {folder}", "log refclocks"]
        lines += [f"pidfile {folder}/pid", "port 0", "cmdport 0", "bindcmdaddress /"]
        user = ["-u", "root"] if os.geteuid() == 0 else ["-U"]
        # With -x it never sets the clock.
        with subprocess.Popen(["/usr/sbin/chronyd", "-x", "-d", *user, *lines]) as chrony:
            try:
                device = PacedRadio(Path("sky.cu8"), 2.4e6).device
                measure(f"gnss-icd receive {_FLAGS} --device {device} --duration 90 --chrony sock")
            finally:
                chrony.terminate()
        rows = [each.split() for each in Path("refclocks.log").read_text().splitlines()]
    offsets_ms = [1000 * float(each[6]) for each in rows if "GNSS" in each and each[3] != "-"]
    sigma_ms, span_ms = statistics.stdev(offsets_ms), max(offsets_ms) - min(offsets_ms)
    print(f"{len(offsets_ms)} samples scatter by {sigma_ms:.2f} ms, and span {span_ms:.2f} ms")


if __name__ == "__main__":
    main()
