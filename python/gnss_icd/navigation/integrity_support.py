"""The Integrity Support Message (IS-GPS-705J, 20.3.3.10; IS-GPS-800J, 3.5.4.7)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.messages.civil_parts import ISM_PRNS
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.systems import SYSTEMS

_SYSTEMS = {each.ism_id: each for each in SYSTEMS.values()}
_USABLE_LEVELS = (2, 3, 4)


@dataclass(frozen=True)
class IntegritySupport:
    """The defaults are what the GPS SPS Performance Standard commits to, and a usual bias."""

    satellite_fault: float = 1e-5
    constellation_fault: float = 1e-8
    bias_m: float = 0.75
    bias_over_ura: float = 0.0
    prns: frozenset[int] | None = None
    """Those that a message vouches for. None marks the defaults."""
    since: GpsTime | None = None


def integrity_support_in(fields: Mapping[str, Any]) -> dict[str, IntegritySupport]:
    """By system; empty unless the fields are those of a usable message."""
    if "r_sat" not in fields or (system := _SYSTEMS.get(fields["gnss_id"])) is None:
        return {}
    if fields["service_level"] not in _USABLE_LEVELS or None in (
        fields["r_sat"],
        fields["p_const"],
    ):
        return {}
    first = system.first_ism_prn - ISM_PRNS[0]
    support = IntegritySupport(
        satellite_fault=fields["r_sat"] * fields["mfd"],
        constellation_fault=fields["p_const"],
        bias_m=fields["b_nom"],
        bias_over_ura=fields["gamma_nom"],
        prns=frozenset(first + n for n, on in zip(ISM_PRNS, fields["mask"], strict=True) if on),
        since=GpsTime(fields["wn_ism"], fields["tow_ism"]),
    )
    return {system.name: support}
