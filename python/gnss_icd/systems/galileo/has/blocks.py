# SPDX-License-Identifier: GPL-3.0-or-later
"""HAS's outer code by itself. The message parser has it built in."""

from typing import Any

import numpy as np

from gnss_icd.blocks.runtime.pdu_stage import Converter
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_soft, to_hard
from gnss_icd.records import Record
from gnss_icd.systems.galileo.has import outer_code, pages


class has_encoder(Converter):
    def __init__(self, count: int = 32) -> None:
        """The Reed-Solomon code of Galileo's High Accuracy Service, from a message to its pages.

        In: PDUs of a message's octets, 53 to a page. Out: for each, `count` PDUs of a C/NAV page's
        492 bits, one a byte. The message's own pages come first, and any as many give it back.
        """
        if not isinstance(count, int) or not 1 <= count <= len(outer_code.page_ids(1)):
            raise InputError(f"the count must be 1 to 224 pages, not {count!r}")
        super().__init__(self._encode, takes="messages")
        self._count, self._sent = count, 0

    def _encode(self, pdu: dict[str, Any]) -> list[Record]:
        message = np.asarray(pdu.get("payload", ()), np.uint8).tobytes()
        ids = outer_code.page_ids(size := len(message) // pages.OCTETS)[: self._count]
        encoded = zip(ids, outer_code.encode(message, ids), strict=True)
        header, self._sent = {"message_id": self._sent % 32, "message_size": size}, self._sent + 1
        fields = (header | {"page_id": n, "octets": each.hex()} for n, each in encoded)
        return [pdu | {"payload": pages.build(each)} for each in fields]


class has_decoder(Converter):
    def __init__(self) -> None:
        """Gives a message of Galileo's High Accuracy Service from enough pages of any satellites.

        In: the page decoder's PDUs. Out: a PDU of each message's octets, with the keys of the page
        that completed it.
        """
        super().__init__(self._decode, publishes="messages")
        self._decoder = outer_code.OuterDecoder()

    def _decode(self, pdu: dict[str, Any]) -> list[Record]:
        page = pages.parse(to_hard(as_soft(pdu.get("payload"), pages.BITS)))
        message = page and self._decoder.add(page, pdu.get("t", 0.0))
        return [pdu | {"payload": np.frombuffer(message, np.uint8)}] if message else []
