"""The blocks that read the fields of GPS's messages."""

from collections.abc import Callable

from gnss_icd.blocks.receive.parsers import LongFrameParser, Parser
from gnss_icd.datatypes import Bits, Record
from gnss_icd.fec.bits import as_bits, to_int, to_soft
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_DATA_BITS, decode_subframe, longest_failure


class _ShortParser(Parser):
    _data_bits: int
    _parse_data: Callable[[Bits], Fields | None]

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), self._message.length, self._data_bits)
        if len(bits) == self._data_bits:
            return self._parse_data(bits) if record.get("valid", True) is True else None
        return self._message.parse(to_soft(bits))


class lnav_parser(_ShortParser):
    """Checks the parity of LNAV subframes and reads their fields.

    In, on `frames`: PDUs with a "prn" and 300 bits one a byte, or the parity decoder's 240. Out, on
    `messages`: a message record for each, and an ephemeris record for each new data set. `date` is
    roughly when the signal was sent, which the 10-bit week needs.
    """

    def __init__(self, date: str | DateHint | None = None) -> None:
        super().__init__("lnav", date)
        self._data_bits, self._parse_data = SUBFRAME_DATA_BITS, lnav.parse_data

    def _describe_failure(self, record: Record) -> Record:
        if len(record["payload"]) == self._data_bits:
            # With good parity, only the preamble can be wrong.
            return {"failed_words": 0} if record.get("valid", True) is True else {}
        _, checks = decode_subframe(to_int(as_bits(record["payload"])))
        return {"failed_words": longest_failure(checks)}


class cnav_parser(_ShortParser):
    """Checks the CRC of CNAV messages and reads their fields.

    In, on `frames`: PDUs with a "prn" and 300 bits one a byte, or the CRC decoder's 276. Out, on
    `messages`: a message record for each, and an ephemeris record for each new data set.
    """

    def __init__(self) -> None:
        super().__init__("cnav")
        self._data_bits, self._parse_data = cnav.DATA_BITS, cnav.parse_data


class cnav2_parser(LongFrameParser):
    """Checks the CRCs of CNAV-2 frames and reads their fields.

    In, on `frames`: PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the builder's
    883. Out, on `messages`: a message record for each, and an ephemeris record for each new set.
    """

    def __init__(self) -> None:
        super().__init__(cnav2.FRAME)
