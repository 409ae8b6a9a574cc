# SPDX-License-Identifier: GPL-3.0-or-later
"""The record sinks, and the merge that puts several blocks' records in order."""

import pickle
from collections.abc import Callable

from gnss_icd.blocks.io.writer_sinks import WriterSink
from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.datatypes import Values
from gnss_icd.diagnostics.findings import amended
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.records import RecordWriter
from gnss_icd.reception.decoding.week_corrector import WeekCorrector
from gnss_icd.records import Finding, Record, Summary, is_a
from gnss_icd.signals.channels import for_users


class record_callback(MessageBlock):
    """Calls a function with each record, as a dictionary, in order of time.

    In: `records`, from any number of blocks. A PDU's vector comes under the key "payload".
    """

    def __init__(self, callback: Callable[[Values], object] = print) -> None:
        super().__init__(takes=["records"])
        self._callback = callback

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            # Other blocks share the record. This copies it five times as fast as `deepcopy`.
            self._callback(for_users(pickle.loads(pickle.dumps(record))))


class record_sink(WriterSink):
    def __init__(self, path: Pathname = "-", style: str = "json") -> None:
        """Writes records in order of time, one a line, as "json" or "text".

        In: `records`, from any number of blocks. `path` may be "-" for standard output, or
        "tcp:PORT".
        """
        super().__init__(RecordWriter(path, style))


class RecordMerge(MessageBlock):
    """Gives a hierarchical block one ordered output from many inner blocks."""

    def __init__(self, findings: Callable[[], list[Finding]] = list) -> None:
        """The `findings` go into the summary of a run without a fix."""
        super().__init__(takes=["in"], publishes=["out"])
        self._findings = findings
        self._weeks = WeekCorrector()

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            for each in self._weeks.correct(record):
                if is_a(each, Summary) and "diagnosis" in each and (found := self._findings()):
                    self._publish("out", amended(each, found))
                else:
                    self._publish("out", each)
