"""The blocks that read the fields of messages."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage, whole_number
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import TOI_BITS
from gnss_icd.fec.bits import as_bits, as_soft, to_int
from gnss_icd.fec.frame_coding import FRAME_BITS, SUBFRAME3_BITS, SUBFRAME_BITS
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.message_reader import MessageReader
from gnss_icd.registry import MESSAGES


class Parser(FrameStage):
    def __init__(self, message: str, date: str | DateHint | None = None) -> None:
        super().__init__(publishes="messages")
        self._message = MESSAGES.find(message)
        self._reader = MessageReader(self._message, date)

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


class LongFrameParser(Parser):
    def __init__(self, frame: LongFrame) -> None:
        super().__init__(frame.name)
        self._frame = frame

    def _parse(self, record: Record) -> Fields | None:
        bits = as_bits(record.get("payload"), SUBFRAME_BITS, FRAME_BITS)
        toi = to_int(bits[:TOI_BITS]) if len(bits) == FRAME_BITS else whole_number(record, "toi")
        second, third = bits[-SUBFRAME_BITS:-SUBFRAME3_BITS], bits[-SUBFRAME3_BITS:]
        return self._frame.parse_data(toi, second, third)


class message_parser(Parser):
    """Decodes whole frames of any message, and reads their fields.

    In, on `frames`: PDUs with a "prn", from frame sync or the last decoder. Out, on `messages`: a
    message record for each, and an ephemeris record for each new data set. `date` is roughly when
    the signal was sent, which a short week number needs.
    """

    def __init__(self, message: str = "lnav", date: str | DateHint | None = None) -> None:
        super().__init__(message, date)

    def _parse(self, record: Record) -> Fields | None:
        decoded = [each.plain for each in self._message.codings.values()][:1]
        lengths = dict.fromkeys([self._message.length, *decoded])
        return self._message.parse(as_soft(record.get("payload"), *lengths))
