# SPDX-License-Identifier: GPL-3.0-or-later
"""The almanac of two strings (4.5), to and from the Keplerian one of the other systems."""

import math
from collections.abc import Iterator

from gnss_icd.messages.facts import Fact, TimeOffsets
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.systems.glonass import calendar, motion
from gnss_icd.systems.glonass.ephemeris import GlonassEphemeris

_MEAN_INCLINATION, _MEAN_PERIOD_S = math.radians(63), 43200


def glonass_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if "tau_gps" in fields and time:
        yield TimeOffsets({"gps": TimeOffset(time, -fields["tau_gps"], 0.0)})
    # Only a joined pair of strings has both. An empty slot has no period.
    if fields.get("slot_a") and fields.get("delta_t_a"):
        yield _almanac(fields)


def _almanac(fields: Fields) -> Almanac:
    at_node = calendar.from_utc(calendar.utc_of(fields["n4"], fields["n_a"], fields["t_lambda_a"]))
    inclination = _MEAN_INCLINATION + fields["delta_i_a"]
    rate = math.tau / (_MEAN_PERIOD_S + fields["delta_t_a"])
    a_m = (motion.GM / rate**2) ** (1 / 3)
    a_m *= (motion.mean_rates(a_m, inclination)[0] / rate) ** (2 / 3)
    omega, omega0 = fields["omega_a"], fields["lambda_a"] + motion.EARTH_ROTATION * at_node.tow
    # The reference time is a whole second.
    anomaly = -omega - rate * (at_node.tow % 1)
    terms = motion.keplerian_terms(a_m, inclination, fields["e_a"], omega, anomaly, omega0)
    terms |= {"prn": fields["slot_a"], "af0": -fields["tau_a"], "health": int(not fields["c_a"])}
    return make_almanac("glonass", "full", at_node, terms)


def almanac_fields(ephemeris: GlonassEphemeris, midnight: GpsTime) -> Fields:
    """For the first ascending node after `midnight`."""
    orbit = ephemeris.almanac.moved_to(midnight)
    at_node = -orbit.omega + 2 * orbit.e * math.sin(orbit.omega)
    seconds = (at_node - orbit.m0) % math.tau / orbit.mean_motion
    turned = orbit.omega_dot * seconds - motion.EARTH_ROTATION * (midnight.tow + seconds)
    return {
        "c_a": not ephemeris.health,
        "m_a": ephemeris.to_strings()["m"],
        "slot_a": ephemeris.prn,
        "tau_a": -orbit.af0,
        "lambda_a": _within_field(orbit.omega0 + turned),
        "delta_i_a": orbit.i0 - _MEAN_INCLINATION,
        "e_a": orbit.e,
        "omega_a": _within_field(orbit.omega),
        "t_lambda_a": seconds,
        "delta_t_a": math.tau / orbit.mean_motion - _MEAN_PERIOD_S,
        "delta_t_dot_a": 0.0,
        "h_a": (ephemeris.channel or 0) % 32,
    }


def _within_field(angle: float) -> float:
    """A sign and a magnitude cannot say 180 degrees."""
    limit = math.pi * (1 - 2**-15)
    return min(max(math.remainder(angle, math.tau), -limit), limit)
