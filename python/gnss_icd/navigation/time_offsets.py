"""Offsets between systems' times (IS-GPS-705J, 20.3.3.8.2; NavIC L1 SPS ICD, Appendix F.2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.messages.navic import FIRST_GPS_WEEK
from gnss_icd.navigation.gps_time import GpsTime

_NAMED_BY_GPS = {1: "galileo", 2: "glonass"}
_NAMED_BY_NAVIC = {0: "gps", 1: "galileo", 2: "glonass"}  # Table 27


@dataclass(frozen=True)
class TimeOffset:
    """The sender's system time less another's."""

    reference: GpsTime
    a0: float
    a1: float
    a2: float = 0.0

    def at(self, time: GpsTime) -> float:
        elapsed = time - self.reference
        return self.a0 + elapsed * (self.a1 + elapsed * self.a2)


def time_offsets_in(fields: Mapping[str, Any]) -> dict[str, TimeOffset]:
    """The usable ones of CNAV type 35, CNAV-2 page 2 or NavIC type 17, by the other system."""
    if "a0_ggto" in fields and fields["gnss_id"] in _NAMED_BY_GPS:
        reference = GpsTime(fields["wn_ggto"], fields["t_ggto"])
        terms = (fields[f"a{n}_ggto"] for n in range(3))
        return {_NAMED_BY_GPS[fields["gnss_id"]]: TimeOffset(reference, *terms)}
    return {
        _NAMED_BY_NAVIC[each["gnss_id"]]: TimeOffset(
            GpsTime(fields["wn_ot"] + FIRST_GPS_WEEK, fields["t_ot"]), each["a0"], each["a1"]
        )
        for each in fields.get("gnss_offsets", ())
        if each["valid"] and each["gnss_id"] in _NAMED_BY_NAVIC
    }
