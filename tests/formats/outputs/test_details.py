# SPDX-License-Identifier: GPL-3.0-or-later
"""What other programs are particular about."""

import os
import pty

import pytest

from gnss_icd import arrays
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.formats.outputs.nmea import NmeaWriter
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.signals.description import SIGNALS
from support import command, json_records, of_type, shared

STATION = "data/rinex/SEPT265G.21O", "data/rinex/SEPT2650.21P"
BOTH = "--signals", "gps-l1ca,galileo-e1"

pytestmark = pytest.mark.xdist_group("details")


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    outputs = [e for name in ("nmea", "kml") for e in (f"--{name}", folder / name)]
    return folder, of_type(json_records("solve", *map(shared, STATION), *BOTH, *outputs), "fix")


def test_gps_comes_first_among_the_satellites_in_view(solved):
    talkers = [e[1:3] for e in (solved[0] / "nmea").read_text().splitlines() if e[3:6] == "GSV"]
    assert talkers[0] == "GP"
    assert "GA" in talkers


def test_a_terminal_gets_one_carriage_return(solved):
    reader, device = pty.openpty()
    writer = NmeaWriter(os.ttyname(device))
    writer.add([{"kind": "fix_lost"}])
    writer.close()
    os.write(device, b"text\n")
    received = b""
    while b"text" not in received or not received.endswith(b"\n"):
        received += os.read(reader, 1000)
    assert (received.count(b"\r"), received.count(b"\r\n")) == (3, 3)


def test_kml_has_the_times_of_its_fixes(solved):
    route, fixes = read_trajectory(solved[0] / "kml"), solved[1]
    assert route.is_timed
    assert route.times_s == pytest.approx([each["t"] for each in fixes], abs=1e-3)
    assert f"<when>{fixes[0]['utc']}</when>" in (solved[0] / "kml").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("signals", "flags"), [("galileo-e1", (0, 0, 1)), (BOTH[1], (1, 0, 1))])
def test_the_station_message_names_its_systems(tmp_path, signals, flags):
    import pyrtcm

    arrays.simulate(signals, 4e6, 36, sample_type="ci8").tofile(tmp_path / "sky")
    band = ["--signals", signals, "--format", "ci8", "--rate", "4e6", "--date", "2026-01-01"]
    outputs = ["--rtcm", tmp_path / "rtcm", "--rtcm-station", "48.1372,11.5756,520"]
    assert command("receive", tmp_path / "sky", *band, *outputs).returncode == 0
    with (tmp_path / "rtcm").open("rb") as file:
        last = [each for _, each in pyrtcm.RTCMReader(file) if each.identity == "1005"][-1]
    assert flags == (last.DF022, last.DF023, last.DF024)


@pytest.mark.parametrize(
    ("system", "signal", "cycles"),
    [
        ("gps", "gps-l1c", 0.25),
        ("gps", "gps-l2c", -0.25),
        ("gps", "gps-l5", -0.25),
        ("qzss", "gps-l1c", 0.25),
        ("qzss", "gps-l2c", 0),
        ("qzss", "gps-l5", -0.25),
        ("galileo", "galileo-e1", 0.5),
        ("galileo", "galileo-e5a", -0.25),
        ("beidou", "beidou-b1c", 0.25),
        ("beidou", "beidou-b2a", 0.25),
    ],
)
def test_phases_are_aligned_as_table_a23_of_rinex_says(system, signal, cycles):
    assert SYSTEMS[system].alignment_cycles(SIGNALS[signal]) == cycles
