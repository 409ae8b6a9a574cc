"""The blocks that read the fields of messages."""

from collections.abc import Callable, Sequence

from gnss_icd.blocks.frame_stages import PduStage, whole_number
from gnss_icd.datatypes import Bits, Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import TOI_BITS
from gnss_icd.fec.bits import as_bits, to_int, to_soft
from gnss_icd.fec.frame_coding import FRAME_BITS, SUBFRAME3_BITS, SUBFRAME_BITS
from gnss_icd.fec.lnav_parity import SUBFRAME_DATA_BITS, decode_subframe, longest_failure
from gnss_icd.messages import cnav, cnav2, lnav, navic
from gnss_icd.messages.catalog import find_message
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame
from gnss_icd.navigation.weeks import DateHint
from gnss_icd.reception.message_reader import MessageReader


class _Parser(PduStage):
    def __init__(self, message: str, date: str | DateHint | None = None) -> None:
        super().__init__(publishes="messages")
        self._format = find_message(message)
        self._reader = MessageReader(self._format, date)

    def _parse(self, record: Record) -> Fields | None:
        raise NotImplementedError

    def _convert(self, record: Record) -> Sequence[Record]:
        fields = self._parse(record)
        metadata = {key: record[key] for key in record if key not in ("payload", "valid", "toi")}
        if whole_number(metadata, "prn") is None:
            raise InputError('its metadata has no "prn"')
        whole_number(metadata, "week")
        if not isinstance(metadata.get("t", 0), int | float):
            raise InputError(f'its "t" must be a number, not {metadata["t"]!r}')
        failure = self._describe_failure(record) if fields is None else {}
        return self._reader.read(metadata | failure, fields)

    def _describe_failure(self, record: Record) -> Record:
        return {}


class _ShortParser(_Parser):
    _data_bits: int
    _parse_data: Callable[[Bits], Fields | None]

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), self._format.length, self._data_bits)
        if len(bits) == self._data_bits:
            return self._parse_data(bits) if record.get("valid", True) is True else None
        return self._format.parse(to_soft(bits))


class _LongParser(_Parser):
    def __init__(self, frame: LongFrame) -> None:
        super().__init__(frame.name)
        self._frame = frame

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), SUBFRAME_BITS, FRAME_BITS)
        toi = to_int(bits[:TOI_BITS]) if len(bits) == FRAME_BITS else whole_number(record, "toi")
        second, third = bits[-SUBFRAME_BITS:-SUBFRAME3_BITS], bits[-SUBFRAME3_BITS:]
        return self._frame.parse_data(toi, second, third)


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
            return {}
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


class cnav2_parser(_LongParser):
    """Checks the CRCs of CNAV-2 frames and reads their fields.

    In, on `frames`: PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the builder's
    883. Out, on `messages`: a message record for each, and an ephemeris record for each new set.
    """

    def __init__(self) -> None:
        super().__init__(cnav2.FRAME)


class navic_parser(_LongParser):
    """Checks the CRCs of NavIC L1 frames and reads their fields.

    In, on `frames`: PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the builder's
    883. Out, on `messages`: a message record for each, and an ephemeris record for each new set.
    """

    def __init__(self) -> None:
        super().__init__(navic.FRAME)
