# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a health watch for each signal of each satellite."""

from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.records import MessageRecord, Observed
from gnss_icd.signals.description import SIGNALS, Signal


class HealthMonitor:
    """Two signals that carry one message, as L2C and L5 do, have their own alarms."""

    def __init__(self) -> None:
        self._watches: dict[tuple[str, int], HealthWatch] = {}

    def add(self, record: MessageRecord) -> None:
        """A record that names none of its message's signals counts for all of them."""
        message, prn = MESSAGES[record["message"]], record["prn"]
        carriers = [each for each in SIGNALS.values() if each.of(prn).message == message.name]
        parts = message.parts(prn, record["fields"])
        for signal in [each for each in carriers if each.name == record.get("signal")] or carriers:
            self._watch(signal, prn).add(record, parts)

    def alarm(self, signal: Signal, tracked: Observed, t: float) -> str | None:
        """Why the signal must not be used. `tracked` is its satellite in an observables record."""
        return self._watch(signal, tracked["prn"]).alarm(tracked, t)

    def warning(self, signal: Signal, prn: int) -> str | None:
        """Why the signal is marginal."""
        return self._watch(signal, prn).warning()

    def _watch(self, signal: Signal, prn: int) -> HealthWatch:
        if (key := (signal.name, prn)) not in self._watches:
            self._watches[key] = MESSAGES[signal.of(prn).message].health()
        return self._watches[key]
