# SPDX-License-Identifier: GPL-3.0-or-later
"""The Integrity Support Message (IS-GPS-705J, 20.3.3.10; IS-GPS-800J, 3.5.4.7)."""

from dataclasses import dataclass

from gnss_icd.navigation.time.gps_time import GpsTime


@dataclass(frozen=True)
class IntegritySupport:
    """The defaults are what the GPS SPS Performance Standard commits to, and a usual bias."""

    satellite_fault: float = 1e-5
    constellation_fault: float = 1e-8
    bias_m: float = 0.75
    bias_over_ura: float = 0.0
    prns: frozenset[int] | None = None
    """The PRNs that the message covers. None marks the defaults."""
    since: GpsTime | None = None
    system: str = ""
    """The system that the message is about."""
