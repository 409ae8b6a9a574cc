# SPDX-License-Identifier: GPL-3.0-or-later
"""Epochs on whole intervals of GPS time, from a range that is known in closed form."""

import math

import pytest

from gnss_icd import InputError
from gnss_icd.formats.observations import EpochBuilder
from gnss_icd.formats.rinex.obs_writer import Station

WAVELENGTH_M = 299792458 / 1575.42e6
START_TOW = 1000.37


def range_m(tow):
    """A car that weaves at up to 5 m/s^2."""
    return 2e7 + 700 * (tow - 1000) + 5 * math.sin(tow)


def observables(t, interval_s, **changes):
    tow = START_TOW + t
    ages = [-0.03 - 0.1 * n for n in range(round(interval_s * 10) + 2)]
    moves = [range_m(tow + age) - range_m(tow) for age in ages]
    satellite = {
        "prn": 5,
        "pseudorange_m": range_m(tow),
        "carrier_phase_cycles": range_m(tow) / WAVELENGTH_M,
        "doppler_hz": -(700 + 5 * math.cos(tow)) / WAVELENGTH_M,
        "cn0_dbhz": 45.0,
        "phase_locked": True,
        "lock_time_s": 100.0,
        "slipped": False,
        "half_cycle_resolved": True,
        "history": [
            [age, m, m / WAVELENGTH_M, 5 * (math.cos(tow) - math.cos(tow + age)) / WAVELENGTH_M]
            for age, m in zip(ages, moves, strict=True)
        ],
    }
    head = {"type": "observables", "t": t, "tow": tow, "signal": "gps-l1ca"}
    return head | {"interval_s": interval_s, "satellites": [satellite | changes]}


def epochs(records, aligned=True, bias_s=lambda t: 0.0):
    builder, found = EpochBuilder(aligned), []
    for each in records:
        fix = {"type": "fix", "t": each["t"], "week": 2400, "tow": each["tow"], "ecef_m": [0, 0, 0]}
        found += builder.add([each, fix | {"clock_bias_s": bias_s(each["t"])}])
    return found


@pytest.mark.parametrize(("interval_s", "first_tow"), [(1, 1001), (0.2, 1000.4), (30, 1020)])
def test_range_phase_and_doppler_are_those_of_the_whole_interval(interval_s, first_tow):
    found = epochs(observables(n * interval_s, interval_s) for n in range(1, 9))
    assert [e.time.tow for e in found] == pytest.approx(
        [first_tow + n * interval_s for n in range(8)]
    )
    for epoch in found:
        (each,), tow = epoch.observations, epoch.time.tow
        assert each.pseudorange_m == pytest.approx(range_m(tow), abs=1e-4)
        assert each.phase_cycles == pytest.approx(range_m(tow) / WAVELENGTH_M, abs=1e-3)
        assert each.doppler_hz == pytest.approx(-(700 + 5 * math.cos(tow)) / WAVELENGTH_M, abs=1e-3)


def test_epochs_can_stay_where_they_were_measured():
    found = epochs((observables(t, 1) for t in (1, 2)), aligned=False)
    assert [each.time.tow for each in found] == [1001.37, 1002.37]


@pytest.mark.parametrize("sign", [1, -1])
def test_no_epoch_is_missed_or_repeated_as_the_clock_drifts_through_the_second(sign):
    records = (observables(t, 1) for t in range(1, 2000))
    tows = [each.time.tow for each in epochs(records, bias_s=lambda t: sign * t * 7e-4)]
    assert tows == list(range(1001, 1001 + len(tows)))
    assert len(tows) == 1999 - (2 if sign > 0 else -1)


@pytest.mark.parametrize(
    ("lock_time_s", "expected"),
    [(0.9, [(True, True), (True, False)]), (0.1, [(False, True), (True, True)])],
)
def test_a_slip_is_flagged_on_whichever_side_of_the_epoch_it_fell(lock_time_s, expected):
    slipped = observables(3, 1, slipped=True, lock_time_s=lock_time_s)
    found = epochs([observables(1, 1), observables(2, 1), slipped, observables(4, 1)])
    flags = [(e.observations[0].phase_cycles is not None, e.observations[0].slipped) for e in found]
    assert flags == [(True, True), (True, False), *expected]


@pytest.mark.parametrize("values", [("x" * 61, ""), ("", "x" * 21), ("München", ""), ("a\nb", "")])
def test_a_name_that_would_break_the_headers_columns_is_refused(values):
    with pytest.raises(InputError, match="ASCII characters"):
        Station(*values)
