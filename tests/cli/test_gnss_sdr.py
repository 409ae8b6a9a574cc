"""Another receiver judges our transmitter."""

import re
import subprocess

import numpy as np

from gnss_icd.navigation.geodesy import Place
from support import HANG_S, ROOT, command

CONFIGURATION = ROOT / "benchmarks" / "gnss-sdr.conf"


def test_gnss_sdr_fixes_where_we_asked(tmp_path):
    truth = Place(-1.2864, 36.8172, 1700)
    flags = "--signals gps-l1ca --format ci8 --rate 4e6 --duration 62 --cn0 50"
    # gnss-sdr takes up to two subframes to find the frames. The ionosphere page comes at 42 s.
    scene = ["--position", "-1.2864,36.8172,1700", "--start", "2026-01-01T10:03:12"]
    assert (
        command("simulate", "-o", tmp_path / "signal.ci8", *flags.split(), *scene).returncode == 0
    )
    result = subprocess.run(
        ["gnss-sdr", f"--config_file={CONFIGURATION}", "--log_dir=.", "--keyboard=false"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=HANG_S,
    )
    (tmp_path / "signal.ci8").unlink()
    printed = re.findall(
        r"Lat = (\S+) \[deg\], Long = (\S+) \[deg\], Height = (\S+) ", result.stdout
    )
    assert len(printed) >= 10, result.stdout + result.stderr
    fixes_m = np.array([Place(*map(float, fix)).ecef_m for fix in printed[-10:]])
    assert np.median(np.linalg.norm(fixes_m - truth.ecef_m, axis=1)) < 5
