# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts one satellite's messages together into data sets, never mixing two."""

from abc import ABC, abstractmethod

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime, wrap
from gnss_icd.navigation.time.weeks import WeekGuess

ISSUE_LIFE_S = 6 * 3600
"""An IODE or t_oe is not used again for this long (IS-GPS-200D and IS-GPS-705J, 20.3.4.4)."""


class Assembler(ABC):
    """Collects one satellite's data sets. `weeks` resolves a truncated week number."""

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        self.prn = prn
        """It may change, if the sender is known only by its frequency channel."""
        self.channel: int | None = None
        self.weeks = weeks

    def end_tow(self, fields: Fields, seconds: float) -> int | None:
        """The time at which a message ends, if it takes earlier messages to tell."""
        return None

    @abstractmethod
    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        """Takes a message that ends at `tow`. Returns the data set that it is part of, if whole."""

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        """The same for a message that does not give the time of week."""
        return None

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        """What this message completes of other data that span several, such as an almanac."""
        return []


class NoDataSets(Assembler):
    def add(self, fields: Fields, tow: int) -> None:
        return None


class Combiner(ABC):
    @abstractmethod
    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        """As an assembler's, but it takes the messages of every satellite."""


class LatestParts:
    """The latest message of each kind, while it is young enough to be matched."""

    def __init__(self) -> None:
        self._held: dict[int, Fields] = {}

    def add(self, kind: int, fields: Fields) -> dict[int, Fields]:
        self._held = {
            number: each
            for number, each in self._held.items()
            if abs(wrap(each["tow"] - fields["tow"], WEEK_S)) < ISSUE_LIFE_S
        } | {kind: fields}
        return self._held


def time_within(week: int, end_tow: int) -> GpsTime:
    """A time within the message, which lies in the old week if the message ends it."""
    return GpsTime(week, (end_tow - 1) % WEEK_S)
