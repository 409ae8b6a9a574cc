# SPDX-License-Identifier: GPL-3.0-or-later
"""The bases of blocks that convert each message by itself."""

from collections.abc import Callable, Sequence
from typing import Any

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.errors import InputError
from gnss_icd.records import Record


class PduStage(MessageBlock):
    """The base of your own stage of the receiver. Override `convert`.

    `takes` and `publishes` name its message ports. It gets its records in order of time.
    """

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
                results = self.convert(dict(record))
            except InputError as error:
                self._drop(str(error))
                continue
            if not isinstance(results, list | tuple):
                kind = type(results).__name__
                raise TypeError(f"convert must return a list of records, not {kind}")
            for result in results:
                self._publish(self._port, result)


class Converter(PduStage):
    def __init__(
        self,
        function: Callable[[Any], Sequence[Record]],
        takes: str = "frames",
        publishes: str = "frames",
    ) -> None:
        super().__init__(takes, publishes)
        self._function = function

    def convert(self, record: dict[str, Any]) -> Sequence[Record]:
        return self._function(record)
