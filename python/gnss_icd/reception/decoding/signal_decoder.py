# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal's stages from tracking's code periods to messages, without GNU Radio."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_parser import FrameParser
from gnss_icd.reception.decoding.preamble_framer import PreambleSync
from gnss_icd.reception.decoding.symbol_readers import FrameFinder, ViterbiDecoders
from gnss_icd.reception.decoding.symbol_sync import overlay_wiper, symbol_combiner
from gnss_icd.reception.record_queue import sort_key
from gnss_icd.records import Pdu, Record
from gnss_icd.signals.description import Signal


class SignalDecoder:
    def __init__(self, signal: Signal, date: str | DateHint | None) -> None:
        message = MESSAGES[signal.message]
        self._symbols = overlay_wiper(signal) if signal.pilot else symbol_combiner(signal)
        self.reader = ViterbiDecoders(signal) if message.is_convolutional else FrameFinder(signal)
        self._sync = PreambleSync(signal) if message.is_convolutional else lambda pdu: [pdu]
        self._decoders = [each.decoder() for each in message.decodings]
        self._parser = FrameParser(message.name, date)

    def process(self, periods: NDArray[Any]) -> list[Record]:
        return self._decode(self.reader.process(self._symbols.process(periods)))

    def finish(self) -> list[Record]:
        return self._decode(self.reader.flush())

    def _decode(self, pdus: Iterable[Pdu]) -> list[Record]:
        frames = sorted((each for pdu in pdus for each in self._sync(pdu)), key=sort_key)
        for decoder in self._decoders:
            frames = [*map(decoder, frames)]
        return [record for each in frames for record in self._parser(each)]
