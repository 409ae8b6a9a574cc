"""A Viterbi decoder for each satellite of a signal."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Bits, Record, Vector
from gnss_icd.errors import InputError
from gnss_icd.fec.convolutional import RECEIVER_DELAY_BITS, PairedViterbi
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.decoding.symbol_runs import Run, SymbolRuns
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.description import Signal


@dataclass
class _Track:
    number: int
    decoder: PairedViterbi
    next_periods: list[int]
    """For each pairing, the last code period of its next bit."""


class TrackDecoders:
    """Gives the `bits` PDUs that docs/records.md describes."""

    def __init__(self, signal: Signal) -> None:
        if not MESSAGES[signal.message].is_convolutional:
            raise InputError(f"{signal.name} has no convolutional code; use frame sync for it")
        self.signal = signal
        self.runs = SymbolRuns(signal)
        self._tracks: dict[int, _Track] = {}

    def decode(self, runs: Iterable[Run]) -> Iterator[Record]:
        step = self.signal.periods_per_symbol
        for prn, number, symbols, follows_on in runs:
            first = int(symbols["period"][0])
            if not follows_on:
                decoder = PairedViterbi(RECEIVER_DELAY_BITS)
                self._tracks[prn] = _Track(number, decoder, [first + step, first + 2 * step])
            track = self._tracks[prn]
            for pairing, (bits, _) in enumerate(track.decoder.push(symbols["data"].real)):
                decided_at = (track.next_periods[pairing] - first) // step + 2 * RECEIVER_DELAY_BITS
                yield from self._pdus(prn, pairing, bits, symbols["t"][decided_at::2])

    def finish(self) -> Iterator[Record]:
        yield from self.decode(self.runs.take())
        for prn, track in self._tracks.items():
            for pairing, bits in enumerate(track.decoder.pending()):
                yield from self._pdus(prn, pairing, bits, np.full(len(bits), self.runs.last_t))
        self._tracks.clear()
        self.runs.next_symbols.clear()

    def _pdus(self, prn: int, pairing: int, bits: Bits, times: Vector) -> Iterator[Record]:
        if not len(bits):
            return
        track = self._tracks[prn]
        yield {
            "type": "bits",
            "t": float(times[0]),
            "signal": self.signal.name,
            **satellite_keys(self.signal.system, prn),
            "track": track.number,
            "pairing": pairing,
            "period": track.next_periods[pairing],
            "times": np.ascontiguousarray(times),
            "payload": bits,
        }
        track.next_periods[pairing] += 2 * len(bits) * self.signal.periods_per_symbol
