"""Another receiver judges our transmitter."""

import re
import subprocess

import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from support import HANG_S, ROOT, command

CONFIGURATION = ROOT / "benchmarks" / "gnss-sdr.conf"


def gnss_sdr(folder, configuration):
    """What it prints for the folder's signal.ci8, which is then deleted."""
    result = subprocess.run(
        ["gnss-sdr", f"--config_file={configuration}", "--log_dir=.", "--keyboard=false"],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=HANG_S,
    )
    (folder / "signal.ci8").unlink()
    return result.stdout + result.stderr


@pytest.mark.slow
def test_gnss_sdr_fixes_where_we_asked(tmp_path):
    truth = Place(-1.2864, 36.8172, 1700)
    flags = "--signals gps-l1ca --format ci8 --rate 4e6 --duration 62 --cn0 50"
    # gnss-sdr takes up to two subframes to find the frames. The ionosphere page comes at 42 s.
    scene = ["--position", "-1.2864,36.8172,1700", "--start", "2026-01-01T10:03:12"]
    assert (
        command("simulate", "-o", tmp_path / "signal.ci8", *flags.split(), *scene).returncode == 0
    )
    output = gnss_sdr(tmp_path, CONFIGURATION)
    printed = re.findall(r"Lat = (\S+) \[deg\], Long = (\S+) \[deg\], Height = (\S+) ", output)
    assert len(printed) >= 10, output
    fixes_m = np.array([Place(*map(float, fix)).ecef_m for fix in printed[-10:]])
    assert np.median(np.linalg.norm(fixes_m - truth.ecef_m, axis=1)) < 5


# gnss-sdr starts its search at a sample that varies from run to run. A Neuman-Hofman sign change
# in the searched millisecond puts its Doppler up to 800 Hz off, hence bit_transition_flag. That
# leaves up to 160 Hz, which the PLL does not always pull in without the FLL.
L5_CONFIGURATION = """
[GNSS-SDR]
GNSS-SDR.internal_fs_sps=12500000
SignalSource.implementation=File_Signal_Source
SignalSource.filename=signal.ci8
SignalSource.item_type=ibyte
SignalSource.sampling_frequency=12500000
SignalConditioner.implementation=Signal_Conditioner
DataTypeAdapter.implementation=Ibyte_To_Complex
InputFilter.implementation=Pass_Through
Resampler.implementation=Pass_Through
Channels_L5.count=1
Channel0.satellite=7
Acquisition_L5.implementation=GPS_L5i_PCPS_Acquisition
Acquisition_L5.pfa=0.0001
Acquisition_L5.doppler_max=5000
Acquisition_L5.doppler_step=125
Acquisition_L5.blocking=true
Acquisition_L5.bit_transition_flag=true
Tracking_L5.implementation=GPS_L5_DLL_PLL_Tracking
Tracking_L5.track_pilot=true
Tracking_L5.enable_fll_pull_in=true
Tracking_L5.fll_bw_hz=10
Tracking_L5.pll_bw_hz=30
Tracking_L5.dll_bw_hz=1
TelemetryDecoder_L5.implementation=GPS_L5_Telemetry_Decoder
Observables.implementation=Hybrid_Observables
PVT.implementation=RTKLIB_PVT
PVT.output_enabled=false
PVT.flag_rtcm_server=false
"""


@pytest.mark.slow
def test_gnss_sdr_decodes_cnav_from_our_l5(tmp_path):
    # Part of gnss-sdr's L5 code is wrong, so it needs a strong signal.
    flags = "--signals gps-l5 --format ci8 --rate 12.5e6 --duration 50 --cn0 58 --prns 7"
    scene = ["--start", "2026-01-01T02:03:42"]
    assert (
        command("simulate", "-o", tmp_path / "signal.ci8", *flags.split(), *scene).returncode == 0
    )
    (tmp_path / "l5.conf").write_text(L5_CONFIGURATION)
    printed = gnss_sdr(tmp_path, "l5.conf")
    assert re.search(r"CNAV message received.*ephemeris from satellite GPS PRN 07", printed), (
        printed
    )
    assert re.search(r"CNAV message received.*iono", printed), printed
