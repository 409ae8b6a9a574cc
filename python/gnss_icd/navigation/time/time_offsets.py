# SPDX-License-Identifier: GPL-3.0-or-later
"""Offsets between systems' times (IS-GPS-705J, 20.3.3.8.2; NavIC L1 SPS ICD, Appendix F.2)."""

from typing import NamedTuple

from gnss_icd.navigation.time.gps_time import GpsTime


class TimeOffset(NamedTuple):
    """The sender's system time less another's."""

    reference: GpsTime
    a0: float
    a1: float
    a2: float = 0.0

    def at(self, time: GpsTime) -> float:
        elapsed = time - self.reference
        return self.a0 + elapsed * (self.a1 + elapsed * self.a2)
