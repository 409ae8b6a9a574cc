# SPDX-License-Identifier: GPL-3.0-or-later
"""Another receiver judges our transmitter."""

import re
import subprocess

import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from support import HANG_S, MUNICH, ROOT, command, read_lines

CONFIGURATION = ROOT / "benchmarks" / "gnss-sdr.conf"


COMMON = """
[GNSS-SDR]
GNSS-SDR.internal_fs_sps={rate}
SignalSource.implementation=File_Signal_Source
SignalSource.filename=signal.ci8
SignalSource.item_type=ibyte
SignalSource.sampling_frequency={rate}
SignalConditioner.implementation=Signal_Conditioner
DataTypeAdapter.implementation=Ibyte_To_Complex
InputFilter.implementation=Pass_Through
Resampler.implementation=Pass_Through
Observables.implementation=Hybrid_Observables
PVT.implementation=RTKLIB_PVT
PVT.output_enabled=false
PVT.flag_rtcm_server=false
"""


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
    assert_fixes_at(truth, output)


@pytest.mark.slow
def test_gnss_sdr_fixes_on_the_default_sky(tmp_path):
    flags = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "4e6", "--duration", "75"]
    assert command("simulate", "-o", tmp_path / "signal.ci8", *flags).returncode == 0
    assert_fixes_at(MUNICH, gnss_sdr(tmp_path, CONFIGURATION), within_m=15)


def assert_fixes_at(truth, output, within_m=5):
    printed = re.findall(r"Lat = (\S+) \[deg\], Long = (\S+) \[deg\], Height = (\S+) ", output)
    assert len(printed) >= 10, output
    fixes_m = np.array([Place(*map(float, fix)).ecef_m for fix in printed[-10:]])
    assert np.median(np.linalg.norm(fixes_m - truth.ecef_m, axis=1)) < within_m


# gnss-sdr starts its search at a sample that varies from run to run. A Neuman-Hofman sign change
# in the searched millisecond puts its Doppler up to 800 Hz off, hence bit_transition_flag. That
# leaves up to 160 Hz, which the PLL does not always pull in without the FLL.
L5_CONFIGURATION = """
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
"""


@pytest.mark.slow
def test_gnss_sdr_decodes_cnav_from_our_l5(tmp_path):
    # Part of gnss-sdr's L5 code is wrong, so it needs a strong signal.
    flags = "--signals gps-l5 --format ci8 --rate 12.5e6 --duration 50 --cn0 58 --prns 7"
    scene = ["--start", "2026-01-01T02:03:42"]
    assert (
        command("simulate", "-o", tmp_path / "signal.ci8", *flags.split(), *scene).returncode == 0
    )
    (tmp_path / "l5.conf").write_text(COMMON.format(rate=12_500_000) + L5_CONFIGURATION)
    printed = gnss_sdr(tmp_path, "l5.conf")
    assert re.search(r"CNAV message received.*ephemeris from satellite GPS PRN 07", printed), (
        printed
    )
    assert re.search(r"CNAV message received.*iono", printed), printed


def judged(folder, configuration, rate, flags):
    flags = f"--format ci8 --rate {rate} --cn0 50 {flags}".split()
    assert command("simulate", "-o", folder / "signal.ci8", *flags).returncode == 0
    (folder / "own.conf").write_text(COMMON.format(rate=rate) + configuration)
    return gnss_sdr(folder, "own.conf")


E1_CONFIGURATION = """
Channels_1B.count=8
Channels.in_acquisition=2
Acquisition_1B.implementation=Galileo_E1_PCPS_Ambiguous_Acquisition
Acquisition_1B.pfa=0.00001
Acquisition_1B.doppler_max=5000
Acquisition_1B.doppler_step=60
Acquisition_1B.bit_transition_flag=true
Acquisition_1B.blocking=true
Tracking_1B.implementation=Galileo_E1_DLL_PLL_VEML_Tracking
Tracking_1B.track_pilot=true
Tracking_1B.pll_bw_hz=15
Tracking_1B.dll_bw_hz=1
Tracking_1B.early_late_space_chips=0.15
Tracking_1B.very_early_late_space_chips=0.6
TelemetryDecoder_1B.implementation=Galileo_E1B_Telemetry_Decoder
PVT.positioning_mode=Single
PVT.iono_model=OFF
PVT.trop_model=Saastamoinen
PVT.elevation_mask=10
PVT.output_rate_ms=1000
PVT.display_rate_ms=1000
"""


@pytest.mark.slow
def test_gnss_sdr_fixes_on_our_e1(tmp_path):
    # Its channels are told their satellites, which spares it minutes of searching.
    prns = 3, 6, 11, 14, 16, 17, 19, 22
    channels = "".join(f"Channel{n}.satellite={prn}\n" for n, prn in enumerate(prns))
    flags = "--signals galileo-e1 --duration 90 --iono off --start 2026-01-01T10:03:06"
    flags += " --position -1.2864,36.8172,1700"
    output = judged(tmp_path, E1_CONFIGURATION + channels, 4_000_000, flags)
    assert_fixes_at(Place(-1.2864, 36.8172, 1700), output)


