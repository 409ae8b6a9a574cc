# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scenario does to test a receiver. Times are seconds into the output."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.navigation.systems import Satellite
from gnss_icd.options import Option, option, options_of
from gnss_icd.simulation.scenario.oscillator import Oscillator

INTERFERENCE_KINDS = ("wideband", "swept", "pulsed")
_FROM_ZERO, _L_BAND_HZ = (0, 1e12), (1e9, 2e9)
# Degrees of elevation, and dB. The patch is a made-up but typical one, on a small ground plane.
PATTERNS = {
    "isotropic": ((0.0,), (0.0,)),
    "patch": (
        (-30.0, 0.0, 10.0, 30.0, 50.0, 70.0, 90.0),
        (-20.0, -9.0, -7.0, -3.5, -1.5, -0.4, 0.0),
    ),
}


@dataclass(frozen=True, kw_only=True)
class Period:
    start: float = option(0.0, span=_FROM_ZERO)
    end: float = option(math.inf, span=_FROM_ZERO)

    def is_on(self, seconds: float) -> bool:
        return self.start <= seconds < self.end


@dataclass(frozen=True, kw_only=True)
class Interval(Period):
    """A time span that applies to some satellites."""

    prns: Sequence[int | Satellite] = option(())
    """An empty list means all satellites."""
    system: str = option("")

    def is_for(self, system: str, prn: int) -> bool:
        return self.system in ("", system) and (
            not self.prns or prn in self.prns or (system, prn) in self.prns
        )


@dataclass(frozen=True, kw_only=True)
class Power(Interval):
    """C/N0, interpolated linearly between the times, and constant before and after."""

    times: Sequence[float] = option((0.0,), span=_FROM_ZERO)
    cn0: Sequence[float] = option(span=(0, 120))


@dataclass(frozen=True, kw_only=True)
class Echo(Interval):
    """The phase is against the direct signal at `start`, and turns as the delay changes."""

    delay_m: float = option(span=(0, 1e6))
    level_db: float = option(-6.0, span=(-100, 20))
    phase_deg: float = option(0.0, span=(-360, 360))
    rate_mps: float = option(0.0, span=(-1e3, 1e3))
    direct: bool = option(True)
    """Whether the direct signal arrives too."""


@dataclass(frozen=True, kw_only=True)
class Mask(Interval):
    """Hides what lies below `elevation`, clockwise from the first azimuth to the second."""

    azimuths: Sequence[float] = option((0.0, 360.0), span=(-360, 360))
    elevation: float = option(90.0, span=(-90, 90))


@dataclass(frozen=True, kw_only=True)
class Reflectors(Period):
    loss_db: float | None = option(None, span=(0, 100))
    """Of every reflection. By default it follows the angle of incidence."""


@dataclass(frozen=True, kw_only=True)
class Street(Reflectors):
    """Two endless walls, which turn with the antenna's course."""

    heading_deg: float = option(0.0, span=(-360, 360))
    """Until the antenna moves."""
    width_m: float = option(span=(0.1, 1e4))
    height_m: float = option(span=(0, 2e3))
    """Above the antenna."""
    offset_m: float = option(0.0, span=(-1e4, 1e4))
    """Of the antenna, to the right of the middle."""


@dataclass(frozen=True, kw_only=True)
class Buildings(Reflectors):
    file: str = option(kind="input")
    height_m: float = option(0.0, span=(0.1, 2e3))
    """Of those that have none."""
    ground_m: float | None = option(None, span=(-2e3, 1e4))
    """Above the ellipsoid. By default the ground lies `antenna_m` below the antenna."""
    antenna_m: float = option(1.5, span=(0, 2e3))


@dataclass(frozen=True, kw_only=True)
class FieldChange(Interval):
    """Values for the fields of the frames that begin in this time."""

    message: str = option()
    set: Mapping[str, Any] = option()
    where: Mapping[str, Any] | None = option(None)
    """Only frames that have these values are changed."""


