# SPDX-License-Identifier: GPL-3.0-or-later
"""What messages do to a fix, on a real station's observables."""

import numpy as np
import pytest

from gnss_icd import algorithms
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.navigator import Navigator
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import events, of_type, shared

WEEK, TOW = 2176, 282600


@pytest.fixture
def nav():
    return shared("data/rinex/SEPT2650.21P")


def solved(nav, *records, errors_m=(), **changes):
    epoch = next(read_observations(shared("data/rinex/3034265G.21O"), {GPS_L1CA: range(33)}))
    satellites = []
    for each in epoch.observations:
        range_m = each.pseudorange_m + dict(errors_m).get(each.prn, 0)
        satellites.append(
            {
                "pseudorange_m": each.pseudorange_m,
                "smoothed_pseudorange_m": range_m,
                "smoothed_sigma_m": 0.8,
            }
            | {"prn": each.prn, "doppler_hz": each.doppler_hz, "cn0_dbhz": each.cn0_dbhz}
            | {"phase_locked": True, "code_locked": True, "lock_time_s": 60.0}
        )
    observables = {"type": "observables", "t": 0.0, "signal": "gps-l1ca", "satellites": satellites}
    observables |= {"week": epoch.time.week, "tow": epoch.time.tow}
    navigator = Navigator(PvtSettings(), Assistance(nav))
    for record in records:
        navigator.store.add(record)
    return [*navigator.solve_epoch([observables | changes]), navigator.summary()]


def fix(*arguments, **options):
    (only,) = of_type(solved(*arguments, **options), "fix")
    return only


def message(kind, prn=5, **fields):
    return {"type": "message", "message": kind, "prn": prn, "tow": TOW, "fields": fields}


def test_the_correction_table_is_applied_to_all_or_to_none(nav):
    errors_m = {13: 6.0, 20: -9.0}
    erd = [errors_m.get(prn, 0.0) for prn in range(1, 32) if prn != 5]
    second = message("lnav", t_oe=288000, aodo=9000)

    def table(erd):
        return message("lnav", tow=TOW - 60, availability=0, erd=erd)

    plain, spoilt = fix(nav)["ecef_m"], fix(nav, errors_m=errors_m)["ecef_m"]
    assert np.linalg.norm(np.subtract(plain, spoilt)) > 3
    assert fix(nav, second, table(erd), errors_m=errors_m)["ecef_m"] == pytest.approx(
        plain, abs=1e-3
    )
    assert fix(nav, table(erd), errors_m=errors_m)["ecef_m"] == spoilt
    erd[21] = None
    assert fix(nav, second, table(erd), errors_m=errors_m)["ecef_m"] == spoilt


def test_a_differential_correction_mends_a_satellites_clock_and_its_weight(nav):
    packet = {f"delta_{name}": 0.0 for name in ("af1", "alpha", "beta", "gamma", "i", "omega", "a")}
    packet |= {"dc_data_type": 1, "prn": 13, "edc_prn": 13, "delta_af0": -20 / 299792458}
    packet |= {"udra_index": -4, "udra_dot_index": 0}
    correction = message("cnav2", subframe3={"t_op_d": TOW, "t_od": TOW, "corrections": [packet]})
    plain, mended = fix(nav), fix(nav, correction, errors_m={13: 20})
    assert mended["ecef_m"] == pytest.approx(plain["ecef_m"], abs=0.5)
    assert np.trace(mended["covariance_enu_m2"]) < np.trace(plain["covariance_enu_m2"]) - 0.1


@pytest.mark.parametrize(
    ("changes", "used"),
    [
        ({}, True),
        ({"service_level": 1}, False),
        ({"wn_ism": WEEK + 1}, False),
        ({"gnss_id": 1}, False),
        ({"mask": [False] * 63}, False),
    ],
)
def test_protection_levels_come_from_an_integrity_support_message_that_applies(nav, changes, used):
    page = {"gnss_id": 4, "wn_ism": WEEK, "tow_ism": 0, "b_nom": 2.0, "gamma_nom": 1.0, "mfd": 1.0}
    page |= {"r_sat": 1e-5, "p_const": 1e-8, "service_level": 3, "mask": [True] * 63} | changes
    plain, supported = fix(nav), fix(nav, message("cnav2", subframe3=page))
    assert supported["integrity"] == ("ism" if used else "default")
    assert supported["vpl_m"] > plain["vpl_m"] + 10 if used else supported == plain


def test_orbits_of_another_week_are_not_used(nav):
    records = solved(nav, message("lnav", week=(WEEK + 2) % 1024), week=None)
    assert records[-1]["fixes"] == 0
    assert "out of date" in records[-1]["diagnosis"] or "another week" in records[-1]["diagnosis"]
    assert fix(nav, message("lnav", week=WEEK % 1024), week=None)["week"] == WEEK


def test_an_ephemeris_that_contradicts_the_almanac_is_left_out(nav):
    orbit = next(e for e in algorithms.read_ephemerides(nav) if e["prn"] == 13)
    page = orbit | {
        "sv_id": 13,
        "tow": TOW,
        "t_oa": orbit["t_oe"],
        "delta_i": orbit["i0"] - 0.3 * np.pi,
    }
    page = {k: v for k, v in page.items() if k not in ("prn", "message", "type", "week", "t_gd")}
    assert not events(solved(nav, message("lnav", **page)), "exclusion")
    (event,) = events(solved(nav, message("lnav", **page | {"m0": 0.0})), "exclusion")
    assert event["text"] == "gps-l1ca PRN 13 is left out: its ephemeris contradicts the almanac"
