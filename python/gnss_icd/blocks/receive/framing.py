# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that turn symbols into frames."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.blocks.receive.stream_records import RECORD_ITEM, as_records
from gnss_icd.blocks.receive.tracking import tracking
from gnss_icd.blocks.runtime import host
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.pdu_stage import Converter
from gnss_icd.reception.decoding.preamble_framer import PreambleSync
from gnss_icd.reception.decoding.symbol_readers import FrameFinder, SymbolReader, ViterbiDecoders
from gnss_icd.records import Pdu
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)


class _SymbolSink(Block):
    def __init__(self, reader: SymbolReader, port: str) -> None:
        super().__init__(in_sig=[RECORD_ITEM], publishes=[port])
        self._reader, self._port = reader, port

    def _link_up(self, edges: Sequence[host.Edge], blocks: Sequence[Any]) -> None:
        feeder = host.feeders(host.top_block_of(self)).get(self.alias())
        if any(isinstance(each, tracking) and each.alias() == feeder for each in blocks):
            missing = "overlay_wipeoff" if self._reader.signal.pilot else "bit_sync"
            text = "%s needs symbols, but is fed tracking's code periods; put %s between them"
            _log.warning(text, self.name(), missing)
        super()._link_up(edges, blocks)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        self._send(self._reader.process(as_records(inputs[0], self._reader.signal)))
        self._announce_through(self._reader.reached_t)
        self.consume(0, len(inputs[0]))
        return 0

    def _finish(self) -> None:
        self._send(self._reader.flush())

    def _send(self, pdus: Iterable[Pdu]) -> None:
        for pdu in pdus:
            self._publish(self._port, pdu)


class frame_sync(_SymbolSink):
    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        """Finds the frames in each satellite's symbols.

        In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on `frames` for each.
        LNAV gives 300 bits one a byte, in the polarity of the broadcast, and the 18 s frames 1800
        soft symbols. Interleaved pages are soft symbols too, with their sync patterns. CNAV and
        SBAS use the Viterbi decoder and preamble sync instead.
        """
        super().__init__(FrameFinder(find_signal(signal)), "frames")

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        super()._work(inputs, outputs)
        if self._bridges:
            # GNU Radio ends a user's block before `_finish` could send it what is held.
            self._finish()
        return 0


class viterbi_decoder(_SymbolSink):
    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        """Decodes the rate 1/2, K = 7 code of CNAV or SBAS, for all satellites.

        In: the stream records of bit sync or of overlay wipe-off. Out, on `bits`: PDUs of each
        satellite's bits, for preamble sync. Both ways of pairing the symbols are decoded and sent.
        """
        super().__init__(ViterbiDecoders(find_signal(signal)), "bits")


class preamble_sync(Converter):
    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        """Finds the frames in each satellite's decoded bits, by their preamble and their CRC.

        In, on `bits`: the Viterbi decoder's PDUs. Out: a PDU on `frames` for each frame, one bit a
        byte, in the polarity of the broadcast. In frame lock it also sends frames that fail.
        """
        super().__init__(PreambleSync(find_signal(signal)), takes="bits")
