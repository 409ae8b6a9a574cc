# SPDX-License-Identifier: GPL-3.0-or-later
"""Corrects the weeks that some messages truncate."""

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.time.gps_time import nearest_week
from gnss_icd.records import EphemerisRecord, Record, is_a


class WeekCorrector:
    """Moves an ephemeris with a short week number into the era that another message's gives."""

    def __init__(self) -> None:
        self._week: int | None = None
        self._guessed: dict[tuple[str, int], EphemerisRecord] = {}

    def correct(self, record: Record) -> list[Record]:
        """The record, and again any earlier one whose week it shows to be wrong."""
        if not is_a(record, EphemerisRecord):
            return [record]
        if MESSAGES[record["message"]].week_bits:
            if self._week is None:
                self._guessed[record["message"], record["prn"]] = record
            return [self._moved(record)]
        self._week, guessed, self._guessed = record["week"], self._guessed.values(), {}
        moved = [self._moved(each) for each in guessed if self._moved(each) != each]
        return [record, *(each | {"t": record["t"]} if "t" in record else each for each in moved)]

    def _moved(self, record: EphemerisRecord) -> EphemerisRecord:
        bits = MESSAGES[record["message"]].week_bits
        if self._week is None or bits is None:
            return record
        return record | {"week": nearest_week(record["week"], bits, self._week)}