@dataclass(frozen=True, kw_only=True)
class Fault(Interval):
    """A clock fault lengthens the range, in code and carrier, and the message does not show it."""

    kind: str = option(
        "clock", choices=("clock", "unhealthy", "alert", "no-accuracy", "garbled", "default-data")
    )
    range_m: float = option(0.0, span=(-1e7, 1e7))
    rate_mps: float = option(0.0, span=(-1e3, 1e3))


@dataclass(frozen=True, kw_only=True)
class Tone(Period):
    frequency: float = option(span=_L_BAND_HZ)
    cn0: float = option(span=(0, 160))


@dataclass(frozen=True, kw_only=True)
class Interference(Period):
    """For tests of a receiver, through files and loopback only."""

    kind: str = option(choices=INTERFERENCE_KINDS)
    cn0: float = option(85.0, span=(0, 160))
    """While it is on, and before the band's limit."""
    frequency: float = option(0.0, span=_L_BAND_HZ)
    """The centre frequency; zero means the signals' carrier."""
    bandwidth: float = option(0.0, span=(1e3, 1e9))
    """Of the noise or of the sweep; zero is the whole band."""
    period_s: float = option(1e-3, span=(1e-6, 1e3))
    width_s: float = option(1e-4, span=(1e-7, 1e3))
    """Of a pulse."""


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """The gain, interpolated linearly between the elevations, which overrule the pattern."""

    pattern: str = option(
        "isotropic",
        help="power follows elevation, and --cn0 is that from the zenith",
        choices=[*PATTERNS],
        flag="antenna",
    )
    elevations: Sequence[float] = option((), span=(-90, 90))
    gains_db: Sequence[float] = option((), span=(-100, 30))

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
    bandwidth: float = option(
        0.0,
        help="of the front end's Butterworth filter, between its 3 dB points",
        span=(1e5, 1e9),
        unit="Hz",
    )
    order: int = option(5, choices=range(1, 11))
    bits: int = option(0, help="of a quantizer behind an AGC", choices=(1, 2, 4))
    """Zero leaves the rounding to the sample format."""
    agc_s: float = option(0.01, span=(1e-3, 100))


@dataclass(frozen=True, kw_only=True)
class LeapSecond:
    date: datetime.date = option()
    """The UTC day at whose end the leap second is inserted."""
    step: int = option(1, choices=(1, -1))


REPEATED = {
    "power": Power,
    "outage": Interval,
    "echo": Echo,
    "fault": Fault,
    "tone": Tone,
    "interference": Interference,
    "mask": Mask,
    "fields": FieldChange,
}
SINGLE = {
    "oscillator": Oscillator,
    "antenna": Antenna,
    "front_end": FrontEnd,
    "broadcast_errors": BroadcastErrors,
    "leap_second": LeapSecond,
    "street": Street,
    "buildings": Buildings,
}
"""The tables of a scenario. An option of theirs that has a help is also a flag of `simulate`."""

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
    mask: Sequence[Mask] = ()
    fields: Sequence[FieldChange] = ()
    street: Street | None = None
    buildings: Buildings | None = None

    @property
    def reflectors(self) -> Street | Buildings | None:
        return self.street or self.buildings

    def edges_s(self) -> list[float]:
        """The times at which an effect begins or ends."""
        intervals = [*self.power, *self.outage, *self.echo, *self.fault, *self.tone, *self.mask]
        intervals += [self.reflectors] if self.reflectors else []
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
        echoes += 1 if self.reflectors else 0
        gain_db = self.antenna.highest_db if self.antenna else 0.0
        return float(
            10 ** ((max([usual_dbhz, *cn0s]) + gain_db - usual_dbhz) / 10) * (1 + echoes) ** 2
        )


def flagged_options() -> Iterator[tuple[str, Option]]:
    """The options that are flags of `simulate`, with their tables."""
    return ((name, e) for name, kind in SINGLE.items() for e in options_of(kind) if e.help)
