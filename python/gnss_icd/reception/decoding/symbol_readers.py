# SPDX-License-Identifier: GPL-3.0-or-later
"""From a stream of symbols to PDUs: frames, or the Viterbi decoder's bits."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import OVERLAY_ENDS
from gnss_icd.datatypes import Bits, Vector
from gnss_icd.errors import InputError
from gnss_icd.fec.convolutional import RECEIVER_DELAY_BITS, PairedViterbi
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.framer import Framer
from gnss_icd.reception.decoding.pdus import new_pdu
from gnss_icd.reception.decoding.preamble_framer import PreambleFramer
from gnss_icd.reception.decoding.symbol_runs import Run, SymbolRuns
from gnss_icd.records import Pdu
from gnss_icd.signals.description import Signal


class SymbolReader(ABC):
    def __init__(self, signal: Signal) -> None:
        self.signal = signal
        self._message = MESSAGES[signal.message]
        self._runs = SymbolRuns(signal)
        self.reached_t = -math.inf
        """Every PDU up to this time has been given."""

    def process(self, symbols: NDArray[Any]) -> Iterator[Pdu]:
        """Takes stream records. Those after the last tick are held."""
        for runs, t in self._runs.add(symbols):
            yield from self._read(runs)
            self.reached_t = t

    def flush(self) -> Iterator[Pdu]:
        return self._read(self._runs.take())

    @abstractmethod
    def _read(self, runs: Iterable[Run]) -> Iterator[Pdu]: ...


class FrameFinder(SymbolReader):
    def __init__(self, signal: Signal) -> None:
        super().__init__(signal)
        if self._message.is_convolutional:
            raise InputError(
                f"{signal.name} needs the Viterbi decoder and preamble sync in place of frame sync"
            )
        self._framers: dict[int, Framer] = {}

    def _read(self, runs: Iterable[Run]) -> Iterator[Pdu]:
        for prn, track, symbols, follows_on in runs:
            if not follows_on:
                self._framers[prn] = _new_framer(self._message.of(prn))
            overlay_ends, first_period = symbols["flags"] & OVERLAY_ENDS, int(symbols["period"][0])
            for frame in self._framers[prn].push(symbols["data"].real, overlay_ends):
                period = first_period + frame.ends_at * self.signal.of(prn).periods_per_symbol
                t = float(symbols["t"][frame.found_at])
                pdu = new_pdu(self.signal, prn, track, period, t, frame.symbols)
                yield pdu if frame.inverted is None else pdu | {"inverted": frame.inverted}


def _new_framer(message: Message) -> Framer:
    if message.framer:
        return message.framer()
    if not message.preamble:
        raise InputError(f"the message {message.name} has no preamble and no framer")
    return PreambleFramer(message.preamble)


@dataclass
class _Track:
    number: int
    decoder: PairedViterbi
    next_periods: list[int]
    """For each pairing, the last code period of its next bit."""


class ViterbiDecoders(SymbolReader):
    """Gives the `bits` PDUs that docs/records.md describes."""

    def __init__(self, signal: Signal) -> None:
        super().__init__(signal)
        if not self._message.is_convolutional:
            raise InputError(f"{signal.name} has no convolutional code; use frame sync for it")
        self._tracks: dict[int, _Track] = {}

    def flush(self) -> Iterator[Pdu]:
        """Also gives the bits that are not decided yet, and so ends every track."""
        yield from super().flush()
        for prn, track in self._tracks.items():
            for pairing, bits in enumerate(track.decoder.pending()):
                yield from self._pdus(prn, pairing, bits, np.full(len(bits), self._runs.last_t))
        self._tracks.clear()
        self._runs.next_symbols.clear()

    def _read(self, runs: Iterable[Run]) -> Iterator[Pdu]:
        step = self.signal.periods_per_symbol
        for prn, number, symbols, follows_on in runs:
            first = int(symbols["period"][0])
            if not follows_on:
                decoder = PairedViterbi(RECEIVER_DELAY_BITS)
                self._tracks[prn] = _Track(number, decoder, [first + step, first + 2 * step])
            track = self._tracks[prn]
            for pairing, bits in enumerate(track.decoder.push(symbols["data"].real)):
                decided_at = (track.next_periods[pairing] - first) // step + 2 * RECEIVER_DELAY_BITS
                yield from self._pdus(prn, pairing, bits, symbols["t"][decided_at::2])

    def _pdus(self, prn: int, pairing: int, bits: Bits, times: Vector) -> Iterator[Pdu]:
        if len(bits):
            track = self._tracks[prn]
            # Without ticks, a run of bits may begin before the time that has been reached.
            t = max(float(times[0]), math.nextafter(self.reached_t, math.inf))
            pdu = new_pdu(self.signal, prn, track.number, track.next_periods[pairing], t, bits)
            yield pdu | {"type": "bits", "pairing": pairing, "times": np.ascontiguousarray(times)}
            track.next_periods[pairing] += 2 * len(bits) * self.signal.periods_per_symbol
