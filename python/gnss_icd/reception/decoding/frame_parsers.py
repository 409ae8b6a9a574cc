"""From decoded frames to message and ephemeris records."""

from collections.abc import Callable, Sequence

from gnss_icd.datatypes import Bits, Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import TOI_BITS
from gnss_icd.fec.bits import as_bits, as_soft, to_int, to_soft
from gnss_icd.fec.frame_coding import FRAME_BITS, SUBFRAME3_BITS, SUBFRAME_BITS
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.registry import MESSAGES


class FrameParser:
    """Takes whole frames of any message, or the bits that its last decoder gives."""

    def __init__(self, message: str, date: str | DateHint | None = None) -> None:
        self._message = MESSAGES.find(message)
        self._reader = MessageReader(self._message, date)

    def __call__(self, record: Record) -> Sequence[Record]:
        fields = self._parse(record)
        metadata = {key: record[key] for key in record if key not in ("payload", "valid", "toi")}
        if whole_number(metadata, "prn") is None:
            raise InputError('its metadata has no "prn"')
        whole_number(metadata, "week")
        if not isinstance(metadata.get("t", 0), int | float):
            raise InputError(f'its "t" must be a number, not {metadata["t"]!r}')
        failure = self._message.describe_failure(record) if fields is None else {}
        return self._reader.read(metadata | failure, fields)

    def _parse(self, record: Record) -> Fields | None:
        decoded = [each.plain for each in self._message.codings.values()][:1]
        lengths = dict.fromkeys([self._message.length, *decoded])
        return self._message.parse(as_soft(record.get("payload"), *lengths))


class ShortFrameParser(FrameParser):
    """Takes frames with their parity or CRC, or the `data_bits` that are left without it."""

    def __init__(
        self,
        message: str,
        data_bits: int,
        parse_data: Callable[[Bits], Fields | None],
        date: str | DateHint | None = None,
    ) -> None:
        super().__init__(message, date)
        self._data_bits, self._parse_data = data_bits, parse_data

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), self._message.length, self._data_bits)
        if len(bits) == self._data_bits:
            return self._parse_data(bits) if record.get("valid", True) is True else None
        return self._message.parse(to_soft(bits))


class LongFrameParser(FrameParser):
    """Takes the LDPC decoder's bits of an 18 s frame."""

    def __init__(self, frame: LongFrame) -> None:
        super().__init__(frame.name)
        self._frame = frame

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), SUBFRAME_BITS, FRAME_BITS)
        toi = to_int(bits[:TOI_BITS]) if len(bits) == FRAME_BITS else whole_number(record, "toi")
        second, third = bits[-SUBFRAME_BITS:-SUBFRAME3_BITS], bits[-SUBFRAME3_BITS:]
        return self._frame.parse_data(toi, second, third)


def whole_number(record: Record, key: str) -> int | None:
    """A key of the metadata, if it is there."""
    value = record.get(key)
    if value is not None and (not isinstance(value, int) or isinstance(value, bool) or value < 0):
        raise InputError(f'its "{key}" must be a whole number, not {value!r}')
    return value
