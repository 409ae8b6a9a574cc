# SPDX-License-Identifier: GPL-3.0-or-later
"""Says during a run what `doctor` would find, and adds it to the summary."""

import contextlib
import functools
import logging
from collections.abc import Callable, Sequence

from gnss_icd.diagnostics.findings import PATIENCE_S, amended, from_event, in_words, is_misread
from gnss_icd.formats.outputs.records import Writer
from gnss_icd.reception.pvt.diagnosis import NOTHING_FOUND
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.records import AcquisitionRecord, Event, Finding, Record, Summary, is_a

_log = logging.getLogger(__name__)


class Diagnosing:
    def __init__(
        self,
        writers: Sequence[Writer],
        examine: Callable[[dict[str, set[int]], bool], list[Finding]],
        known: Sequence[Finding] = (),
        patience_s: float = PATIENCE_S,
    ) -> None:
        """`examine` is given the PRNs that were acquired on each signal, and whether the
        receiver has had the time to search for all.

        The `known` findings were made before the run.
        """
        self._writers, self._patience_s = writers, patience_s
        self._acquired: dict[str, set[int]] = {}
        self._examine = functools.cache(lambda: examine(self._acquired, self._has_looked))
        self._findings: dict[str, Finding] = {}
        self._locked: set[tuple[str, int]] = set()
        self._has_lost_any = self._has_looked = False
        for each in known:
            self._say(each)

    def add(self, records: Sequence[Record]) -> None:
        for each in records:
            if is_a(each, AcquisitionRecord):
                self._acquired.setdefault(each["signal"], set()).add(each["prn"])
            elif not is_a(each, Event):
                continue
            elif each["kind"] == "lock_gained":
                self._locked.add((each["signal"], each["prn"]))
            elif each["kind"] in ("phase_lock_lost", "lock_lost", "channel_shed"):
                self._locked.discard((each["signal"], each["prn"]))
                self._has_lost_any |= each["kind"] == "lock_lost"
            elif each["kind"] == "zeros" and "overrun" in self._findings:
                pass  # They stand for what the processor could not take, and no port is to blame.
            elif finding := from_event(each):
                self._say(finding)
        told = [self._amended(each) if is_a(each, Summary) else each for each in records]
        for writer in self._writers:
            writer.add(told)

    def note_time(self, t: float) -> None:
        """A long run, or a radio's, must not keep a wrong setting to itself until it ends."""
        if t >= self._patience_s and not self._has_looked:
            self._has_looked = True
            if len(self._locked) < (ENOUGH_FOR_A_FIX if self._has_lost_any else 1):
                for each in self._examine():
                    if each["kind"] != "no_signal" or not self._acquired:
                        self._say(each)

    def close(self) -> None:
        with contextlib.ExitStack() as stack:
            for writer in self._writers:
                stack.callback(writer.close)

    def _say(self, finding: Finding) -> None:
        if finding["kind"] not in self._findings:
            self._findings[finding["kind"]] = finding
            _log.warning("%s", in_words([finding]))

    def _amended(self, summary: Summary) -> Summary:
        if "diagnosis" not in summary:
            return summary | ({"findings": list(self._findings)} if self._findings else {})
        # Satellites that have held lock to the end show that the samples were read rightly.
        is_sound = self._has_looked and len(self._locked) >= ENOUGH_FOR_A_FIX
        is_sound &= not (self._has_lost_any or self._findings)
        examined = {each["kind"]: each for each in reversed([] if is_sound else self._examine())}
        findings = examined if is_misread(examined.values()) else self._findings | examined
        if summary["diagnosis"] != NOTHING_FOUND:
            # The examination sees only the start, and the receiver has found some since.
            findings.pop("no_signal", None)
        return amended(summary, [*findings.values()])
