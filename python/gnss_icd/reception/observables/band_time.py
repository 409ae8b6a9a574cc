# SPDX-License-Identifier: GPL-3.0-or-later
"""Ties the tracks of one input to the time of week, and knows how sure that tie is."""

import cmath
import collections
import enum
import math
import statistics
from collections.abc import Iterable, Sequence
from fractions import Fraction

from gnss_icd._kernels import BREAK_LATENCY_S
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.reception.observables.code_steps import CodeStepDetector
from gnss_icd.reception.observables.jumps import sync_vote, whole_jump
from gnss_icd.reception.observables.tracks import Sighting, Track, TrackKey, period_zero_in
from gnss_icd.records import Measurements, MessageRecord
from gnss_icd.signals.description import Signal

# For this long a Doppler predicts a range to well within the tolerance, which is 60 km.
_MEMORY_S = 120.0
_TOLERANCE_S = 2e-4
# The error of that prediction when no sample was lost: a constant, and a growth per second.
_PREDICTION_ERROR_S = (2e-6, 1e-6)
_MILLISECOND = Fraction(1, 1000)
# Flight times differ by less than this, and a wrong time of week is off by more.
_SAME_INSTANT_S = 0.25
_QUORUM = 2
_LEAST_TRACKS_FOR_A_JUMP = 3
# After a break, the loops take this long to find the peak again or to give up.
_SETTLING_S = 0.4
# A track that is weaker than the others by this much may have stayed on a side lobe.
_SUSPECT_DB = 12.0
# After a drop, under half of the C/A tracks lie on a side lobe. If nearly all still have a weak
# signal after this time, the sky has faded instead.
_FADE_S, _LEAST_FADED, _LEAST_FADED_SHARE = 1.0, 5, 0.8

_Sightings = dict[tuple[str, int], Sighting]


class TimeState(enum.Enum):
    """What is known of the time of an input's samples.

    From     Event                                                        To
    UNKNOWN  two satellites' messages agree                               EXACT
    EXACT    a break: tracking reports one, or no timed track is left,    COARSE
             or codes, symbol edges or messages show a jump
    COARSE   two satellites' messages since the break agree               EXACT
    COARSE   symbol edges and ranges leave only one size for the jump     EXACT
    """

    UNKNOWN = "unknown"
    COARSE = "coarse"
    """The tracks' times agree with each other, but may all be off by whole milliseconds."""
    EXACT = "exact"


