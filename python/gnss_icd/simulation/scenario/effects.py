"""What a scenario does to test a receiver. Times are seconds into the output."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from gnss_icd.navigation.systems import Satellite

FAULT_KINDS = ("clock", "unhealthy", "alert", "no-accuracy", "garbled", "default-data")


@dataclass(frozen=True, kw_only=True)
class Interval:
    """An interval of time, for some satellites."""

    start: float = 0.0
    end: float = math.inf
    prns: Sequence[int | Satellite] = ()
    """None listed means all."""
    system: str = ""

    def is_for(self, system: str, prn: int) -> bool:
        return self.system in ("", system) and (
            not self.prns or prn in self.prns or (system, prn) in self.prns
        )

    def is_on(self, seconds: float) -> bool:
        return self.start <= seconds < self.end


@dataclass(frozen=True, kw_only=True)
class Power(Interval):
    """C/N0 along straight lines between the times, and level before and after."""

    times: Sequence[float] = (0.0,)
    cn0: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class Echo(Interval):
    """The phase is against the direct signal at `start`, and turns as the delay changes."""

    delay_m: float
    level_db: float = -6.0
    phase_deg: float = 0.0
    rate_mps: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Fault(Interval):
    """A clock fault lengthens the range, in code and carrier, and the message does not show it."""

    kind: str = "clock"
    range_m: float = 0.0
    rate_mps: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Tone(Interval):
    frequency: float
    cn0: float


@dataclass(frozen=True, kw_only=True)
class Oscillator:
    """The oscillator drives the tuner and the sampling. Its bias is zero at the first sample."""

    ppm: float = 0.0
    ppm_per_s: float = 0.0

    def bias_s(self, seconds: float) -> float:
        return 1e-6 * seconds * (self.ppm + seconds * self.ppm_per_s / 2)

    def drift(self, seconds: float) -> float:
        return 1e-6 * (self.ppm + seconds * self.ppm_per_s)


@dataclass(frozen=True, kw_only=True)
class LeapSecond:
    date: datetime.date
    """The UTC day that it ends."""
    step: int = 1


_AnyInterval = TypeVar("_AnyInterval", bound=Interval)


def active(
    intervals: Sequence[_AnyInterval], system: str, prn: int, seconds: float
) -> Iterator[_AnyInterval]:
    return (each for each in intervals if each.is_for(system, prn) and each.is_on(seconds))


@dataclass(frozen=True)
class Effects:
    power: Sequence[Power] = ()
    outage: Sequence[Interval] = ()
    echo: Sequence[Echo] = ()
    fault: Sequence[Fault] = ()
    tone: Sequence[Tone] = ()
    oscillator: Oscillator = Oscillator()
    leap_second: LeapSecond | None = None

    def edges_s(self) -> list[float]:
        """The times at which something changes at once."""
        intervals = (*self.power, *self.outage, *self.echo, *self.fault, *self.tone)
        edges = {edge for each in intervals for edge in (each.start, each.end)}
        edges.update(time for each in self.power for time in each.times)
        return sorted(edge for edge in edges if math.isfinite(edge))

    def has_ramps(self) -> bool:
        return any(len(each.times) > 1 for each in self.power)

    def cn0_dbhz(self, system: str, prn: int, seconds: float, usual_dbhz: float) -> float:
        """The last entry that applies counts."""
        for each in reversed(list(active(self.power, system, prn, seconds))):
            return float(np.interp(seconds, each.times, each.cn0))
        return usual_dbhz

    def is_blocked(self, system: str, prn: int, seconds: float) -> bool:
        return any(active(self.outage, system, prn, seconds))

    def peak_power(self, system: str, prn: int, usual_dbhz: float) -> float:
        """The largest power of a satellite with its echoes, relative to the usual power."""
        cn0s = [max(each.cn0) for each in self.power if each.is_for(system, prn)]
        echoes = sum(10 ** (e.level_db / 20) for e in self.echo if e.is_for(system, prn))
        return float(10 ** ((max([usual_dbhz, *cn0s]) - usual_dbhz) / 10) * (1 + echoes) ** 2)
