"""Ties each track's count of code periods to the time of week."""

import cmath
import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gnss_icd.datatypes import Record
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.reception.observables.code_steps import CodeStepDetector
from gnss_icd.reception.observables.drop_detector import DropDetector
from gnss_icd.signals.description import Signal

# For this long a Doppler predicts a range to well within the tolerance, which is 60 km.
_MEMORY_S = 120.0
_TOLERANCE_S = 2e-4
# The error of that prediction when no sample was lost: a constant, and a growth per second.
_PREDICTION_ERROR_S = (2e-6, 1e-6)
_LEAST_TRACKS_FOR_A_JUMP = 3
# After a break, the loops take this long to find the peak again or to give up.
_SETTLING_S = 0.4
# A track that is weaker than the new ones by this much may have stayed on their cross-correlation.
_SUSPECT_DB = 12.0


class Timing(enum.Enum):
    """What is known of the satellites' time after samples may have been dropped.

    From       Event                                            To
    any        the carriers or the codes show a drop            SETTLING
    any        all tracks are new, and three resume old ones    AMBIGUOUS
    SETTLING   0.4 s have passed                                AMBIGUOUS
    SETTLING   a message arrives after the break                SETTLING_CONFIRMED
    AMBIGUOUS  a message arrives after the break                CONFIRMED
    SETTLING_CONFIRMED  0.4 s have passed                       CONFIRMED
    CONFIRMED  two satellites' messages show the same jump      CONFIRMED, with the time moved
    """

    CONFIRMED = enum.auto()
    """Transmit times follow from a message, through unbroken tracking."""
    SETTLING = enum.auto()
    """The loops are recovering from a break, and no transmit time is given."""
    SETTLING_CONFIRMED = enum.auto()
    """The same, but a message has already given the time again."""
    AMBIGUOUS = enum.auto()
    """The code phases give the jump, except for a whole number of code periods."""


_AFTER_SETTLING = {Timing.SETTLING: Timing.AMBIGUOUS, Timing.SETTLING_CONFIRMED: Timing.CONFIRMED}
_AFTER_A_MESSAGE = {Timing.SETTLING: Timing.SETTLING_CONFIRMED, Timing.AMBIGUOUS: Timing.CONFIRMED}


@dataclass(frozen=True)
class _LastLock:
    t: float
    origin: Fraction
    """Without the shift."""
    tracked: Record


