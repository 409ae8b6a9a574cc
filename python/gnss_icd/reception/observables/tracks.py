# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel's measurement as a transmit time, and its prediction across a gap."""

import functools
from fractions import Fraction
from typing import NamedTuple

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import Measured, MessageRecord
from gnss_icd.signals.description import Signal


class TrackKey(NamedTuple):
    signal: str
    prn: int
    track: int


def period_zero_in(message: MessageRecord, signal: Signal) -> Fraction:
    """When the track's period 0 was sent by this message's time of week, on its system's scale."""
    sent: Fraction = message["tow"] - (message["period"] + 1) * signal.period_s
    return sent


class Track:
    """A satellite of a `measurements` record.

    Its origin is the transmit time, on the GPS scale, minus the time into the input.
    """

    def __init__(self, signal: Signal, t: float, measured: Measured) -> None:
        signal = signal.of(measured["prn"])
        self.signal, self.t, self.measured = signal, t, measured
        self.key = TrackKey(signal.name, measured["prn"], measured["track"])
        self.channel = signal.name, measured["prn"]
        self.satellite = signal.system, measured["prn"]
        self.cn0_dbhz: float = measured["cn0_dbhz"]
        self.stretch: float = measured["doppler_hz"] / signal.carrier_hz

    @functools.cached_property
    def origin_less_period_zero(self) -> Fraction:
        signal, measured = self.signal, self.measured
        periods: Fraction = measured["period"] + Fraction(measured["period_fraction"])
        return periods * signal.period_s - Fraction(self.t) + SYSTEMS[signal.system].behind_gps_s

    def flight_s(self, clock_ms: int, period_zero: Fraction | int) -> float:
        """A clock less the origin, within a week. It is exact like a fraction, and far faster."""
        signal, measured = self.signal, self.measured
        ticks, per_s = clock_ms, 1000
        for times, seconds in (
            (-1, period_zero),
            (-1, SYSTEMS[signal.system].behind_gps_s),
            (-measured["period"], signal.period_s),
            (1, self.t),
        ):
            above, below = seconds.as_integer_ratio()
            ticks, per_s = ticks * below + times * above * per_s, per_s * below
        half = WEEK_S // 2 * per_s
        whole_s = ((ticks + half) % (2 * half) - half) / per_s
        return whole_s - measured["period_fraction"] * signal.float_period_s

    def is_in_sync_with(self, period_zero: Fraction) -> bool:
        """Whether its symbols or its overlay begin where that time says, if it has found them."""
        if (first := self.measured.get("sync_period")) is None:
            return True
        signal = self.signal
        (a, b), (c, d) = period_zero.as_integer_ratio(), signal.period_s.as_integer_ratio()
        above, below = signal.sync_cycle_s.as_integer_ratio()
        return not (a * d + first * c * b) * below % (above * b * d)

    def timed_since_t(self, message: MessageRecord) -> float:
        """A drop after this instant makes the message's time wrong for the rest of the track.

        A channel code mends a frame whose end was cut off, which then has the time of its start.
        Only an overlay code as long as the frame shows that its end is in place too.
        """
        signal = self.signal
        described = MESSAGES[signal.message]
        frame_s = described.timed_frames * described.symbols * signal.symbol_s
        periods: int = self.measured["period"] - message["period"]
        return self.t - float(periods * signal.period_s + frame_s * (signal.sync_cycle_s < frame_s))


class Sighting(NamedTuple):
    """A track whose origin was known."""

    track: Track
    period_zero: Fraction
    t: float

    @property
    def origin(self) -> Fraction:
        return self.period_zero + self.track.origin_less_period_zero

    def origin_for(self, later: Track) -> Fraction:
        """By the mean of the two Dopplers, if no sample was lost in between."""
        return self.origin + Fraction((later.t - self.t) * self.mean_stretch(later))

    def mean_stretch(self, later: Track) -> float:
        return (self.track.stretch + later.stretch) / 2

    def after_jump(self, jump: Fraction) -> "Sighting":
        """As it would have been recorded if the dropped samples had been missing before it."""
        return Sighting(self.track, self.period_zero + jump, self.t - float(jump))
