# SPDX-License-Identifier: GPL-3.0-or-later
"""The true state and ranges of a scenario, as records. docs/formats.md lists the keys."""

import math
from collections.abc import Iterable
from typing import Any

from gnss_icd.datatypes import Values, Vector
from gnss_icd.formats.positions.records import TRUTH_VERSION
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.channel.link import Delay
from gnss_icd.simulation.channel.surroundings import Paths
from gnss_icd.simulation.scenario.scenario import Scenario

RATE_STEPS_S = (-0.005, 0.0, 0.005)
"""A Doppler is the mean over these times about its own."""

_KEYS = (
    "range_m", "pseudorange_m", "carrier_phase_cycles", "doppler_hz", "ionosphere_m",
    "troposphere_m", "azimuth_deg", "elevation_deg",
)  # fmt: skip


def truth_record(scenario: Scenario, t: float, satellites: list[Values]) -> Values:
    oscillator, place = scenario.effects.oscillator, scenario.place(t)
    time = GpsTime.from_seconds(scenario.start) + t + -oscillator.bias_s(t)
    return {
        "type": "truth",
        "version": TRUTH_VERSION,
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
        "satellites": satellites,
    }


def true_values(signal: Signal, before: Delay, now: Delay, after: Delay) -> tuple[Any, ...]:
    """Those of the direct path, from its delays at the RATE_STEPS_S. They may be arrays."""
    stretch = (after.carrier_s(signal) - before.carrier_s(signal)) / (2 * RATE_STEPS_S[-1])
    return (
        now.range_m,
        SPEED_OF_LIGHT * now.code_s(signal),
        signal.carrier_hz * now.carrier_s(signal),
        -signal.carrier_hz * stretch,
        SPEED_OF_LIGHT * now.ionosphere_s(signal),
        now.troposphere_m,
        now.azimuth * (180 / math.pi) % 360,
        now.elevation * (180 / math.pi),
    )


def signal_truth(signal: Signal, prn: int, values: Iterable[float]) -> Values:
    whose = {"signal": signal.name, **satellite_keys(signal.system, prn, signal.channel)}
    return whose | dict(zip(_KEYS, values, strict=True))


def arrival_keys(paths: Paths, span: int, node_weights: Vector, cn0_dbhz: float) -> Values:
    """Empty if nothing arrives. `cn0_dbhz` is what the direct signal has, or would have."""
    is_direct = paths.is_direct[span]
    if not (reflection := paths.strongest(span)):
        return {"cn0_dbhz": cn0_dbhz, "path": "direct"} if is_direct else {}
    level_db = 20 * math.log10(abs(reflection.gains[span]))
    return {
        "cn0_dbhz": cn0_dbhz if is_direct else cn0_dbhz + level_db,
        "path": "both" if is_direct else "reflected",
        "reflection_m": SPEED_OF_LIGHT * float(node_weights @ reflection.code_s[span]),
        "reflection_db": level_db,
    }
