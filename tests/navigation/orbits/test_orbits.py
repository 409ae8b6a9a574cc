# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import math

import numpy as np
import pytest

from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.delays.troposphere import troposphere_delay_m
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from support import rms, shared


def precise_orbits():
    epoch = -1
    for line in shared("data/rinex/igs15904.sp3").read_text().splitlines():
        epoch += line.startswith("*")
        if line.startswith("PG"):
            *position_km, clock_us = map(float, line[4:60].split())
            time = GpsTime(1590, 4 * 86400 + 900 * epoch)
            yield time, int(line[2:4]), 1e3 * np.array(position_km), 1e-6 * clock_us


def test_broadcast_orbits_and_clocks_agree_with_precise_ones(caplog):
    broadcast = load_constellation(shared("data/rinex/brdc1820.10n"), "gps")
    distances_m, clock_errors_s = [], []
    for time, prn, position_m, clock_s in precise_orbits():
        ephemeris = broadcast.data_set(prn, time)
        if ephemeris and not ephemeris.health:
            state = ephemeris.state(time)
            distances_m.append(np.linalg.norm(state.position_m - position_m))
            # Precise clocks leave relativity out.
            relativity_s = -2 * state.position_m @ state.velocity_mps / 299792458.0**2
            clock_errors_s += [state.clock_s - relativity_s - clock_s] * (clock_s < 0.9)
    assert len(distances_m) > 2500
    assert rms(distances_m) < 3
    assert rms(clock_errors_s) < 6e-9
    (warning,) = caplog.messages
    assert "PRN 1 for 2010-07-01T06:00:00 lies 20859 km" in warning


def test_real_cnav_and_lnav_orbits_agree():
    sets = [each.ephemeris for each in read_navigation(shared("data/rinex/046r_rnx.nav")).data_sets]
    pairs = [
        (cnav, lnav, time)
        for cnav, lnav in itertools.product(sets, sets)
        if (cnav.message, lnav.message, cnav.prn) == ("cnav", "lnav", lnav.prn)
        for time in (cnav.reference_time + step for step in range(-5400, 5401, 900))
        if abs(time - lnav.reference_time) <= (3600 if lnav.system == "qzss" else 7200)
    ]
    assert len({cnav.prn for cnav, _, _ in pairs}) >= 10
    assert max(gap_m(*each) for each in pairs) < 3


def test_the_real_navic_l1_orbit_agrees_with_the_legacy_one(tmp_path):
    path = shared("data/rinex/178a_rnx.nav")
    # NavIC's legacy record has the columns of GPS's.
    (tmp_path / "as-gps").write_text(path.read_text().replace("I10 LNAV\nI10", "G99 LNAV\nG99"))
    sets = [each.ephemeris for each in read_navigation(tmp_path / "as-gps").data_sets]
    (legacy,) = (each for each in sets if each.prn == 99)
    older, same = (each for each in sets if each.message == "navic-l1")
    for step in (0, 3600, 7200):
        time = legacy.reference_time + step
        assert gap_m(same, legacy, time) < 0.5
        assert same.state(time).clock_s == pytest.approx(legacy.state(time).clock_s, abs=2e-9)
    assert gap_m(older, legacy, legacy.reference_time) < 10


def test_velocity_and_clock_drift_are_the_derivatives():
    time = GpsTime(2300, 604799.9)
    ephemeris = BuiltInGps().data_set(5, time)
    before, now, after = (ephemeris.state(time + step) for step in (-0.5, 0, 0.5))
    np.testing.assert_allclose(now.velocity_mps, after.position_m - before.position_m, atol=1e-4)
    assert now.clock_drift == pytest.approx(after.clock_s - before.clock_s, abs=1e-17)


@pytest.mark.parametrize(
    ("place", "ecef_m"),
    [
        (Place(0, 90, 100), (0, 6378237, 0)),
        (Place(-90, 0, 0), (0, 0, -6356752.3142)),
        (Place(45, 0, 0), (4517590.8788, 0, 4487348.4089)),
    ],
)
def test_places_convert_both_ways(place, ecef_m):
    np.testing.assert_allclose(place.ecef_m, ecef_m, atol=1e-3)
    np.testing.assert_allclose(Place.from_ecef(np.array(ecef_m)).ecef_m, ecef_m, atol=1e-6)


def test_the_ionosphere_model_gives_the_worked_example_of_its_author():
    # Klobuchar, IEEE Trans. AES-23 (1987): 40 N 100 W, azimuth 210, elevation 20, at 20:45.
    model = Klobuchar((3.82e-8, 1.49e-8, -1.79e-7, 0), (1.43e5, 0, -3.28e5, 1.13e5))
    angles = math.radians(210), math.radians(20)
    assert model.delay_m(
        Place(40, -100, 0), *angles, GpsTime(0, 593100), 1575.42e6
    ) == pytest.approx(23.784, abs=0.01)


def test_the_troposphere_has_its_usual_size_and_ends_in_space():
    assert troposphere_delay_m(Place(45, 0, 0), math.pi / 2) == pytest.approx(2.4, abs=0.05)
    assert troposphere_delay_m(Place(45, 0, 0), math.radians(5)) == pytest.approx(24.5, abs=1)
    assert troposphere_delay_m(Place(45, 0, 4e5), 0.1) < 1e-6
