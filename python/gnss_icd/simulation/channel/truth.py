# SPDX-License-Identifier: GPL-3.0-or-later
"""The true state and ranges of a scenario, as records. docs/formats.md lists the keys."""

import math
from collections.abc import Iterable

from gnss_icd.datatypes import Values
from gnss_icd.formats.logs.truth_file import VERSION
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.channel.link import Link
from gnss_icd.simulation.scenario.scenario import Scenario

_HALF_STEP_S = 0.005


def truth_record(
    scenario: Scenario, t: float, heard: Iterable[tuple[Signal, int, Link, float]]
) -> Values:
    """`heard` gives each signal's PRN, link and C/N0."""
    oscillator, place = scenario.effects.oscillator, scenario.place(t)
    clock_time = GpsTime.from_seconds(scenario.start) + t
    time = clock_time + -oscillator.bias_s(t)
    return {
        "type": "truth",
        "version": VERSION,
        "t": t,
        "week": time.week,
        "tow": time.tow,
        "utc": scenario.constellation.utc(time).to_iso(time + scenario.constellation.time_offset_s),
        "lat_deg": place.lat_deg,
        "lon_deg": place.lon_deg,
        "height_m": place.height_m,
        "ecef_m": place.ecef_m.tolist(),
        "velocity_ecef_mps": scenario.velocity_mps(t).tolist(),
        "clock_bias_s": oscillator.bias_s(t),
        "clock_drift": oscillator.drift(t),
        "satellites": [_satellite(clock_time, *each) for each in heard],
    }


def _satellite(time: GpsTime, signal: Signal, prn: int, link: Link, cn0_dbhz: float) -> Values:
    times = [time + step for step in (-_HALF_STEP_S, 0.0, _HALF_STEP_S)]
    before, now, after = map(link.delay, times)
    stretch = (after.carrier_s(signal) - before.carrier_s(signal)) / (times[2] - times[0])
    return {
        "signal": signal.name,
        **satellite_keys(signal.system, prn, signal.channel),
        "range_m": now.range_m,
        "pseudorange_m": SPEED_OF_LIGHT * now.code_s(signal),
        "carrier_phase_cycles": signal.carrier_hz * now.carrier_s(signal),
        "doppler_hz": -signal.carrier_hz * stretch,
        "ionosphere_m": SPEED_OF_LIGHT * now.ionosphere_s(signal),
        "troposphere_m": now.troposphere_m,
        "azimuth_deg": math.degrees(now.azimuth) % 360,
        "elevation_deg": math.degrees(now.elevation),
        "cn0_dbhz": cn0_dbhz,
    }
