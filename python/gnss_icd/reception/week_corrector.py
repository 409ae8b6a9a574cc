"""Corrects the weeks that LNAV truncates."""

from gnss_icd.datatypes import Record
from gnss_icd.navigation.gps_time import nearest_week


class WeekCorrector:
    """Puts LNAV's ephemerides into the 1024 weeks that another message's 13-bit week gives."""

    def __init__(self) -> None:
        self._week: int | None = None
        self._guessed: dict[int, Record] = {}

    def correct(self, record: Record) -> list[Record]:
        """The record, and again any earlier one whose week it shows to be wrong."""
        if record.get("type") != "ephemeris":
            return [record]
        if record["message"] == "lnav":
            if self._week is None:
                self._guessed[record["prn"]] = record
            return [self._moved(record)]
        self._week, guessed, self._guessed = record["week"], self._guessed.values(), {}
        now = {key: record[key] for key in ("t",) if key in record}
        return [record, *(self._moved(e) | now for e in guessed if self._moved(e) != e)]

    def _moved(self, record: Record) -> Record:
        if self._week is None:
            return record
        return record | {"week": nearest_week(record["week"], 10, self._week)}
