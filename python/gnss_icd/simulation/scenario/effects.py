"""What a scenario does to test a receiver. Times are seconds into the output."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from gnss_icd.navigation.systems import Satellite
from gnss_icd.simulation.scenario.broadcast_errors import BroadcastErrors
from gnss_icd.simulation.scenario.oscillator import Oscillator

FAULT_KINDS = ("clock", "unhealthy", "alert", "no-accuracy", "garbled", "default-data")
INTERFERENCE_KINDS = ("wideband", "swept", "pulsed")
BITS = (1, 2, 4)
# Degrees of elevation, and dB. The patch is a made-up but typical one, on a small ground plane.
PATTERNS = {
    "isotropic": ((0.0,), (0.0,)),
    "patch": (
        (-30.0, 0.0, 10.0, 30.0, 50.0, 70.0, 90.0),
        (-20.0, -9.0, -7.0, -3.5, -1.5, -0.4, 0.0),
    ),
}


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
class Interference(Interval):
    """For tests of a receiver, through files and loopback only."""

    kind: str
    cn0: float = 85.0
    """While it is on, and before the band's limit."""
    frequency: float = 0.0
    """Its middle; zero is that of the signals."""
    bandwidth: float = 0.0
    """Of the noise or of the sweep; zero is the whole band."""
    period_s: float = 1e-3
    width_s: float = 1e-4
    """Of a pulse."""


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """The gain along straight lines between the elevations, which overrule the pattern."""

    pattern: str = "isotropic"
    elevations: Sequence[float] = ()
    gains_db: Sequence[float] = ()

    @property
    def _table(self) -> tuple[Sequence[float], Sequence[float]]:
        return (self.elevations, self.gains_db) if self.elevations else PATTERNS[self.pattern]

    @property
    def highest_db(self) -> float:
        return max(self._table[1])

    def gain_db(self, elevation: float, range_m: float, radius_m: float) -> float:
        """With the free-space loss beyond that from the zenith. `radius_m` is the antenna's own."""
        orbit_m = math.sqrt(radius_m**2 + range_m**2 + 2 * radius_m * range_m * math.sin(elevation))
        loss_db = 20 * math.log10(range_m / max(abs(orbit_m - radius_m), 1.0))
        return float(np.interp(math.degrees(elevation), *self._table)) - loss_db


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    bandwidth: float = 0.0
    """Between the 3 dB points of a Butterworth filter; zero is none."""
    order: int = 5
    bits: int = 0
    """Zero leaves the rounding to the sample format."""
    agc_s: float = 0.01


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
    oscillator: Oscillator = field(default_factory=Oscillator)
    leap_second: LeapSecond | None = None
    interference: Sequence[Interference] = ()
    antenna: Antenna | None = None
    front_end: FrontEnd | None = None
    broadcast_errors: BroadcastErrors | None = None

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
        gain_db = self.antenna.highest_db if self.antenna else 0.0
        return float(
            10 ** ((max([usual_dbhz, *cn0s]) + gain_db - usual_dbhz) / 10) * (1 + echoes) ** 2
        )
