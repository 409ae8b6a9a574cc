# SPDX-License-Identifier: GPL-3.0-or-later
"""The immediate data of strings 1 to 4: a state vector and a clock (4.4)."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.items import Flag, Unsigned
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.accuracy import Accuracy
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.systems.glonass import calendar, motion

STATE_NAMES = ("x", "y", "z", "vx", "vy", "vz")
_STATUS = Layout(
    Unsigned("m", 2), *map(Flag, ("p4", "p3", "p2")), Unsigned("p1", 2), Unsigned("p", 2)
)
"""As RINEX packs them."""
UNKNOWN_ACCURACY = 15
_ACCURACIES_M = (1, 2, 2.5, 4, 5, 7, 10, 12, 14, 16, 32, 64, 128, 256, 512, 5)  # Table 4.4
# Real orbits and clocks err by about three times as much as GPS's, whatever the satellites say.
_LEAST_SIGMA_M = 4.0
_FIRST_MARGINAL = 11
_LARGEST_ECCENTRICITY = 0.03  # Table 4.9
# A step of this length errs by a tenth of a millimetre.
_STEP_S = 60
# Further from its time a data set serves as an almanac.
_INTEGRATED_S = 2 * 3600
# PZ-90.02 was off the ITRF by this much. PZ-90.11, which followed it, is within a centimetre.
_PZ_90_02_SPAN = tuple(GpsTime.from_seconds(parse_time(e)) for e in ("2007-09-20", "2013-12-31T12"))
_PZ_90_02_SHIFT_M = (-0.36, 0.08, 0.18)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GlonassEphemeris(Ephemeris):
    """`t_oe` is t_b on GPS's scale, `af0` is -tau_n, `af1` is gamma_n and `ura_index` is F_T."""

    message = "glonass"
    host = "glonass"
    late_fields = ("status_flags",)
    no_accuracy = 14

    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float
    ax: float = 0.0
    ay: float = 0.0
    az: float = 0.0
    af2: float = 0.0
    channel: int | None = None
    delta_tau_n: float | None = None
    e_n: int = 0
    status_flags: int = 0
    fit_interval_s: int = 3600

    @classmethod
    def from_strings(cls, fields: Fields, t_b: GpsTime, channel: int | None) -> "GlonassEphemeris":
        own = {
            **times_of(t_b),
            "prn": fields["n"],
            "af0": -fields["tau_n"],
            "af1": fields["gamma_n"],
            "ura_index": fields["f_t"],
            "health": int(fields["b_n"] >> 2 or fields["l_n"]),
            "status_flags": _STATUS.build(_STATUS.pick(fields)),
            "channel": channel,
        }
        return cls.from_fields(fields | own)

    def to_strings(self) -> Fields:
        """Their fields, but for the time of the frame and the date."""
        return {
            **self.to_fields(),
            **_STATUS.parse(self.status_flags),
            "n": self.prn,
            "t_b": round(calendar.date_of(calendar.to_utc(self.reference_time))[2]),
            "tau_n": -self.af0,
            "gamma_n": self.af1,
            "delta_tau_n": self.delta_tau_n or 0.0,
            "f_t": self.ura_index,
            "b_n": 4 * bool(self.health),
            "l_n": bool(self.health),
        }

    @property
    def frequency_channel(self) -> int | None:
        return self.channel

    def delays(self) -> dict[str, float]:
        """The clock is that of L1, and L2 leaves `delta_tau_n` later."""
        return {"t_gd": 0.0} | ({} if self.delta_tau_n is None else {"isc_l2": -self.delta_tau_n})

    def accuracy(self, time: GpsTime, elevation: float) -> Accuracy:
        sigma_m = max(_ACCURACIES_M[min(self.ura_index, UNKNOWN_ACCURACY)], _LEAST_SIGMA_M)
        return Accuracy(sigma_m, 2 * sigma_m)

    def is_marginal(self) -> bool:
        return _FIRST_MARGINAL <= self.ura_index < UNKNOWN_ACCURACY

    def is_orbit(self) -> bool:
        """Files hold records whose axes are of different times. Those are far from any circle."""
        x, y, z, vx, vy, vz = self._nodes[0]
        radius_m, turn = math.hypot(x, y, z), motion.EARTH_ROTATION
        if not 2e7 < radius_m < 3e7:
            return False
        circular_mps = math.sqrt(motion.GM / radius_m)
        excess_mps = math.hypot(vx - turn * y, vy + turn * x, vz) - circular_mps
        climb_mps = (x * vx + y * vy + z * vz) / radius_m
        return math.hypot(2 * excess_mps, climb_mps) < _LARGEST_ECCENTRICITY * circular_mps

    def states(self, time: GpsTime, later_s: Sequence[float]) -> Vector:
        """The broadcast clock includes relativity."""
        if abs(elapsed_s := time - self.reference_time) > _INTEGRATED_S:
            return self.almanac.states(time, later_s)
        rows = []
        for each in later_s:
            state, clock_s = self._integrated(elapsed_s + each), self.af1 * (elapsed_s + each)
            rows.append(((*state[:3], self.af0 + clock_s), (*state[3:], self.af1)))
        states = np.array(rows)
        if _PZ_90_02_SPAN[0] <= self.reference_time < _PZ_90_02_SPAN[1]:
            states[:, 0, :3] += _PZ_90_02_SHIFT_M
        return states

    def moved_to(self, time: GpsTime) -> "GlonassEphemeris":
        state = dict(zip(STATE_NAMES, self._integrated(time - self.reference_time), strict=True))
        clock = {"af0": self.clock_polynomial_s(time)}
        return self.from_fields(self.to_fields() | state | times_of(time) | clock)

    @functools.cached_property
    def almanac(self) -> Almanac:
        terms = self.to_fields() | motion.mean_elements(self._nodes[0], self.t_oe)
        del terms["fit_interval_s"]
        return make_almanac(self.host, "full", self.reference_time, terms)

    @functools.cached_property
    def _nodes(self) -> dict[int, motion.State]:
        """The states at whole steps, as far as they have been needed."""
        return {0: tuple(getattr(self, name) for name in STATE_NAMES)}

    def _integrated(self, elapsed_s: float) -> motion.State:
        nodes, pull, last = self._nodes, (self.ax, self.ay, self.az), round(elapsed_s / _STEP_S)
        way = 1 if last > 0 else -1
        for n in range(way, last + way, way) if last not in nodes else ():
            if n not in nodes:
                nodes[n] = motion.stepped(nodes[n - way], pull, way * _STEP_S)
        return motion.stepped(nodes[last], pull, elapsed_s - last * _STEP_S)


def times_of(t_b: GpsTime) -> Fields:
    return {"week": t_b.week, "t_oe": round(t_b.tow), "t_oc": round(t_b.tow)}
