"""Adds a check-up's findings to the summary of a run without a fix."""

import functools
from collections.abc import Callable, Sequence

from gnss_icd.checkup.findings import from_event, in_words
from gnss_icd.datatypes import Record
from gnss_icd.formats.records import Writer
from gnss_icd.reception.diagnosis import NOTHING_FOUND


class Diagnosing:
    def __init__(
        self, writers: Sequence[Writer], examine: Callable[[dict[str, set[int]]], list[Record]]
    ) -> None:
        """`examine` is given the PRNs that were acquired on each signal."""
        self._writers = writers
        self._acquired: dict[str, set[int]] = {}
        self._examine = functools.cache(lambda: examine(self._acquired))
        self._from_events: dict[str, Record] = {}

    def add(self, records: Sequence[Record]) -> None:
        for finding in filter(None, map(from_event, records)):
            self._from_events.setdefault(finding["kind"], finding)
        for each in records:
            if each["type"] == "acquisition":
                self._acquired.setdefault(each["signal"], set()).add(each["prn"])
        amended = [self._amended(each) if "diagnosis" in each else each for each in records]
        for writer in self._writers:
            writer.add(amended)

    def close(self) -> None:
        for writer in self._writers:
            writer.close()

    def _amended(self, summary: Record) -> Record:
        examined = {each["kind"]: each for each in reversed(self._examine())}
        if summary["diagnosis"] != NOTHING_FOUND:
            # The examination sees only the start, and the receiver has found some since.
            examined.pop("no_signal", None)
        is_misread = any(kind.startswith("wrong_") for kind in examined)
        findings = list((examined if is_misread else self._from_events | examined).values())
        return summary | {
            "diagnosis": f"{summary['diagnosis']} {in_words(findings)}".strip(),
            "findings": [each["kind"] for each in findings],
        }
