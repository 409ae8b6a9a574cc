"""The RINEX navigation sink."""

from gnss_icd.blocks.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_nav_writer import NavigationWriter


class rinex_nav_sink(MessageBlock):
    """Writes the ephemerides, and GPS's ionosphere and UTC, as a RINEX 4 navigation file.

    In: `messages`, from any number of parsers.
    """

    def __init__(self, path: Pathname = "-") -> None:
        super().__init__(takes=["messages"])
        self._writer = NavigationWriter(path)

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            try:
                self._writer.add(record)
            except (KeyError, TypeError, AttributeError) as error:
                self._drop(f"it is not a parser's record ({error!r})")

    def _finish(self) -> None:
        self._writer.close()
