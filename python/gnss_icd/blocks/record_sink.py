"""The record sinks, and the merge that puts several blocks' records in order."""

from collections.abc import Callable

from gnss_icd.blocks.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.records import find_style


class record_callback(MessageBlock):
    """Calls a function with each record, as a dictionary, in order of time.

    In: `records`, from any number of blocks. A PDU's vector comes under the key "payload".
    """

    def __init__(self, callback: Callable[[Record], object] = print) -> None:
        super().__init__(takes=["records"])
        self._callback = callback

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            self._callback(record)


class record_sink(MessageBlock):
    """Writes records in order of time, one a line, as "json" or "text". "-" is standard output.

    In: `records`, from any number of blocks.
    """

    def __init__(self, path: Pathname = "-", style: str = "json") -> None:
        super().__init__(takes=["records"])
        self._to_line = find_style(style)
        self._output = Output(path)

    def _handle(self, records: list[Record]) -> None:
        lines = [f"{line}\n" for line in map(self._to_line, records) if line]
        self._output.write("".join(lines).encode())


class RecordMerge(MessageBlock):
    """Gives a hierarchical block one ordered output from many inner blocks."""

    def __init__(self) -> None:
        super().__init__(takes=["in"], publishes=["out"])

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            self._publish("out", record)
