"""What the satellites' message streams share."""

import functools
from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.page_coding import PageCoding
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.constellation import Constellation

TEXT = "GNSS-ICD SIMULATOR"


class Broadcast(Protocol):
    def symbols(self, first: int, count: int) -> Bits:
        """Symbol 0 begins when the system's own time scale reads 1980-01-06."""


@runtime_checkable
class FramedBroadcast(Broadcast, Protocol):
    """A broadcast that also gives its frames before the channel code."""

    bits: "UnitStream"

    def frame_of(self, symbol: int) -> int:
        """The number of the frame that holds a symbol."""


class GarbledBroadcast:
    """Turns over two symbols in seven, which no parity or code survives."""

    def __init__(self, plain: Broadcast, spans: list[tuple[float, float]]) -> None:
        self._plain = plain
        self._spans = spans

    def symbols(self, first: int, count: int) -> Bits:
        numbers, symbols = np.arange(first, first + count), self._plain.symbols(first, count).copy()
        for begin, end in self._spans:
            symbols[(begin <= numbers) & (numbers < end) & np.isin(numbers % 7, (0, 3))] ^= 1
        return symbols


class UnitStream:
    """An endless row of messages of one length, each made from its number when it is needed."""

    def __init__(self, build: Callable[[int], Bits], length: int) -> None:
        self._build = functools.lru_cache(maxsize=3)(build)
        self.length = length

    def symbols(self, first: int, count: int) -> Bits:
        """For a message whose bits are sent as they are, the stream is its broadcast."""
        return self(first, count)

    def __call__(self, first: int, count: int) -> Bits:
        numbers = range(first // self.length, (first + max(count, 1) - 1) // self.length + 1)
        bits: Bits = np.concatenate([self._build(number) for number in numbers])
        return bits[first % self.length :][:count]


class PageBroadcast:
    """Interleaved pages, of which number 0 begins with symbol `first_symbol`."""

    def __init__(
        self, coding: PageCoding, build: Callable[[int], Bits], first_symbol: int = 0
    ) -> None:
        self.bits = UnitStream(build, coding.bits)
        self._symbols = UnitStream(lambda number: coding.encode(build(number)), coding.symbols)
        self._first_symbol = first_symbol

    def symbols(self, first: int, count: int) -> Bits:
        return self._symbols(first - self._first_symbol, count)

    def frame_of(self, symbol: int) -> int:
        return (symbol - self._first_symbol) // self._symbols.length


def scheduled(cycle: Sequence[int], number: int) -> tuple[int, int]:
    """The type of message `number`, and how many of that type were sent before it."""
    rounds, place = divmod(number, len(cycle))
    kind = cycle[place]
    return kind, rounds * cycle.count(kind) + cycle[:place].count(kind)


def own_data_set(constellation: Constellation, prn: int, time: GpsTime) -> Ephemeris:
    ephemeris = constellation.data_set(prn, time) or constellation.nearest_data_set(prn, time)
    if ephemeris is None:
        raise InputError(f"the constellation has no PRN {prn}")
    return ephemeris
