# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of one signal of one satellite, apart from what is measured of it."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.orbits.accuracy import Accuracy
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.signals.description import Signal

ENOUGH_FOR_A_FIX = 4

Channel = tuple[str, int]
"""A signal's name and a PRN."""


class NoSolutionError(Exception):
    """The ranges give no position that can be trusted; the message says why."""


class Clock(NamedTuple):
    """A receiver clock bias. Each system has its own time, and each band its own delay.

    They sort by the list of systems, and within a system from the highest carrier down.
    """

    rank: int
    negated_hz: float

    @property
    def system(self) -> str:
        return _system_names()[self.rank]


class Correction(NamedTuple):
    """What an augmentation system adds to the position and the clock of one data set."""

    provider: Satellite
    ephemeris: Ephemeris
    position_m: tuple[float, ...]
    clock_m: float
    accuracy: Accuracy


class Precise(NamedTuple):
    """As `PreciseLink` in tables.h, for the span in which it was made."""

    terms: Vector
    clock_m: Vector | float
    offset_m: Sequence[float]
    code_delay_m: float
    phase_delay_m: float
    code_sigma_m: float
    orbit_sigma_m: float
    clock_sigma_m: float
    step_sigma_m: float
    sender_m: Sequence[float] | float = 0.0
    sender_pattern_m: Sequence[float] | float = 0.0
    receiver_m: Sequence[float] | float = 0.0
    receiver_pattern_m: Sequence[float] | float = 0.0
    phase_issue: int = 0
    phase_drifts: bool = False
    is_integer: bool = False


class Link(NamedTuple):
    signal: Signal
    ephemeris: Ephemeris
    group_delay_s: float
    delay_sigma_m: float = 0.0
    """The standard deviation of the group delays that have not been received."""
    accuracy: Accuracy | None = None
    """The UDRA of differential corrections, which replaces the ephemeris's URA."""
    correction: Correction | None = None
    deviation_m: float = 0.0
    """What a correction takes off the pseudorange."""
    precise: Precise | None = None
    """For the second stage alone, so that the first can take over when it lapses."""

    @property
    def channel(self) -> Channel:
        return self.signal.name, self.ephemeris.prn

    @property
    def carrier_hz(self) -> float:
        """The satellite's own, where the signal's stands for the band."""
        steps = self.ephemeris.frequency_channel or 0
        return self.signal.carrier_hz + steps * self.signal.channel_step_hz

    @property
    def satellite(self) -> Satellite:
        return self.ephemeris.satellite

    @property
    def clock(self) -> Clock:
        # A corrected clock is on the time scale of the system that corrects it.
        system = self.correction.provider.system if self.correction else self.ephemeris.time_system
        return _clock(system, self.signal.carrier_hz)


@SYSTEMS.cached
def _system_names() -> list[str]:
    return [*SYSTEMS]


@functools.cache
def _clock(system: str, carrier_hz: float) -> Clock:
    return Clock(_system_names().index(system), -carrier_hz)
