# SPDX-License-Identifier: GPL-3.0-or-later
"""What any satellite says for its whole system: ionosphere, time offsets and integrity."""

from collections.abc import Mapping

from gnss_icd.messages.facts import Fact, TimeOffsets
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.delays.ionosphere_grid import GridRegion, IonosphereGrid
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.systems import Satellite, reference_system
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.reception.assistance import Assistance

_DEFAULT_SUPPORT = IntegritySupport()


class SystemModels:
    def __init__(self, assistance: Assistance) -> None:
        self._assistance = assistance
        self._ionospheres: dict[str, IonosphereModel] = {}
        self._utcs: dict[str, UtcParameters] = {}
        self._offsets: dict[str, Mapping[str, TimeOffset]] = {}
        self._supports: dict[str, IntegritySupport] = {}
        self.grids: dict[str, IonosphereGrid] = {}

    def add(self, system: str, fact: Fact) -> None:
        """`system` is the sender's."""
        match fact:
            case IonosphereModel():
                # Of a system's two models, the better one stays.
                if fact.residual_share <= self._ionospheres.get(system, fact).residual_share:
                    self._ionospheres[system] = fact
            case GridRegion():
                self.grids.setdefault(system, IonosphereGrid()).add_region(fact)
            case UtcParameters():
                self._utcs[system] = fact
            case TimeOffsets():
                self._offsets[system] = {**self._offsets.get(system, {}), **fact.by_system}
            case IntegritySupport():
                held = self._supports.get(fact.system)
                if not (held and held.since and fact.since and held.since > fact.since):
                    self._supports[fact.system] = fact

    def ionospheres(self, time: GpsTime) -> dict[str, IonosphereModel]:
        return {**self._assistance.ionospheres(time), **self._ionospheres}

    def utc(self, system: str, time: GpsTime) -> UtcParameters:
        """Another system's parameters are off by nanoseconds, but know of a coming leap second."""
        utc = self._utcs.get(system) or next(iter(self._utcs.values()), None)
        return utc.near(time.week) if utc else self._assistance.utc(time)

    def knows_utc(self, time: GpsTime) -> bool:
        return bool(self._utcs) or self._assistance.knows_utc(time)

    def utc_to_save(self, time: GpsTime) -> UtcParameters | None:
        """Only parameters that satellites have sent, since a later run trusts the saved ones."""
        return self.utc(reference_system().name, time) if self._utcs else self._assistance.state.utc

    def time_offset(self, system: str, time: GpsTime) -> TimeOffset | None:
        """The system's time minus the reference system's."""
        sent = self._offsets.get(system, {}).get(reference_system().name)
        return sent or self._assistance.time_offset(system, time)

    def integrity_support(self, satellite: Satellite, time: GpsTime) -> IntegritySupport:
        support = self._supports.get(satellite.system)
        if support and support.since and support.since <= time:
            return support if satellite.prn in (support.prns or ()) else _DEFAULT_SUPPORT
        return _DEFAULT_SUPPORT
