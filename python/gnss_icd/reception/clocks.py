"""Ties each track's count of code periods to the time of week."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gnss_icd.datatypes import Record
from gnss_icd.navigation.gps_time import WEEK_S, wrap
from gnss_icd.reception.drop_detector import DropDetector
from gnss_icd.signals.description import Signal

# For this long a Doppler foretells a range to well within the tolerance, which is 60 km.
_MEMORY_S = 120.0
_TOLERANCE_S = 2e-4
# What a forecast may be off by, at once and for each second, without any sample lost.
_USUAL_SURPRISE = (2e-6, 1e-6)
_ENOUGH = 3
# After a break, the loops take this long to find the peak again or to give up.
_SETTLING_S = 0.4
# A track that is weaker than the new ones by this much may have stayed on their cross-correlation.
_SUSPECT_DB = 12.0


@dataclass(frozen=True)
class _Sighting:
    t: float
    origin: Fraction
    """Less the shift."""
    tracked: Record


class SatelliteClocks:
    """Of one signal. Messages give the time, and a new track takes it over from the old one.

    When all tracks break at once, samples may have been dropped. The new code phases show how many,
    but for whole periods, and so the time `is_rough` until the next message.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._period_zero: dict[tuple[int, int], Fraction] = {}
        """For each PRN and track, the time at which its period 0 was sent, less the shift."""
        self._seen: dict[int, _Sighting] = {}
        self._drops = DropDetector()
        self._dissent: tuple[tuple[int, int], Fraction] | None = None
        """The last track whose message contradicted its time, and by how much."""
        self._broke_t = self._settled_t = -math.inf
        self._shift = Fraction(0)
        self._jump_s = 0.0
        self.is_rough = False

    def add_message(self, message: Record) -> None:
        if not ("track" in message and "tow" in message):
            return
        key = _key(message)
        period_zero = message["tow"] - (message["period"] + 1) * self._signal.period_s
        if self.is_rough and message["t"] > self._broke_t:
            self.is_rough = False
            if key in self._period_zero:
                jump = wrap(period_zero - self._shift - self._period_zero[key], WEEK_S)
                self._shift, self._jump_s = self._shift + jump, self._jump_s + float(jump)
            else:
                self._period_zero, self._seen = {}, {}
        elif key in self._period_zero and not self.is_rough:
            self._note_dissent(
                key, wrap(period_zero - self._shift - self._period_zero[key], WEEK_S)
            )
        others = {each: at for each, at in self._period_zero.items() if each[0] != key[0]}
        self._period_zero = others | {key: period_zero - self._shift}

    def _note_dissent(self, key: tuple[int, int], jump: Fraction) -> None:
        """Two messages that agree on a jump show a drop that the carriers did not."""
        if abs(jump) < _TOLERANCE_S:
            return
        first, self._dissent = self._dissent, (key, jump)
        if first and first[0][0] != key[0] and abs(first[1] - jump) < _TOLERANCE_S:
            self._shift, self._jump_s = self._shift + jump, self._jump_s + float(jump)
            self._dissent = None
            if first[0] in self._period_zero:
                self._period_zero[first[0]] -= jump

    def time_sent(self, tracked: Record) -> Fraction | None:
        """What the satellite's clock read when it sent what a measurement shows."""
        if (period_zero := self._period_zero.get(_key(tracked))) is None:
            return None
        return period_zero + self._shift + self._since_period_zero(0, tracked)

    def take_jump_s(self) -> float:
        """By how much the satellites' time has been found to run ahead of the samples."""
        jump_s, self._jump_s = self._jump_s, 0.0
        return jump_s

    def origins(self, t: float, tracked: Sequence[Record]) -> dict[int, Fraction]:
        """Each satellite's time when t was zero, had its range been as it is now."""
        if self._signal.has_long_code:
            # It can only be tracked at the right time, so its periods count from the week's start.
            return {each["prn"]: self._since_period_zero(t, each) for each in tracked}
        live = set(map(_key, tracked))
        self._period_zero = {key: at for key, at in self._period_zero.items() if key in live}
        locked = [each for each in tracked if each["phase_locked"]]
        if self._drops.shows_drop(t, tracked):
            self.is_rough, self._broke_t, self._settled_t = True, t, t + _SETTLING_S
        if t < self._settled_t:
            return {}
        self._take_over(t, locked)
        origins = {
            each["prn"]: self._period_zero[_key(each)] + self._since_period_zero(t, each)
            for each in tracked
            if _key(each) in self._period_zero
        }
        for each in locked:
            if each["prn"] in origins:
                self._seen[each["prn"]] = _Sighting(t, origins[each["prn"]], each)
        return {prn: origin + self._shift for prn, origin in origins.items()}

    def _since_period_zero(self, t: float, tracked: Record) -> Fraction:
        periods: Fraction = tracked["period"] + Fraction(tracked["period_fraction"])
        return periods * self._signal.period_s - Fraction(t)

    def _take_over(self, t: float, locked: Sequence[Record]) -> None:
        forecasts, oldest_s = {}, 0.0
        for each in locked:
            old = self._seen.get(each["prn"])
            if old and _key(each) not in self._period_zero and t - old.t < _MEMORY_S:
                cycles = (t - old.t) * (old.tracked["doppler_hz"] + each["doppler_hz"]) / 2
                origin = old.origin + Fraction(cycles / self._signal.carrier_hz)
                forecasts[_key(each)] = origin - self._since_period_zero(t, each)
                oldest_s = max(oldest_s, t - old.t)
        least_dbhz = max((each["cn0_dbhz"] for each in locked), default=0) - _SUSPECT_DB
        if not any(_key(e) in self._period_zero and e["cn0_dbhz"] > least_dbhz for e in locked):
            if len(forecasts) < _ENOUGH:
                return
            self.is_rough, self._broke_t, self._period_zero = True, t, {}
            jump_s = self._common_surprise_s([*forecasts.values()])
            self._shift += Fraction(jump_s)
            if abs(jump_s) > _USUAL_SURPRISE[0] + _USUAL_SURPRISE[1] * oldest_s:
                self._jump_s += jump_s
        for key, forecast in forecasts.items():
            # Period 0 was sent at a whole number of periods into the week.
            if abs(error := wrap(forecast + self._shift, self._signal.period_s)) < _TOLERANCE_S:
                self._period_zero[key] = forecast - error

    def _common_surprise_s(self, forecasts: Sequence[Fraction]) -> float:
        """Their mean around the circle."""
        period_s = self._signal.period_s
        turns = (float(-(each + self._shift) / period_s % 1) for each in forecasts)
        return cmath.phase(sum(cmath.rect(1, math.tau * e) for e in turns)) / math.tau * period_s


def _key(tracked: Record) -> tuple[int, int]:
    return tracked["prn"], tracked["track"]
