# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's orbit and clock from one broadcast data set."""

import dataclasses
import functools
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeVar

from gnss_icd.datatypes import Values, Vector
from gnss_icd.navigation.orbits.accuracy import NO_PREDICTION, Accuracy, ura
from gnss_icd.navigation.systems import SYSTEMS, Satellite, system_of
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime, wrap
from gnss_icd.registry import Registry
from gnss_icd.signals.description import Signal

_ROUGH_LIFE_S = 4 * WEEK_S

AnyEphemeris = TypeVar("AnyEphemeris", bound="Ephemeris")


class SatelliteState(NamedTuple):
    """In the Earth-fixed frame. The clock includes relativity but not the group delay."""

    position_m: Vector
    velocity_mps: Vector
    clock_s: float
    clock_drift: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ephemeris(ABC):
    """What all messages' data sets hold, by the documents' symbols, in SI units and radians."""

    message: ClassVar[str]
    host: ClassVar[str]
    """The system that defines the message, and on whose time scale `t_oe` and `t_oc` are."""
    late_fields: ClassVar[tuple[str, ...]] = ()
    """The terms that may arrive after the rest, without making the data set a new one."""
    unhealthy: ClassVar[int] = 1
    """The `health` of a satellite that must not be used at all."""
    no_accuracy: ClassVar[int] = 15
    """The `ura_index` that promises no accuracy."""

    prn: int
    week: int
    """The full week of `t_oe`, as a GPS week number whatever the system."""
    t_oe: int
    t_oc: int
    af0: float
    af1: float
    af2: float
    t_gd: float | None = None
    ura_index: int = 0
    health: int = 0
    fit_interval_s: int = 4 * 3600

    @classmethod
    def from_fields(cls: type[AnyEphemeris], fields: Mapping[str, Any]) -> AnyEphemeris:
        """Ignores the keys that are not its own."""
        return cls(**{name: fields[name] for name in _names(cls) if name in fields})

    # These three serve all subclasses, which would take 10 ms of every start to generate their own.
    def __eq__(self, other: object) -> bool:
        terms = _terms(type(self), True)
        return type(other) is type(self) and terms(self) == terms(other)

    def __hash__(self) -> int:
        return hash((self.prn, self.t_oe, self.af0))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(**{self.to_fields()})"

    def to_fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _names(type(self))}

    @property
    def system(self) -> str:
        return system_of(self.time_system, self.prn).name

    @property
    def time_system(self) -> str:
        return self.host

    @cached_property
    def satellite(self) -> Satellite:
        return Satellite(self.system, self.prn)

    def to_record(self) -> Values:
        """The keys of an ephemeris record that describe the data set."""
        return {"message": self.message, "satellite": str(self.satellite), **self.to_fields()}

    def is_same_set(self, other: "Ephemeris | None") -> bool:
        terms = _terms(type(self), False)
        return type(other) is type(self) and terms(self) == terms(other)

    def delays(self) -> dict[str, float]:
        """T_GD and the inter-signal corrections, as far as they are known."""
        return self._delays.copy()

    @cached_property
    def _delays(self) -> dict[str, float]:
        names = (name for name in vars(self) if name == "t_gd" or name.startswith("isc_"))
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def is_flagged(self) -> bool:
        """Whether its health tells of a fault, on any signal."""
        return bool(self.health)

    def is_healthy(self, signal: Signal) -> bool:
        return not self.health

    def is_pre_operational(self, signal: Signal) -> bool:
        """Whether the signal is flagged only because its service has not been declared yet."""
        return False

    def health_text(self, signal: Signal) -> str:
        """Why the signal is left out, if it is not healthy."""
        return "it is flagged unhealthy"

    def accuracy(self, time: GpsTime, elevation: float) -> Accuracy:
        return ura(self.ura_index)

    def is_marginal(self) -> bool:
        """Whether its URA warns against its use."""
        return self.ura_index in NO_PREDICTION

    @cached_property
    def reference_time(self) -> GpsTime:
        """`t_oe` in GPS time. The methods take their times in GPS time too."""
        return GpsTime(self.week, self.t_oe) + SYSTEMS[self.time_system].behind_gps_s

    @cached_property
    def fit_start(self) -> GpsTime:
        return self.reference_time + -self.fit_interval_s / 2

    def covers(self, time: GpsTime) -> bool:
        # A set is sent from the start of its fit interval, and t_oe may be 16 s off the hour.
        return -60 <= time - self.fit_start <= self.fit_interval_s + 60

    def roughly_covers(self, time: GpsTime) -> bool:
        """Well enough to say whether the satellite is in view, and at about what Doppler."""
        return abs(time - self.reference_time) <= _ROUGH_LIFE_S

    @property
    def frequency_channel(self) -> int | None:
        """Of a satellite that has its own carrier."""
        return None

    @abstractmethod
    def is_orbit(self) -> bool:
        """Whether the terms describe a closed orbit that stays above the ground."""

    @abstractmethod
    def states(self, time: GpsTime, later_s: Sequence[float]) -> Vector:
        """For each of the instants: x, y, z and the clock, and then their rates."""

    def state(self, time: GpsTime) -> SatelliteState:
        own = self.states(time, (0.0,))
        return SatelliteState(own[0, 0, :3], own[0, 1, :3], own.item(3), own.item(7))

    def clock_polynomial_s(self, time: GpsTime) -> float:
        """The clock's offset without relativity."""
        tc = self._since_t_oc(time)
        return self.af0 + tc * (self.af1 + tc * self.af2)

    def _since_t_oc(self, time: GpsTime) -> float:
        return (time.week - self.week) * WEEK_S + (time.tow - self._t_oc_in_week)

    @cached_property
    def _t_oc_in_week(self) -> int:
        """In GPS time, from the start of the week of `t_oe`."""
        t_oc = self.t_oe - wrap(self.t_oe - self.t_oc, WEEK_S)
        return t_oc + SYSTEMS[self.time_system].behind_gps_s


EPHEMERIS_KINDS = Registry[type[Ephemeris]]("message")


@functools.cache
def _names(kind: Any) -> list[str]:
    return [each.name for each in dataclasses.fields(kind)]


@functools.cache
def _terms(kind: Any, with_late: bool) -> Callable[[Any], Any]:
    return operator.attrgetter(*(e for e in _names(kind) if with_late or e not in kind.late_fields))