class BandTime:
    """A message gives a track its time, and a satellite's new track inherits it from the old one.

    A track's time is the instant at which its period 0 was sent, on its system's scale.
    """

    def __init__(self) -> None:
        self.state = TimeState.UNKNOWN
        self.break_t = -math.inf
        self._tracks: dict[Signal, list[Track]] = {}
        self._satellites: set[tuple[str, int]] = set()
        self._code_steps: dict[Signal, CodeStepDetector] = {}
        self._period_zeros: dict[TrackKey, Fraction] = {}
        self._claims: dict[TrackKey, Fraction] = {}
        """The transmit times from messages since the last break that have not been accepted yet."""
        self._sightings: _Sightings = {}
        """Each channel's last timed measurement, less the shift."""
        self._before_break: _Sightings = {}
        """The sightings from when the time was last exact, if they surely precede the break."""
        self._shift = Fraction(0)
        """The jump since then, as far as the code phases show it."""
        self._reported_shift = Fraction(0)
        self._unreported_jump_s = self._exact_jump_s = 0.0

    def add_break(self, t: float) -> None:
        """Takes a break that tracking has found after all the measurements so far."""
        self._break(max(t, self.break_t), is_late=False)

    def update(
        self, records: Iterable[tuple[Signal, Measurements, Sequence[MessageRecord]]]
    ) -> None:
        """Takes each signal's measurements of one instant, and its messages since the last."""
        t, messages = -math.inf, list[MessageRecord]()
        for signal, measurements, own_messages in records:
            t = measurements["t"]
            self._take(signal, measurements)
            messages += own_messages
        live = {each.key: each for own in self._tracks.values() for each in own}
        self._period_zeros = {key: e for key, e in self._period_zeros.items() if key in live}
        self._claims = {key: each for key, each in self._claims.items() if key in live}
        locked = [each for each in live.values() if each.measured["code_locked"]]
        self._satellites |= {each.satellite for each in locked if each.signal.is_for_ranging}

        if self.state is TimeState.EXACT and self._shows_unreported_break(live, locked):
            self._break(t, is_late=bool(self._timed(locked)))
        self._take_messages(messages, live)
        if t >= self.settled_t:
            if self.state is TimeState.COARSE:
                self._resume(t, locked)
            if self.state is not TimeState.EXACT:
                self._follow_claims(live)
            if self.state is TimeState.EXACT:
                self._inherit(locked)
        shift = self._shift or 0
        for each in self._timed(locked):
            zero = self._period_zeros[each.key]
            self._sightings[each.channel] = Sighting(each, zero - shift if shift else zero, each.t)

    @property
    def settled_t(self) -> float:
        return self.break_t + _SETTLING_S

    def tracks(self, signal: Signal) -> list[Track]:
        return self._tracks[signal]

    def is_timed(self, track: Track) -> bool:
        # A long code is tracked only at the right time, so its periods count from the week's start.
        if track.signal.has_long_code:
            return self.state is TimeState.EXACT
        return track.key in self._period_zeros

    def origin(self, track: Track) -> Fraction:
        """The origin of a track whose time is known."""
        return self._period_zeros.get(track.key, 0) + track.origin_less_period_zero

    def flight_s(self, track: Track, clock_ms: int) -> float:
        return track.flight_s(clock_ms, self._period_zeros.get(track.key, 0))

    def timed_tracks(self) -> list[Track]:
        return self._timed(e for own in self._tracks.values() for e in own)

    def take_jump_s(self) -> float:
        """How far the satellites' time has jumped ahead of the samples since the last call."""
        jump_s, self._unreported_jump_s = self._unreported_jump_s, 0.0
        return jump_s

    def take_exact_jump_s(self) -> float:
        """The whole jump, once its size is known exactly."""
        jump_s, self._exact_jump_s = self._exact_jump_s, 0.0
        return jump_s

    @property
    def _quorum(self) -> int:
        """Two satellites must agree on the time, unless the input has only ever held one."""
        return max(min(_QUORUM, len(self._satellites)), 1)

    def _timed(self, tracks: Iterable[Track]) -> list[Track]:
        return [each for each in tracks if each.key in self._period_zeros]

    def _take(self, signal: Signal, measurements: Measurements) -> None:
        t, measured = measurements["t"], measurements["satellites"] or ()
        self._tracks[signal] = [Track(signal, t, each) for each in measured]
        if signal not in self._code_steps:
            self._code_steps[signal] = CodeStepDetector(signal)
        if self._code_steps[signal].shows_drop(t, measured):
            self._break(t, is_late=True)

    def _break(self, t: float, is_late: bool) -> None:
        """A break that is found late may precede the sightings, which then cannot measure it."""
        if self.state is TimeState.EXACT:
            self.state, self._before_break = TimeState.COARSE, self._sightings.copy()
        if is_late:
            self._before_break = {}
        self.break_t, self._period_zeros, self._claims = t, {}, {}
        for each in self._code_steps.values():
            each.note_drop(t)

    def _shows_unreported_break(self, live: dict[TrackKey, Track], locked: list[Track]) -> bool:
        if not self._has_strong_timed(locked):
            return True
        timed = [(live[key], each) for key, each in self._period_zeros.items()]
        if all(track.is_in_sync_with(each) for track, each in timed):
            return False
        vote = sync_vote(timed, -math.inf, _QUORUM)
        return bool(vote and vote.error)

    def _has_strong_timed(self, locked: list[Track]) -> bool:
        known = (each for each in locked if each.channel in self._sightings)
        least_dbhz = max((each.cn0_dbhz for each in known), default=0) - _SUSPECT_DB
        return any(each.cn0_dbhz > least_dbhz for each in self._timed(locked))

    def _take_messages(
        self, messages: Sequence[MessageRecord], live: dict[TrackKey, Track]
    ) -> None:
        for message in messages:
            track = live.get(TrackKey(message["signal"], message["prn"], message["track"]))
            if track and track.timed_since_t(message) > self.break_t + BREAK_LATENCY_S:
                self._claims[track.key] = period_zero_in(message, track.signal)
        if self.state is not TimeState.EXACT or not self._claims:
            return
        origin = statistics.median_low(map(self.origin, self.timed_tracks()))
        plausible = {
            key: _in_week_of(origin, claim, live[key])
            for key, claim in self._claims.items()
            if abs(wrap(claim + live[key].origin_less_period_zero - origin, WEEK_S))
            < _SAME_INSTANT_S
        }
        agreeing = [key for key, e in plausible.items() if self._period_zeros.get(key, e) == e]
        supporters = {live[key].satellite for key in agreeing if key in self._period_zeros}
        # While others confirm the time, a track that differs from its message has slipped alone.
        for key in plausible if len(supporters) >= self._quorum else agreeing:
            self._period_zeros[key] = plausible[key]
            del self._claims[key]
        dissenters = {each.satellite for each in self._agreeing_claims(live)}
        if len(dissenters) >= max(self._quorum, len(supporters) + 1):
            # Only the messages have shown this drop, so every track is off by the same.
            self.state = TimeState.COARSE

    def _agreeing_claims(self, live: dict[TrackKey, Track]) -> list[Track]:
        """The tracks of the most satellites whose messages give one instant, if a majority."""
        origins = {
            live[key]: float(claim + live[key].origin_less_period_zero)
            for key, claim in self._claims.items()
        }
        groups = (
            [e for e in origins if abs(wrap(origins[e] - origin, WEEK_S)) < _SAME_INSTANT_S]
            for origin in origins.values()
        )
        group = max(groups, key=_count_satellites, default=[])
        return group if _count_satellites(group) > _count_satellites(origins) / 2 else []

    def _follow_claims(self, live: dict[TrackKey, Track]) -> None:
        group = self._agreeing_claims(live)
        if _count_satellites(group) < self._quorum:
            return
        claims = {each: self._claims.pop(each.key) for each in group}
        errors = collections.Counter(
            wrap(claims[each] - self._period_zeros[each.key], WEEK_S) for each in self._timed(group)
        )
        origin = claims[group[0]] + group[0].origin_less_period_zero
        if errors:
            ((error, _),) = errors.most_common(1)
            origin = self.origin(self._timed(group)[0]) + error
            self._become_exact(self._shift + error)
        else:
            self._sightings, self._before_break = {}, {}
            self._become_exact(self._reported_shift)
        self._period_zeros = {e.key: _in_week_of(origin, claims[e], e) for e in group}

    def _become_exact(self, jump: Fraction) -> None:
        """The tracks then inherit their times anew, by predictions that count the lost time."""
        if self._before_break:
            self._sightings = {key: e.after_jump(jump) for key, e in self._before_break.items()}
        else:
            self._sightings = {
                key: Sighting(each.track, each.period_zero + jump, each.t)
                for key, each in self._sightings.items()
                if each.track.key in self._period_zeros
            }
        if jump != self._shift or self._reported_shift:
            self._unreported_jump_s += float(jump - self._reported_shift)
            self._exact_jump_s += float(jump)
        self.state, self._period_zeros, self._before_break = TimeState.EXACT, {}, {}
        self._shift = self._reported_shift = Fraction(0)

    def _resume(self, t: float, locked: list[Track]) -> None:
        """Restores the tracks' times from before the break, and tries to make them exact."""
        if not self._has_strong_timed(locked):
            self._period_zeros = {}
            if not self._measure_shift(locked):
                return
        self._inherit(locked)
        pairs = [
            (before, Sighting(each, self._period_zeros[each.key], each.t))
            for each in self._timed(locked)
            if (before := self._before_break.get(each.channel)) and t - before.t < _MEMORY_S
        ]
        if t > self.break_t + _FADE_S and self._has_only_faded(pairs):
            self._become_exact(self._shift)
            return
        timed = [(each, self._period_zeros[each.key]) for each in self._timed(locked)]
        if vote := sync_vote(timed, self.break_t + BREAK_LATENCY_S, self._quorum):
            is_nil = not (vote.error or self._reported_shift)
            jump = whole_jump(self._shift + vote.error, vote.cycle, is_nil, pairs)
            if jump is not None:
                self._become_exact(jump)

    def _has_only_faded(self, pairs: Sequence[tuple[Sighting, Sighting]]) -> bool:
        faded = sum(
            before.track.key == after.track.key
            and before.track.cn0_dbhz > after.track.cn0_dbhz + _SUSPECT_DB
            for before, after in pairs
        )
        return faded >= max(_LEAST_FADED, _LEAST_FADED_SHARE * len(self._before_break))

    def _predictions(self, tracks: Iterable[Track]) -> dict[Track, tuple[Fraction, float]]:
        """The time of each track by its channel's last sighting, and that sighting's age."""
        return {
            each: (
                old.origin_for(each) + self._shift - each.origin_less_period_zero,
                each.t - old.t,
            )
            for each in tracks
            if (old := self._sightings.get(each.channel)) and abs(each.t - old.t) < _MEMORY_S
        }

    def _measure_shift(self, locked: list[Track]) -> bool:
        """From the circular mean of the measured minus the predicted code phases."""
        least_dbhz = max((each.cn0_dbhz for each in locked), default=0) - _SUSPECT_DB
        predictions = self._predictions(each for each in locked if each.cn0_dbhz > least_dbhz)
        if len(predictions) < min(_LEAST_TRACKS_FOR_A_JUMP, len(self._satellites) or 1):
            return False
        times, ages_s = zip(*predictions.values(), strict=True)
        turns = (cmath.rect(1, math.tau * float(-each / _MILLISECOND % 1)) for each in times)
        step_s = cmath.phase(sum(turns)) / math.tau * _MILLISECOND
        self._shift += Fraction(step_s)
        if abs(step_s) > _PREDICTION_ERROR_S[0] + _PREDICTION_ERROR_S[1] * max(ages_s):
            self._unreported_jump_s += float(self._shift - self._reported_shift)
            self._reported_shift = self._shift
        return True

    def _inherit(self, locked: list[Track]) -> None:
        untimed = (each for each in locked if each.key not in self._period_zeros)
        for each, (predicted, _) in self._predictions(untimed).items():
            # Period 0 was sent at a whole number of periods into the week.
            grid = each.signal.period_s
            grid = grid if self.state is TimeState.EXACT else min(grid, _MILLISECOND)
            if abs(error := wrap(predicted, grid)) < _TOLERANCE_S:
                self._period_zeros[each.key] = predicted - error


def _count_satellites(tracks: Iterable[Track]) -> int:
    return len({each.satellite for each in tracks})


def _in_week_of(origin: Fraction, period_zero: Fraction, track: Track) -> Fraction:
    """Times of week run on past the week's end, so that the tracks' origins can be compared."""
    weeks = round((period_zero + track.origin_less_period_zero - origin) / WEEK_S)
    return period_zero - WEEK_S * weeks
