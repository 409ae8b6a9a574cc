# SPDX-License-Identifier: GPL-3.0-or-later
"""What the satellites' message streams share."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime

TEXT = "GNSS-ICD SIMULATOR"


SymbolStream = Callable[[int, int], Bits]
"""Gives so many symbols from a first. Symbol 0 begins when the system's time reads 1980-01-06."""


class UnitStream:
    """An endless row of frames of one length, each made from its number when it is needed."""

    def __init__(self, build: Callable[[int], Bits], length: int, first_symbol: int = 0) -> None:
        """Frame 0 begins with the signal's symbol `first_symbol`."""
        self.frame = functools.lru_cache(maxsize=3)(build)
        self.length, self.first_symbol = length, first_symbol

    def first_symbol_near(self, symbol: int) -> int:
        """It changes only where frames follow UTC's leap seconds."""
        return self.first_symbol

    def __call__(self, first: int, count: int) -> Bits:
        numbers = range(first // self.length, (first + max(count, 1) - 1) // self.length + 1)
        bits: Bits = np.concatenate([self.frame(number) for number in numbers])
        return bits[first % self.length :][:count]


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
