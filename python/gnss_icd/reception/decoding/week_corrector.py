"""Corrects the weeks that some messages truncate."""

from gnss_icd.datatypes import Record
from gnss_icd.navigation.time.gps_time import nearest_week
from gnss_icd.registry import MESSAGES


class WeekCorrector:
    """Moves an ephemeris with a short week number into the era that another message's gives."""

    def __init__(self) -> None:
        self._week: int | None = None
        self._guessed: dict[tuple[str, int], Record] = {}

    def correct(self, record: Record) -> list[Record]:
        """The record, and again any earlier one whose week it shows to be wrong."""
        if record.get("type") != "ephemeris":
            return [record]
        if MESSAGES[record["message"]].week_bits:
            if self._week is None:
                self._guessed[record["message"], record["prn"]] = record
            return [self._moved(record)]
        self._week, guessed, self._guessed = record["week"], self._guessed.values(), {}
        now = {key: record[key] for key in ("t",) if key in record}
        return [record, *(self._moved(e) | now for e in guessed if self._moved(e) != e)]

    def _moved(self, record: Record) -> Record:
        bits = MESSAGES[record["message"]].week_bits
        if self._week is None or bits is None:
            return record
        return record | {"week": nearest_week(record["week"], bits, self._week)}
