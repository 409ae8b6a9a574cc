# SPDX-License-Identifier: GPL-3.0-or-later
"""What the engines need to know about the authentication of a message."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.records import Authentication, MessageRecord

KeyFile = tuple[str, bytes]
"""Its name and its content."""


class Authenticator(ABC):
    """Takes the messages of every satellite."""

    def __init__(self) -> None:
        self.lag_s: float | None = None
        """How far the signal's time lies behind an independent clock, if there is one."""
        self.tags_verified = self.tags_failed = 0
        self.data_sets: dict[int, list[Ephemeris]] = {}
        """By PRN, the last few that were proved, the newest last."""
        self.parts: list[tuple[int, Fields]] = []
        """The PRNs and fields that the last message has proved."""

    @abstractmethod
    def add(self, record: MessageRecord) -> list[Authentication]:
        """What this message has proved or disproved."""

    @abstractmethod
    def saved(self) -> dict[str, Any]:
        """The keys for the next start, in JSON's types."""


class AuthenticationScheme(NamedTuple):
    authenticator: Callable[[Sequence[KeyFile], Mapping[str, Any]], Authenticator]
    """From the user's key files, and from what an earlier one has saved."""
    test_keys: Callable[[int], bytes]
    """The key file for what the simulator signs with this seed."""
    vector_frame_s: int
    """The length of a frame in the official test vectors."""
