# SPDX-License-Identifier: GPL-3.0-or-later
"""How an 18 s frame becomes 1800 symbols (IS-GPS-800J, 3.2.3; NavIC L1 SPS ICD, 5).

Bits: 9 of TOI, 600 of subframe 2 and 274 of subframe 3. Symbols: 52, 1200 and 548.
The decoders draw on earlier frames if the metadata have a "prn", a "track" and a "period".
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bch import TOI_BITS, TOI_SYMBOLS, ToiCode
from gnss_icd.fec.bits import to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.records import Pdu

FRAME_S = 18
INTERVAL_S = 7200
FRAMES_IN_INTERVAL = INTERVAL_S // FRAME_S
SUBFRAME2_BITS = 600
SUBFRAME3_BITS = 274
SUBFRAME_BITS = SUBFRAME2_BITS + SUBFRAME3_BITS
FRAME_BITS = TOI_BITS + SUBFRAME_BITS
FRAME_SYMBOLS = TOI_SYMBOLS + 2 * SUBFRAME_BITS

_ROWS, _COLUMNS = 38, 46
_MOST_FRAMES_COMBINED = 8


def long_frame_stages(
    toi: ToiCode, tables: Path, toi_at: Callable[[int], int]
) -> tuple[CodingStage, ...]:
    """The LDPC matrices are in `tables`-subframe2.txt and `tables`-subframe3.txt."""
    second = LdpcCode(Path(f"{tables}-subframe2.txt"), SUBFRAME2_BITS)
    third = LdpcCode(Path(f"{tables}-subframe3.txt"), SUBFRAME3_BITS)

    def encode_toi(frame: Bits) -> Bits:
        return np.append(toi.encode(to_int(frame[:TOI_BITS])), frame[TOI_BITS:])

    def encode_subframes(frame: Bits) -> Bits:
        head, bits2, bits3 = np.split(frame, (TOI_SYMBOLS, -SUBFRAME3_BITS))
        return np.concatenate((head, second.encode(bits2), third.encode(bits3)))

    bch = CodingStage(
        "bch",
        FRAME_BITS,
        TOI_SYMBOLS + SUBFRAME_BITS,
        encode_toi,
        lambda: _ToiDecoder(toi, toi_at),
        decoded_lengths=(FRAME_SYMBOLS, TOI_SYMBOLS),
    )
    ldpc = CodingStage(
        "ldpc",
        bch.coded,
        FRAME_SYMBOLS,
        encode_subframes,
        lambda: _SubframeDecoder(second, third),
        decoded_lengths=(2 * SUBFRAME_BITS, second.length, third.length),
        parts={"subframe2": second, "subframe3": third},
    )
    interleaver = CodingStage(
        "interleaver", FRAME_SYMBOLS, FRAME_SYMBOLS, _interleave, memoryless(_deinterleave)
    )
    return bch, ldpc, interleaver


def _interleave(frame: Bits) -> Bits:
    """What follows subframe 1 is written by rows and read by columns."""
    return np.append(frame[:TOI_SYMBOLS], frame[TOI_SYMBOLS:].reshape(_ROWS, _COLUMNS).T)


def _deinterleave(frame: Soft) -> Pdu:
    body = frame[TOI_SYMBOLS:].reshape(_COLUMNS, _ROWS).T
    return {"payload": np.append(frame[:TOI_SYMBOLS], body)}


def _is_tracked(pdu: Pdu) -> bool:
    return all(isinstance(pdu.get(key), int) for key in ("prn", "track", "period"))


class _ToiDecoder:
    """An uncertain TOI is accepted if it follows the most likely TOI of the frame before."""

    def __init__(self, code: ToiCode, toi_at: Callable[[int], int]) -> None:
        self._code, self._toi_at = code, toi_at
        self._expected: dict[int, tuple[int, int, int]] = {}

    def __call__(self, symbols: Soft, pdu: Pdu) -> Pdu:
        word, rest = np.split(symbols, [TOI_SYMBOLS])
        toi = self._code.decode(word)
        if _is_tracked(pdu) and word.any():
            prn, track, period = pdu["prn"], pdu["track"], pdu["period"]
            likeliest = int(np.argmax(self._code.scores(word)))
            if self._expected.get(prn) == (track, period, likeliest):
                toi = likeliest
            self._expected[prn] = track, period + FRAME_SYMBOLS, self._toi_at(likeliest * FRAME_S)
        return {"toi": toi, "payload": rest}


class _SubframeDecoder:
    """Subframe 2 repeats until its two hours end, so the symbols of failed frames add up."""

    def __init__(self, second: LdpcCode, third: LdpcCode) -> None:
        self._second, self._third = second, third
        self._failed: dict[int, list[tuple[int, int, Soft]]] = {}

    def __call__(self, symbols: Soft, pdu: Pdu) -> Pdu:
        both = self._second, self._third
        parts, valid = [], True
        for code in [each for each in both if each.length == len(symbols)] or both:
            word, symbols = np.split(symbols, [code.length])
            bits = code.decode(word)
            if code is self._second and _is_tracked(pdu):
                bits = self._with_earlier_frames(bits, word, pdu)
            valid &= bits is not None
            parts.append(to_hard(word[: code.data_bits]) if bits is None else bits)
        return {"valid": valid, "payload": np.concatenate(parts)}

    def _with_earlier_frames(self, bits: Bits | None, word: Soft, pdu: Pdu) -> Bits | None:
        prn, track, period = pdu["prn"], pdu["track"], pdu["period"]
        earlier = [each for each in self._failed.pop(prn, []) if each[0] == track]
        if bits is None and isinstance(toi := pdu.get("toi"), int):
            # The ITOW of an earlier interval would decode just as well, and be two hours wrong.
            interval_start = period - (toi - 1) % FRAMES_IN_INTERVAL * FRAME_SYMBOLS
            repeats = [each[2] for each in earlier if interval_start <= each[1] < period]
            bits = self._second.decode(sum(repeats, word)) if repeats else None
        if bits is None:
            self._failed[prn] = [*earlier, (track, period, word)][-_MOST_FRAMES_COMBINED:]
        return bits
