# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel's measurement as a transmit time, and its prediction across a gap."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import SYSTEMS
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
        periods = measured["period"] + Fraction(measured["period_fraction"])
        self.origin_less_period_zero: Fraction = (
            periods * signal.period_s - Fraction(t) + SYSTEMS[signal.system].behind_gps_s
        )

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


@dataclass(frozen=True)
class Sighting:
    """A track whose origin was known."""

    track: Track
    origin: Fraction
    t: float

    def origin_for(self, later: Track) -> Fraction:
        """By the mean of the two Dopplers, if no sample was lost in between."""
        return self.origin + Fraction((later.t - self.t) * self.mean_stretch(later))

    def mean_stretch(self, later: Track) -> float:
        return (self.track.stretch + later.stretch) / 2

    def after_jump(self, jump: Fraction) -> "Sighting":
        """As it would have been recorded if the dropped samples had been missing before it."""
        return Sighting(self.track, self.origin + jump, self.t - float(jump))
