# SPDX-License-Identifier: GPL-3.0-or-later
"""The one owner of the receiver's time: its clock, and how each input's samples lie against it."""

import collections
import statistics
from collections.abc import Sequence

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.path import TYPICAL_FLIGHT_S
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.reception.observables.band_time import BandTime, TimeState
from gnss_icd.reception.observables.tracks import Track
from gnss_icd.records import Break, Measurements, MessageRecord
from gnss_icd.signals.catalog import find_signal

LARGEST_BAND_OFFSET_S = 0.05
"""Over this time a Doppler carries a phase to a few millimetres, even in a car."""

_WEEK_MS = 1000 * WEEK_S
# The clock is stepped when its bias makes every flight time implausible.
_LARGEST_CLOCK_ERROR_S = 0.1
# A smaller offset may be the ionosphere or a filter's delay, and stays in the ranges.
_LEAST_BAND_OFFSET_S = 1e-6
# A second too many or too few draws the satellites' ranges hundreds of metres apart.
_SAME_SECOND_S, _LEAST_FOR_A_SECOND = 1e-7, 4


class Band(BandTime):
    offset_s = 0.0
    """How much later this input's samples were taken than the leading input's."""

    @property
    def is_usable(self) -> bool:
        return abs(self.offset_s) <= LARGEST_BAND_OFFSET_S


class ReceiverTime:
    """The clock is the time into the leading input, plus a whole number of milliseconds."""

    def __init__(self) -> None:
        self._bands: dict[float, Band] = collections.defaultdict(Band)
        self._messages: dict[str, list[MessageRecord]] = collections.defaultdict(list)
        self._timeless: dict[str, list[MessageRecord]] = collections.defaultdict(list)
        """Frames that fill whole seconds, but never say which."""
        self._breaks_t: dict[str, list[float]] = collections.defaultdict(list)
        self._leader: Band | None = None
        self._clock_ms: int | None = None
        self.stepped_ms = 0
        """The steps of the clock that the ranges have taken too."""

    def add_message(self, message: MessageRecord) -> None:
        if "tow" in message:
            self._messages[message["signal"]].append(message)
        elif message["valid"] and not MESSAGES[message["message"]].ephemeris:
            self._timeless[message["signal"]].append(message)

    def add_break(self, record: Break) -> None:
        """A break may be reported before the measurements that precede it."""
        self._breaks_t[record["signal"]].append(record["break_t"])

    def update(self, instant: Sequence[Measurements]) -> None:
        """Takes the measurements records of one instant."""
        for each in instant:
            breaks_t = self._breaks_t[each["signal"]]
            while breaks_t and breaks_t[0] <= each["t"]:
                self.band_of(each).add_break(breaks_t.pop(0))
        present = dict.fromkeys(map(self.band_of, instant))
        for band in sorted(present, key=lambda each: each is not self._leader):
            band.update(
                (find_signal(each["signal"]), each, self._take_messages(each))
                for each in instant
                if self.band_of(each) is band
            )
            band.offset_s += band.take_exact_jump_s()
        bands = (self._bands[center_hz] for center_hz in sorted(self._bands, reverse=True))
        if not (exact := [e for e in bands if e.state is TimeState.EXACT and e.timed_tracks()]):
            return
        if (leader := self._leader or exact[0]) in exact:
            self._lead(leader)
            for band in exact:
                if band is not leader:
                    _measure_offset(band, leader)
            # The highest band leads, as it does in the fix, unless the clock would have to jump.
            if exact[0] is not leader and exact[0].is_usable:
                self._lead(exact[0])

    def _take_messages(self, measurements: Measurements) -> list[MessageRecord]:
        name, leader = measurements["signal"], self._leader
        timeless = self._timeless.pop(name, [])
        if timeless and leader and leader.state is TimeState.EXACT:
            return _dated(timeless, measurements, leader)
        return self._messages.pop(name, [])

    def band_of(self, measurements: Measurements) -> Band:
        center_hz = measurements.get("center_hz") or find_signal(measurements["signal"]).carrier_hz
        return self._bands[center_hz]

    def tow(self, t: float) -> float | None:
        return None if self._clock_ms is None else (self._clock_ms / 1000 + t) % WEEK_S

    def flight_s(self, band: Band, track: Track) -> float | None:
        """The clock's time minus the transmit time, at the leading input's instant."""
        if self._clock_ms is None or not (band.is_usable and band.is_timed(track)):
            return None
        return band.flight_s(track, self._clock_ms) + band.offset_s * (1 + track.stretch)

    def _lead(self, leader: Band) -> None:
        """The clock follows the leader's jumps, so that its bias stays small."""
        self._leader, jump_s = leader, leader.offset_s
        if self._clock_ms is not None and jump_s:
            self._clock_ms = (self._clock_ms + round(1000 * jump_s)) % _WEEK_MS
            for band in self._bands.values():
                band.offset_s -= jump_s
        leader.offset_s, tracks = 0.0, leader.timed_tracks()
        flights_s = (self.flight_s(leader, each) for each in tracks)
        if not any(e and abs(e - TYPICAL_FLIGHT_S) <= _LARGEST_CLOCK_ERROR_S for e in flights_s):
            clock_ms = round(1000 * (leader.origin(tracks[0]) + TYPICAL_FLIGHT_S)) % _WEEK_MS
            if self._clock_ms is not None:
                self.stepped_ms += wrap(clock_ms - self._clock_ms, _WEEK_MS)
            self._clock_ms = clock_ms


def _measure_offset(band: Band, leader: Band) -> None:
    """Uses the satellites that both inputs hold. Without any, only a gross offset shows."""
    leading = {each.satellite: each for each in leader.timed_tracks()}
    tracks, least_s = band.timed_tracks(), _LEAST_BAND_OFFSET_S
    pairs = [(each, leading[each.satellite]) for each in tracks if each.satellite in leading]
    if not pairs:
        pairs, least_s = [(tracks[0], next(iter(leading.values())))], _LARGEST_CLOCK_ERROR_S
    offset_s = statistics.median_low(
        (
            float(wrap(band.origin(own) - leader.origin(other), WEEK_S))
            - (own.t - other.t) * own.stretch
        )
        / (1 + own.stretch)
        for own, other in pairs
    )
    if abs(offset_s - band.offset_s) > least_s:
        band.offset_s = offset_s
    if abs(band.offset_s) <= _LEAST_BAND_OFFSET_S:
        band.offset_s = 0.0


def _dated(
    messages: Sequence[MessageRecord], measurements: Measurements, leader: Band
) -> list[MessageRecord]:
    """By the same satellites in the leading input, unless the ranges show another second."""
    signal, t = find_signal(measurements["signal"]), measurements["t"]
    tracks = {each["track"]: Track(signal, t, each) for each in measurements["satellites"] or ()}
    leading = {each.satellite: each for each in leader.timed_tracks()}
    dated, offsets_s = list[MessageRecord](), {}
    for each in messages:
        if (own := tracks.get(each["track"])) and (other := leading.get(own.satellite)):
            period_zero = leader.origin(other) - own.origin_less_period_zero
            tow = round(end := period_zero + (each["period"] + 1) * signal.period_s)
            offset_s = float(tow - end) - (own.t - other.t) * own.stretch
            offsets_s[own.satellite] = offset_s / (1 + own.stretch)
            dated.append(each | {"tow": tow % WEEK_S})
    if len(offsets_s) < _LEAST_FOR_A_SECOND:
        return []
    middle_s = statistics.median(offsets_s.values())
    scatter_s = statistics.median(abs(each - middle_s) for each in offsets_s.values())
    return dated if scatter_s < _SAME_SECOND_S else []