class SatelliteClocks:
    """The transmit times of one signal, on its system's time scale.

    A message gives a track its time, and a satellite's new track inherits it from the old one.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._period_zero: dict[tuple[int, int], Fraction] = {}
        """For each PRN and track, the time at which its period 0 was sent, without the shift."""
        self._period_zero_before_drop: dict[tuple[int, int], Fraction] = {}
        """Kept to measure the drop, if the first message after it came on an untimed track."""
        self._last_locks: dict[int, _LastLock] = {}
        self._drops = DropDetector()
        self._code_steps = CodeStepDetector(signal)
        self._contradiction: tuple[tuple[int, int], Fraction] | None = None
        """The last track whose message contradicted its time, and by how much."""
        self._broke_t = -math.inf
        self._shift = Fraction(0)
        """The duration of all the samples that were dropped."""
        self._jump_s = 0.0
        self.timing = Timing.CONFIRMED

    @property
    def is_rough(self) -> bool:
        """Whether the time may be off by whole code periods."""
        return self.timing in _AFTER_A_MESSAGE

    def add_message(self, message: Record) -> None:
        if not ("track" in message and "tow" in message):
            return
        key = _key(message)
        period_zero = message["tow"] - (message["period"] + 1) * self._signal.period_s
        held = self._period_zero.get(key)
        jump = None if held is None else wrap(period_zero - self._shift - held, WEEK_S)
        if self.is_rough and message["t"] > self._broke_t:
            self.timing = _AFTER_A_MESSAGE[self.timing]
            if jump is None:
                self._period_zero_before_drop = self._period_zero
                self._period_zero, self._last_locks = {}, {}
            else:
                self._move_time(jump)
        elif key in self._period_zero_before_drop and not self.is_rough:
            before = self._period_zero_before_drop[key]
            self._jump_s += float(wrap(period_zero - self._shift - before, WEEK_S))
            self._period_zero_before_drop = {}
        elif jump is not None and not self.is_rough:
            self._note_contradiction(key, jump)
        others = {each: at for each, at in self._period_zero.items() if each[0] != key[0]}
        self._period_zero = others | {key: period_zero - self._shift}

    def _move_time(self, jump: Fraction) -> None:
        self._shift, self._jump_s = self._shift + jump, self._jump_s + float(jump)
        self._period_zero_before_drop = {}

    def _note_contradiction(self, key: tuple[int, int], jump: Fraction) -> None:
        """Two messages that agree on a jump show a drop that the carriers did not."""
        if abs(jump) < _TOLERANCE_S:
            return
        first, self._contradiction = self._contradiction, (key, jump)
        if first and first[0][0] != key[0] and abs(first[1] - jump) < _TOLERANCE_S:
            self._move_time(jump)
            self._contradiction = None
            if first[0] in self._period_zero:
                self._period_zero[first[0]] -= jump

    def time_sent(self, tracked: Record) -> Fraction | None:
        """The transmit time of a measurement, on the satellite's clock."""
        if (period_zero := self._period_zero.get(_key(tracked))) is None:
            return None
        return period_zero + self._shift + self._since_period_zero(0, tracked)

    def take_jump_s(self) -> float:
        """By how much the satellites' time has been found to run ahead of the samples."""
        jump_s, self._jump_s = self._jump_s, 0.0
        return jump_s

    def origins(self, t: float, tracked: Sequence[Record]) -> dict[int, Fraction]:
        """Transmit time minus receiver time, for each satellite."""
        if self._signal.has_long_code:
            # It can only be tracked at the right time, so its periods count from the week's start.
            return {each["prn"]: self._since_period_zero(t, each) for each in tracked}
        live = set(map(_key, tracked))
        self._period_zero = {key: at for key, at in self._period_zero.items() if key in live}
        locked = [each for each in tracked if each["phase_locked"]]
        if self._drops.shows_drop(t, tracked) or self._code_steps.shows_drop(t, tracked):
            self._code_steps.note_drop(t)
            self.timing, self._broke_t = Timing.SETTLING, t
        if self.timing in _AFTER_SETTLING:
            if t < self._broke_t + _SETTLING_S:
                return {}
            self.timing = _AFTER_SETTLING[self.timing]
        self._inherit_times(t, locked)
        origins = {
            each["prn"]: self._period_zero[_key(each)] + self._since_period_zero(t, each)
            for each in tracked
            if _key(each) in self._period_zero
        }
        for each in locked:
            if each["prn"] in origins:
                self._last_locks[each["prn"]] = _LastLock(t, origins[each["prn"]], each)
        return {prn: origin + self._shift for prn, origin in origins.items()}

    def _since_period_zero(self, t: float, tracked: Record) -> Fraction:
        periods: Fraction = tracked["period"] + Fraction(tracked["period_fraction"])
        return periods * self._signal.period_s - Fraction(t)

    def _inherit_times(self, t: float, locked: Sequence[Record]) -> None:
        predictions, oldest_s = {}, 0.0
        for each in locked:
            old = self._last_locks.get(each["prn"])
            if old and _key(each) not in self._period_zero and t - old.t < _MEMORY_S:
                cycles = (t - old.t) * (old.tracked["doppler_hz"] + each["doppler_hz"]) / 2
                origin = old.origin + Fraction(cycles / self._signal.carrier_hz)
                predictions[_key(each)] = origin - self._since_period_zero(t, each)
                oldest_s = max(oldest_s, t - old.t)
        least_dbhz = max((each["cn0_dbhz"] for each in locked), default=0) - _SUSPECT_DB
        if not any(_key(e) in self._period_zero and e["cn0_dbhz"] > least_dbhz for e in locked):
            if len(predictions) < _LEAST_TRACKS_FOR_A_JUMP:
                return
            self.timing, self._broke_t, self._period_zero = Timing.AMBIGUOUS, t, {}
            jump_s = self._common_residual_s([*predictions.values()])
            self._shift += Fraction(jump_s)
            if abs(jump_s) > _PREDICTION_ERROR_S[0] + _PREDICTION_ERROR_S[1] * oldest_s:
                self._jump_s += jump_s
        for key, prediction in predictions.items():
            # Period 0 was sent at a whole number of periods into the week.
            if abs(error := wrap(prediction + self._shift, self._signal.period_s)) < _TOLERANCE_S:
                self._period_zero[key] = prediction - error

    def _common_residual_s(self, predictions: Sequence[Fraction]) -> float:
        """The circular mean of the predicted minus the measured code phases."""
        period_s = self._signal.period_s
        turns = (float(-(each + self._shift) / period_s % 1) for each in predictions)
        return cmath.phase(sum(cmath.rect(1, math.tau * e) for e in turns)) / math.tau * period_s


def _key(tracked: Record) -> tuple[int, int]:
    return tracked["prn"], tracked["track"]
