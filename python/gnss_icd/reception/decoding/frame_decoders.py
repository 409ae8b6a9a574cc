"""The steps of a frame's channel code, from PDU to PDU. The blocks' docstrings describe each."""

from collections.abc import Callable, Sequence

import numpy as np

from gnss_icd.datatypes import Bits, Record, Soft
from gnss_icd.fec.bch import TOI_SYMBOLS
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS, deinterleave
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.messages.catalog import find_coding, find_long_frame, find_page
from gnss_icd.messages.description import Message
from gnss_icd.reception.decoding.frame_memory import SubframeCombiner, ToiMemory
from gnss_icd.registry import MESSAGES

Decoder = Callable[[Record], Sequence[Record]]


class Deinterleaver:
    def __init__(self, message: str) -> None:
        self._own = find_coding(message, "interleaver")
        self._page = None if self._own or MESSAGES.find(message).long_frame else find_page(message)

    def __call__(self, record: Record) -> Sequence[Record]:
        if self._own:
            return self._own.decoded(record)
        page = self._page
        symbols = as_soft(record.get("payload"), page.symbols if page else FRAME_SYMBOLS)
        return [record | {"payload": page.deinterleave(symbols) if page else deinterleave(symbols)}]


class BchDecoder:
    def __init__(self, message: str) -> None:
        self._own = find_coding(message, "bch")
        if not self._own:
            frame = find_long_frame(message)
            self._memory = ToiMemory(frame, frame.coding.toi)

    def __call__(self, record: Record) -> Sequence[Record]:
        if self._own:
            return self._own.decoded(record)
        symbols = as_soft(record.get("payload"), FRAME_SYMBOLS, TOI_SYMBOLS)
        toi = self._memory.decode(symbols[:TOI_SYMBOLS], record)
        return [record | {"toi": toi, "payload": symbols[TOI_SYMBOLS:]}]


class LdpcDecoder:
    def __init__(self, message: str) -> None:
        self._own = find_coding(message, "ldpc")
        if self._own:
            return
        coding = find_long_frame(message).coding
        second, third = coding.subframe2, coding.subframe3
        self._repeated, self._combiner = second, SubframeCombiner(second)
        self._codes = {
            second.length + third.length: (second, third),
            second.length: (second,),
            third.length: (third,),
        }

    def __call__(self, record: Record) -> Sequence[Record]:
        if self._own:
            return self._own.decoded(record)
        symbols = as_soft(record.get("payload"), *self._codes)
        parts, valid = [], True
        for code in self._codes[len(symbols)]:
            own, symbols = symbols[: code.length], symbols[code.length :]
            bits = self._decode(code, own, record)
            valid &= bits is not None
            parts.append((own[: code.data_bits] < 0).astype(np.uint8) if bits is None else bits)
        return [record | {"valid": valid, "payload": np.concatenate(parts)}]

    def _decode(self, code: LdpcCode, symbols: Soft, metadata: Record) -> Bits | None:
        if code is self._repeated:
            return self._combiner.decode(symbols, metadata)
        return code.decode(symbols)


class PageDecoder:
    def __init__(self, message: str) -> None:
        self._page = find_page(message)

    def __call__(self, record: Record) -> Sequence[Record]:
        symbols = as_soft(record.get("payload"), 2 * self._page.bits)
        return [record | {"payload": self._page.viterbi(symbols)}]


DECODERS: dict[str, Callable[[str], Decoder]] = {
    "interleaver": Deinterleaver,
    "page": PageDecoder,
    "bch": BchDecoder,
    "ldpc": LdpcDecoder,
}


def decoding_steps(message: Message) -> list[str]:
    """The keys of `DECODERS` that lie between frame sync and the parser, in order."""
    if message.long_frame:
        return ["interleaver", "bch", "ldpc"]
    return [*(["interleaver", "page"] if message.page else []), *reversed([*message.codings])]
