# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds frames by their preamble and their check."""

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits, to_hard
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.framer import Frame, Preamble
from gnss_icd.reception.decoding.pdus import new_pdu, whole_number
from gnss_icd.records import Pdu
from gnss_icd.signals.description import Signal

# Sync is given up after this many failed frames in a row, which are an alarm (IS-GPS-705J,
# 6.4.5.1.2).
_FLYWHEEL_FRAMES = 5


class PreambleSearch:
    """Frame synchronization on one satellite's bits, of either polarity."""

    def __init__(self, preamble: Preamble) -> None:
        self._preamble = preamble
        self._bits = np.empty(0, np.uint8)
        self._count = 0
        self._due: int | None = None
        self._misses = 0

    def push(self, new: Bits) -> list[tuple[int, Bits]]:
        """Each frame in its broadcast polarity, with the index in `new` of its last bit."""
        length = self._preamble.length
        self._bits = bits = np.append(self._bits[1 - length :], new)
        self._count += len(new)
        origin, starts = self._count - len(bits), []
        for start in (*self._preamble.starts(bits), None):
            limit = len(bits) - length + 1 if start is None else start
            while self._due is not None and self._due - origin < limit:
                starts.append(self._due - origin)
                self._misses += 1
                self._due = self._due + length if self._misses < _FLYWHEEL_FRAMES else None
            if start is not None:
                starts.append(start)
                self._due, self._misses = origin + start + length, 0
        old = len(bits) - len(new)
        return [
            (e + length - 1 - old, self._preamble.upright(bits[e : e + length])) for e in starts
        ]


class PreambleFramer:
    """For a message whose symbols are its bits."""

    def __init__(self, preamble: Preamble) -> None:
        self._search = PreambleSearch(preamble)

    def push(self, symbols: Soft, overlay_ends: object = None) -> list[Frame]:
        found = self._search.push(to_hard(symbols))
        return [Frame(bits, end, end) for end, bits in found]


class PreambleSync:
    """From the Viterbi decoder's PDUs of bits to frames."""

    def __init__(self, signal: Signal) -> None:
        if (preamble := MESSAGES[signal.message].preamble) is None:
            raise InputError(f"{signal.name} has no frames for this block; use frame sync")
        self._signal, self._preamble = signal, preamble
        self._periods_per_bit = signal.periods_per_symbol * (1 + preamble.is_convolutional)
        self._searches: dict[tuple[int, int | None], tuple[PreambleSearch, int, int]] = {}
        """For each PRN and pairing, with the track and the period that would follow on."""

    def __call__(self, pdu: Pdu) -> list[Pdu]:
        bits = as_bits(pdu.get("payload"))
        prn, track, period = pdu.get("prn"), pdu.get("track"), pdu.get("period")
        if not (isinstance(prn, int) and isinstance(track, int) and isinstance(period, int)):
            raise InputError('its metadata need whole numbers for "prn", "track" and "period"')
        times = np.atleast_1d(pdu.get("times", [pdu.get("t", 0.0)] * len(bits)))
        if times.shape != bits.shape or times.dtype.kind not in "fi":
            raise InputError(f'its "times" must be {len(bits)} numbers, one for each bit')
        key, step = (prn, whole_number(pdu, "pairing")), self._periods_per_bit
        held = self._searches.get(key)
        search = held[0] if held and held[1:] == (track, period) else PreambleSearch(self._preamble)
        self._searches[key] = search, track, period + len(bits) * step
        return [
            new_pdu(self._signal, prn, track, period + end * step, float(times[end]), frame)
            for end, frame in search.push(bits)
        ]
