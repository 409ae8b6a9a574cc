"""What any satellite says for its whole system: ionosphere, time offsets and integrity."""

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.integrity_support import IntegritySupport, integrity_support_in
from gnss_icd.navigation.ionosphere import Klobuchar
from gnss_icd.navigation.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.time_offsets import TimeOffset, time_offsets_in
from gnss_icd.navigation.utc import UtcParameters
from gnss_icd.positioning.ranges import Satellite
from gnss_icd.reception.assistance import Assistance


class SystemModels:
    def __init__(self, assistance: Assistance) -> None:
        self._assistance = assistance
        self._ionospheres: dict[str, Klobuchar] = {}
        self._utc_fields: dict[str, Fields] = {}
        self._supports: dict[str, IntegritySupport] = {}
        self.grid = IonosphereGrid()
        self.navic_less_gps: TimeOffset | None = None

    def add(self, system: str, fields: Fields) -> None:
        if "alpha0" in fields:
            self._ionospheres[system] = Klobuchar.from_fields(fields)
        if "points" in fields:
            self.grid.add_region(fields)
        if "delta_t_ls" in fields:
            self._utc_fields[system] = fields
        if "gnss_offsets" in fields:
            self.navic_less_gps = time_offsets_in(fields).get("gps")
        for covered, support in integrity_support_in(fields).items():
            held = self._supports.get(covered)
            if not (held and held.since and support.since and held.since > support.since):
                self._supports[covered] = support

    def ionospheres(self, time: GpsTime) -> dict[str, Klobuchar]:
        return self._assistance.ionospheres(time) | self._ionospheres

    def utc(self, system: str, time: GpsTime) -> UtcParameters:
        """The other system's are off by nanoseconds, but know of a coming leap second."""
        fields = self._utc_fields.get(system) or next(iter(self._utc_fields.values()), None)
        return (
            UtcParameters.from_fields(fields, time.week) if fields else self._assistance.utc(time)
        )

    def integrity_support(self, satellite: Satellite, time: GpsTime) -> IntegritySupport:
        support = self._supports.get(satellite[0])
        if support and support.since and support.since <= time:
            return support if satellite[1] in (support.prns or ()) else IntegritySupport()
        return IntegritySupport()
