# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows one satellite's messages for signs that its signal must not be used."""

from collections.abc import Sequence

from gnss_icd.messages.layout import Fields
from gnss_icd.records import MessageRecord, Observed


class HealthWatch:
    """By itself it knows only the alert flag. A message with alarms of its own has a subclass."""

    def __init__(self) -> None:
        self._alert = False

    def add(self, record: MessageRecord, parts: Sequence[Fields]) -> None:
        """Takes each message record, also one that failed its checks."""
        for part in parts:
            self._alert = part.get("alert", self._alert)

    def alarm(self, tracked: Observed, t: float) -> str | None:
        """Why the signal must not be used. `tracked` is its satellite in an observables record."""
        return None

    def warning(self) -> str | None:
        """Why the signal is marginal."""
        return "its alert flag is raised" if self._alert else None
