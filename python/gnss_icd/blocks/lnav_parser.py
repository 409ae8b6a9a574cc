"""The LNAV parser block."""

import numpy as np

from gnss_icd.blocks.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.fec.lnav_parity import SUBFRAME_BITS
from gnss_icd.messages import lnav
from gnss_icd.reception.lnav_assembler import LnavAssembler
from gnss_icd.reception.week_guess import WeekGuess


class lnav_parser(MessageBlock):
    """Checks the parity of LNAV subframes and reads their fields.

    In: PDUs on `frames`, each with 300 bits one a byte and a "prn". Out, on `messages`: a message
    record for each, and an ephemeris record for each new data set. `date` is roughly when the
    signal was sent, which the 10-bit week needs.
    """

    def __init__(self, date: str | None = None) -> None:
        super().__init__(takes=["frames"], publishes=["messages"])
        self._assembler = LnavAssembler(WeekGuess(date))

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            bits = record.pop("payload", None)
            if bits is None or len(bits) != SUBFRAME_BITS or not np.all((bits == 0) | (bits == 1)):
                self._drop(f"it is not a PDU of {SUBFRAME_BITS} bits, one a byte")
            elif not isinstance(record.get("prn"), int):
                self._drop('its metadata has no "prn"')
            else:
                self._parse(record, lnav.parse(bits.astype(np.uint8)))

    def _parse(self, metadata: Record, fields: Record | None) -> None:
        message = metadata | {"type": "message", "message": "lnav", "valid": fields is not None}
        if fields is None:
            self._publish("messages", message | {"fields": {}})
            return
        self._publish("messages", message | {"tow": fields["tow"], "fields": fields})
        if ephemeris := self._assembler.add(metadata["prn"], fields):
            origin: Record = {key: metadata[key] for key in ("t", "signal") if key in metadata}
            record: Record = {
                "type": "ephemeris",
                **origin,
                "message": "lnav",
                **ephemeris.to_fields(),
            }
            self._publish("messages", record)
