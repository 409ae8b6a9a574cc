# SPDX-License-Identifier: GPL-3.0-or-later
"""The bases of blocks that convert each message by itself."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.blocks.runtime.pmts import from_message, to_message
from gnss_icd.errors import InputError
from gnss_icd.records import Record


class PduStage(MessageBlock):
    """The base of your own stage of the receiver. Override `convert`.

    `takes` and `publishes` name its message ports. It gets its records in order of time.
    """

    _converts_records = True

    def __init__(self, takes: str = "frames", publishes: str = "frames") -> None:
        super().__init__(takes=[takes], publishes=[publishes])
        self._port = publishes

    def convert(self, record: dict[str, Any]) -> Sequence[Record]:
        """From one record to any number. A PDU's vector is under the key "payload".

        Keep the other keys: later stages need "t", "signal", "prn", "track" and "period". If it
        raises InputError the record is dropped with a warning; any other exception ends the run.
        """
        raise NotImplementedError(f"{type(self).__name__} must override convert")

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            try:
                results = self._converted(record)
            except InputError as error:
                self._drop(str(error))
                continue
            for result in results:
                self._publish(self._port, result)

    def _converted(self, record: Record) -> Sequence[Record]:
        """Other blocks share the record, and they expect only what a PMT can hold."""
        results = self.convert(copy.deepcopy(dict(record)))
        if not isinstance(results, list | tuple):
            raise TypeError(f"convert must return a list of records, not {type(results).__name__}")
        return [from_message(to_message(dict(each))) or {} for each in results]


class Converter(PduStage):
    def __init__(
        self,
        function: Callable[[Any], Sequence[Record]],
        takes: str = "frames",
        publishes: str = "frames",
    ) -> None:
        super().__init__(takes, publishes)
        self._function = function

    def _converted(self, record: Record) -> Sequence[Record]:
        return self._function(dict(record))
