# SPDX-License-Identifier: GPL-3.0-or-later
"""The GLONASS orbits that the simulator flies: made-up ones for any date, or a file's."""

import functools
import math

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.geosynchronous import UniformDraws, wandering_clock
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.glonass import calendar, motion, strings
from gnss_icd.systems.glonass.ephemeris import STATE_NAMES, GlonassEphemeris, times_of
from gnss_icd.systems.glonass.signals import USUAL_CHANNELS

_DATA_SET_S = 1800
# Section 5.2: three planes of eight, with 17 orbits in 8 days.
_AXIS_M, _INCLINATION = 25_508_000.0, math.radians(64.8)
_SEED = 500
# GLONASS-M, with data sets for 30 minutes.
_STATUS_FLAGS = 0b01_0_0_1_01_00


def quantized(ephemeris: GlonassEphemeris, t_b: GpsTime) -> GlonassEphemeris:
    fields = (
        ephemeris if t_b == ephemeris.reference_time else ephemeris.moved_to(t_b)
    ).to_strings()
    for number in range(1, 5):
        fields |= strings.TYPES[number].quantize(fields | {"t_b": 0})
    return GlonassEphemeris.from_strings(fields, t_b, ephemeris.channel)


class BuiltInGlonass(Constellation):
    system = "glonass"
    prns = tuple(range(1, 25))
    time_offset_s = 7 * 2**-30

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        if not 1 <= calendar.date_of(start + -60)[0] <= calendar.date_of(end)[0] <= 26:
            raise InputError(f"GLONASS's dates span 1996 to 2099, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        number = int(calendar.to_utc(time).seconds // _DATA_SET_S)
        return _data_set(prn, number) if prn in self.prns else None


class RecordedGlonass(RecordedConstellation):
    messages = ("glonass",)

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        assert isinstance(ephemeris, GlonassEphemeris)
        if ephemeris.channel is None:
            raise InputError("it has no frequency channel")
        return quantized(ephemeris, ephemeris.reference_time)


@functools.lru_cache(maxsize=128)
def _data_set(prn: int, number: int) -> GlonassEphemeris:
    t_b = calendar.from_utc(GpsTime.from_seconds(number * _DATA_SET_S + _DATA_SET_S // 2))
    plane, place = divmod(prn - 1, 8)
    latitude_rate, node_rate = motion.mean_rates(_AXIS_M, _INCLINATION)
    node_rate -= motion.EARTH_ROTATION
    node = (math.radians(40 + 120 * plane) + node_rate * t_b.seconds) % math.tau
    latitude = (math.radians(15 * plane - 45 * place) + latitude_rate * t_b.seconds) % math.tau

    def position_m(seconds: float) -> Vector:
        angles = node + node_rate * seconds, latitude + latitude_rate * seconds
        return motion.circular_position_m(_AXIS_M, _INCLINATION, *angles)

    state = *position_m(0).tolist(), *(position_m(0.5) - position_m(-0.5)).tolist()
    fields = dict(zip(STATE_NAMES, state, strict=True)) | wandering_clock(_SEED + prn, t_b)
    fields |= times_of(t_b) | {
        "prn": prn,
        "channel": USUAL_CHANNELS[prn],
        "delta_tau_n": UniformDraws(_SEED + prn)(8e-9),
        "ura_index": 2,
        "status_flags": _STATUS_FLAGS,
    }
    return quantized(GlonassEphemeris.from_fields(fields), t_b)
