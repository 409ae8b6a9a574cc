# SPDX-License-Identifier: GPL-3.0-or-later
"""One satellite's data set in the form of each message, as the simulator needs it."""

import functools
import math
from collections.abc import Mapping

from gnss_icd.messages.common_fields import TIME_STEP_S
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.refitting import without_rates
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou import subframes
from gnss_icd.systems.beidou.ephemeris import Bcnav1Ephemeris
from gnss_icd.systems.beidou.legacy import D1Ephemeris, D2Ephemeris, tilted
from gnss_icd.systems.beidou.signals import GEO_PRNS

_DELAYS = ("t_gd", "t_gd_b2ap")
_BCNAV = Layout(common.ORBIT_1, common.ORBIT_2, common.CLOCK, *map(common.group_delay, _DELAYS))
_LEGACY_STEP_S = 8
_ANGLES = ("omega", "omega0", "m0")


@functools.lru_cache(maxsize=256)
def as_bcnav(ephemeris: Ephemeris) -> Bcnav1Ephemeris:
    """Rounded to what the message can carry."""
    if isinstance(ephemeris, D1Ephemeris):
        ephemeris = _from_legacy(ephemeris)
    assert isinstance(ephemeris, Bcnav1Ephemeris)
    values = _BCNAV.quantize(ephemeris.to_message())
    values["sqrt_a"] = math.sqrt(common.reference_axis_m(ephemeris.sat_type) + values["delta_a"])
    return ephemeris.from_fields(ephemeris.to_fields() | values)


@functools.lru_cache(maxsize=256)
def as_legacy(ephemeris: Ephemeris) -> D1Ephemeris:
    """For D1, or for D2 if the PRN sends that. It is rounded too."""
    if isinstance(ephemeris, Bcnav1Ephemeris):
        excess_s = ephemeris.t_oe % _LEGACY_STEP_S
        orbit = without_rates(ephemeris.moved_to(ephemeris.reference_time + -excess_s))
        own = {"aode": 1, "aodc": 1, "t_gd2": 0.0, "health": int(bool(orbit.health))}
        ephemeris = D1Ephemeris.from_fields(orbit.to_fields() | own)
        ephemeris = tilted(ephemeris) if ephemeris.prn in GEO_PRNS else ephemeris
    assert isinstance(ephemeris, D1Ephemeris)
    fields = _wrapped(ephemeris.to_fields())
    return ephemeris.from_fields(fields | subframes.DATA_SET.quantize(fields))


def _from_legacy(legacy: D1Ephemeris) -> Bcnav1Ephemeris:
    sat_type = common.MEO if legacy.sqrt_a < 6000 else common.IGSO
    if isinstance(legacy, D2Ephemeris):
        legacy, sat_type = legacy.untilted(), common.GEO
    orbit = legacy.moved_to(legacy.reference_time + -(legacy.t_oe % TIME_STEP_S))
    issue = orbit.t_oe // TIME_STEP_S % 256
    own = {"sat_type": sat_type, "iode": issue, "iodc": issue, "t_gd_b2ap": 0.0}
    return Bcnav1Ephemeris.from_fields(_wrapped(orbit.to_fields()) | own)


def _wrapped(fields: Fields) -> Fields:
    return fields | {name: math.remainder(fields[name], math.tau) for name in _ANGLES}


def delay_fields(delays: Mapping[str, float]) -> Fields:
    """The group delays of all messages, from a constellation's."""
    own = {name.removeprefix("isc_"): -each for name, each in delays.items()}
    return {
        "t_gd": own["b1i"],
        "t_gd2": own["b2i"],
        "t_gd_b1cp": own["b1cp"],
        "t_gd_b2ap": own["b2ap"],
        "t_gd_b2bi": own["b2b"],
        "isc_b1cd": own.get("b1cd", own["b1cp"]) - own["b1cp"],
        "isc_b2ad": own.get("b2ad", own["b2ap"]) - own["b2ap"],
    }
