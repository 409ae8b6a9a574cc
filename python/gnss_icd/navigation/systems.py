# SPDX-License-Identifier: GPL-3.0-or-later
"""The constants of each system, and the key of a satellite."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gnss_icd.navigation.constants import EARTH_GM, EARTH_ROTATION, RELATIVITY_F
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.records import SatelliteKeys
from gnss_icd.registry import Registry
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_of
from gnss_icd.signals.description import Signal


class Code(NamedTuple):
    carrier_hz: float
    isc: str | None
    """The name of its inter-signal correction. Without one, T_GD says all."""
    reference_hz: float = L1_HZ
    """The carrier whose group delay is T_GD."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SystemConstants:
    name: str
    title: str
    """As people write it."""
    letter: str
    """In RINEX, and in the names of its satellites."""
    prns: range
    first_number: int = 1
    """Of its first PRN, in the names of its satellites."""
    guest_of: str | None = None
    """Another system whose signals, list of PRNs and time scale it uses."""
    guest_signals: Sequence[str] = ()
    """The names of the host's signals that it sends."""

    first_gps_week: int = 0
    """The GPS week in which its week 0 lies."""
    behind_gps_s: int = 0
    """The whole seconds by which its time scale lags GPS time."""
    gm: float = EARTH_GM
    earth_rotation: float = EARTH_ROTATION
    relativity_f: float = RELATIVITY_F

    reference_hz: float = L1_HZ
    """The carrier whose group delay is T_GD."""
    codes: Mapping[str, Code] = field(default_factory=dict)
    """The codes whose group delays are broadcast, by the names that `algorithms` takes."""
    augments: str | None = None
    """Another system, whose errors its messages correct."""
    is_corrected: bool = False
    """Whether some message corrects its errors, so that a scenario may plant them."""

    ionosphere: Callable[[Sequence[float]], IonosphereModel] | None = None
    """Makes its broadcast model from the terms that RINEX and the receiver state hold."""
    rinex_ionosphere: Mapping[str, int] = field(default_factory=dict)
    """The labels of that model's lines in a RINEX header, and the count of terms on each."""
    rinex_offsets_version: int = 3
    """The first that has a place for its time offsets."""
    rinex_time: str = ""
    """The two letters for its time scale in RINEX: GP for GPUT."""
    rinex_alignments: Mapping[str, float] = field(default_factory=dict)
    """By code, where Table A23 of RINEX 3.05 differs from the signal's own phases."""
    rinex_utc: str = ""
    """RINEX 4's name for the UTC that it broadcasts."""
    fastest_range_rate_mps: float = 1000.0
    """Of any of its satellites, seen from the ground."""
    nmea_talker: str = "GN"
    nmea_id: int = 0
    """The system ID of NMEA 0183, version 4.11."""
    nmea_offset: int = 0
    """What NMEA adds to the number of a satellite."""
    sigma_factor: float = 1.0
    """By which its ranges are worse than its messages say."""
    offset_prns: range = range(0)
    """Those whose ranges are off the rest of their time scale's by a metre or two, in common."""
    has_channels: bool = False
    """Whether its satellites have their own carriers."""

    @property
    def host(self) -> str:
        return self.guest_of or self.name

    @property
    def prn_offset(self) -> int:
        """What is taken off a PRN in its satellite's name."""
        return self.prns[0] - self.first_number

    def alignment_cycles(self, signal: Signal) -> float:
        """What RINEX and RTCM add to the tracked component's phase."""
        lead = (signal.components[0].phase_deg - signal.reference_phase_deg) / 360
        return self.rinex_alignments.get(next(iter(signal.rinex_codes), ""), lead)

    def sends(self, signal: Signal) -> bool:
        if self.guest_of:
            return signal.name in self.guest_signals
        return signal.system == self.name and signal.prns[0] in self.prns


SYSTEMS = Registry[SystemConstants]("system")


class Satellite(NamedTuple):
    """The one key for a satellite. As text it is RINEX's name, such as G05 or J01."""

    system: str
    prn: int

    @staticmethod
    @SYSTEMS.cached
    def of(host: str, prn: int) -> "Satellite":
        """From a PRN of the host's signals."""
        return Satellite(system_of(host, prn).name, prn)

    @property
    def number(self) -> int:
        return self.prn - SYSTEMS[self.system].prn_offset

    def __str__(self) -> str:
        system = SYSTEMS[self.system]
        if system.has_channels and self.prn in CHANNEL_PRNS:
            return f"{system.letter}{channel_of(self.prn):+d}"
        return f"{system.letter}{self.number:02}"


@SYSTEMS.cached
def system_of(host: str, prn: int) -> SystemConstants:
    """A PRN that no guest claims is the host's."""
    guests = (each for each in SYSTEMS.values() if each.guest_of == host and prn in each.prns)
    return next(guests, SYSTEMS[host])


@SYSTEMS.cached
def _name_of(host: str, prn: int) -> str:
    return str(Satellite.of(host, prn))


@SYSTEMS.cached
def system_with_letter(letter: str) -> SystemConstants | None:
    return next((each for each in SYSTEMS.values() if each.letter == letter), None)


def reference_system() -> SystemConstants:
    """The first in the list. A file that names no system is taken to be of this one."""
    return next(iter(SYSTEMS.values()))


def satellite_keys(host: str, prn: int, channel: int | None = None) -> SatelliteKeys:
    """How a record names its satellite."""
    keys: SatelliteKeys = {"prn": prn, "satellite": _name_of(host, prn)}
    if prn in CHANNEL_PRNS and SYSTEMS[host].has_channels:
        channel = channel_of(prn)
    return keys if channel is None else {**keys, "channel": channel}
