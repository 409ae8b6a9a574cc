# SPDX-License-Identifier: GPL-3.0-or-later
"""What a message says, as types that the receiver understands without knowing the message."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.delays.ionosphere_grid import GridRegion
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters


@dataclass(frozen=True)
class BroadcastWeek:
    week: int
    """On the sender's time scale, modulo 1024 or more."""


@dataclass(frozen=True)
class GroupDelays:
    """The sender's own T_GD and inter-signal corrections."""

    seconds: Mapping[str, float]


class TimeOffsets(NamedTuple):
    """The sender's system time minus that of each other system, without whole seconds."""

    by_system: Mapping[str, TimeOffset]


Fact = (
    Almanac
    | BroadcastWeek
    | GridRegion
    | GroupDelays
    | IntegritySupport
    | IonosphereModel
    | TimeOffsets
    | UtcParameters
)