E5A_CONFIGURATION = """
Channels_5X.count=1
Channel0.satellite=1
Acquisition_5X.implementation=Galileo_E5a_Pcps_Acquisition
Acquisition_5X.pfa=0.0001
Acquisition_5X.doppler_max=5000
Acquisition_5X.doppler_step=125
Acquisition_5X.blocking=true
Acquisition_5X.bit_transition_flag=true
Tracking_5X.implementation=Galileo_E5a_DLL_PLL_Tracking
Tracking_5X.track_pilot=true
Tracking_5X.enable_fll_pull_in=true
Tracking_5X.fll_bw_hz=10
Tracking_5X.pll_bw_hz=30
Tracking_5X.dll_bw_hz=1
TelemetryDecoder_5X.implementation=Galileo_E5a_Telemetry_Decoder
"""


@pytest.mark.slow
def test_gnss_sdr_decodes_fnav_from_our_e5a(tmp_path):
    # gnss-sdr trusts the first sync pattern that it sees, and a page here holds one by chance.
    # That has passed at 7 s, before it has the secondary code. Pages 1 to 4 end at 80 s.
    flags = "--signals galileo-e5a --duration 95 --prns 1 --start 2026-01-01T02:03:30"
    printed = judged(tmp_path, E5A_CONFIGURATION, 10_240_000, flags)
    for kind in ("ephemeris", "iono/GST model parameters", "UTC model parameters"):
        assert re.search(
            f"F/NAV message received.*{kind} from satellite Galileo PRN E01", printed
        ), printed


L2C_CONFIGURATION = """
Channels_2S.count=1
Channel0.satellite=7
Acquisition_2S.implementation=GPS_L2_M_PCPS_Acquisition
Acquisition_2S.pfa=0.0001
Acquisition_2S.doppler_max=4000
Acquisition_2S.doppler_step=8
Acquisition_2S.blocking=true
Acquisition_2S.bit_transition_flag=true
Tracking_2S.implementation=GPS_L2_M_DLL_PLL_Tracking
Tracking_2S.pll_bw_hz=4
Tracking_2S.dll_bw_hz=0.5
TelemetryDecoder_2S.implementation=GPS_L2C_Telemetry_Decoder
"""


@pytest.mark.slow
def test_gnss_sdr_decodes_cnav_from_our_l2c(tmp_path):
    flags = "--signals gps-l2c --duration 140 --prns 7 --start 2026-01-01T02:03:30"
    printed = judged(tmp_path, L2C_CONFIGURATION, 4_000_000, flags)
    assert re.search(r"CNAV message received.*ephemeris from satellite GPS PRN 07", printed), (
        printed
    )


SINGLE_POINT = """
PVT.positioning_mode=Single
PVT.iono_model=OFF
PVT.trop_model=Saastamoinen
PVT.elevation_mask=10
PVT.output_rate_ms=1000
PVT.display_rate_ms=1000
"""
GLONASS_CONFIGURATION = """
Acquisition_1G.implementation=GLONASS_L1_CA_PCPS_Acquisition
Acquisition_1G.pfa=0.00001
Acquisition_1G.doppler_max=5000
Acquisition_1G.doppler_step=100
Acquisition_1G.blocking=true
Tracking_1G.implementation=GLONASS_L1_CA_DLL_PLL_Tracking
Tracking_1G.pll_bw_hz=35
Tracking_1G.dll_bw_hz=1
TelemetryDecoder_1G.implementation=GLONASS_L1_CA_Telemetry_Decoder
"""
B1I_CONFIGURATION = """
Acquisition_B1.implementation=BEIDOU_B1I_PCPS_Acquisition
Acquisition_B1.pfa=0.00001
Acquisition_B1.doppler_max=5000
Acquisition_B1.doppler_step=100
Acquisition_B1.blocking=true
Acquisition_B1.bit_transition_flag=true
Tracking_B1.implementation=BEIDOU_B1I_DLL_PLL_Tracking
Tracking_B1.enable_fll_pull_in=true
Tracking_B1.fll_bw_hz=10
Tracking_B1.pll_bw_hz=30
Tracking_B1.dll_bw_hz=1
TelemetryDecoder_B1.implementation=BEIDOU_B1I_Telemetry_Decoder
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("signal", "name", "configuration", "rate"),
    [
        ("glonass-l1", "1G", GLONASS_CONFIGURATION, 10_000_000),
        ("beidou-b1i", "B1", B1I_CONFIGURATION, 5_000_000),
    ],
    ids=["glonass", "b1i"],
)
def test_gnss_sdr_fixes_on_our_glonass_and_b1i(tmp_path, signal, name, configuration, rate):
    flags = f"--signals {signal} --iono off --start 2026-01-01T02:03:34 --format ci8 --rate {rate}"
    # gnss-sdr knows BeiDou's codes up to PRN 33, and GLONASS's slots up to 24.
    flags += f" --position 12.97,77.59,900 --prns 1-{33 if name == 'B1' else 24}"
    command(
        "simulate",
        "-o",
        "look",
        "--truth",
        "truth",
        "--duration=0.01",
        *flags.split(),
        cwd=tmp_path,
    )
    high = [e for e in read_lines(tmp_path / "truth")[0]["satellites"] if e["elevation_deg"] > 12]
    channels = "".join(f"Channel{n}.satellite={each['prn']}\n" for n, each in enumerate(high))
    channels += f"Channels_{name}.count={len(high)}\nChannels.in_acquisition={len(high)}\n"
    output = judged(
        tmp_path, configuration + SINGLE_POINT + channels, rate, f"{flags} --duration 90"
    )
    assert_fixes_at(Place(12.97, 77.59, 900), output, within_m=10)
