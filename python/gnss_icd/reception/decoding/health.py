"""Keeps a health watch for each message of each satellite."""

from gnss_icd.datatypes import Record
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.navigation.systems import Satellite
from gnss_icd.registry import MESSAGES


class HealthMonitor:
    def __init__(self) -> None:
        self._watches: dict[tuple[str, Satellite], HealthWatch] = {}

    def add(self, record: Record) -> None:
        message, prn = record["message"], record["prn"]
        self._watch(message, prn).add(record, MESSAGES[message].parts(prn, record["fields"]))

    def alarm(self, message: str, tracked: Record, t: float) -> str | None:
        """Why the signal must not be used. `tracked` is its satellite in an observables record."""
        return self._watch(message, tracked["prn"]).alarm(tracked, t)

    def warning(self, message: str, prn: int) -> str | None:
        """Why the signal is marginal."""
        return self._watch(message, prn).warning()

    def _watch(self, message: str, prn: int) -> HealthWatch:
        key = message, Satellite.of(MESSAGES[message].system, prn)
        if key not in self._watches:
            self._watches[key] = MESSAGES[message].health()
        return self._watches[key]
