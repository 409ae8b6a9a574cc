# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples of 1, 2 or 4 bits, packed into bytes without gaps."""

import dataclasses
import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.sample_types import CF32, CI8, SampleType

BIT_ORDERS = ("msb", "lsb")
"""At which end of a byte its first value lies."""
CODINGS = ("sign-magnitude", "twos-complement", "offset-binary", "magnitude-sign")
ONE_BIT_CODING = "offset-binary"
"""The default. For more bits it is the first."""

# From one level to the next, as a share of full scale. The simulator's quantizer has the same.
_STEPS = {1: 2.0, 2: 1 / 4, 4: 1 / 16}


@dataclass(frozen=True)
class BitFields(SampleFormat):
    """The levels are odd multiples of half a step, as a front end's are. I comes before Q."""

    bits: int = 1
    bit_order: str = BIT_ORDERS[0]
    coding: str = CODINGS[0]

    @classmethod
    def usual(cls, real: bool, bits: int) -> "BitFields":
        """With one bit, 1 is positive."""
        coding = ONE_BIT_CODING if bits == 1 else CODINGS[0]
        return cls(f"{'r' if real else 'c'}i{bits}", "u1", real, bits=bits, coding=coding)

    def with_options(self, *words: str) -> "BitFields":
        """Each word is a bit order or a coding. The name has those that are not the usual ones."""
        usual, own = self.usual(self.real, self.bits), self
        for word in words:
            if word not in (*BIT_ORDERS, *CODINGS):
                raise InputError(
                    f"{word!r} is neither a bit order ({', '.join(BIT_ORDERS)}) "
                    f"nor a coding ({', '.join(CODINGS)})"
                )
            key = "bit_order" if word in BIT_ORDERS else "coding"
            own = dataclasses.replace(own, **{key: word})  # type: ignore[arg-type]
        unusual = (
            e for e in (own.bit_order, own.coding) if e not in (usual.bit_order, usual.coding)
        )
        return dataclasses.replace(own, name=":".join((usual.name, *unusual)))

    def variants(self) -> Iterator["BitFields"]:
        """The other readings of the same bytes. With one bit, a coding only changes the sign."""
        for order in BIT_ORDERS:
            for coding in CODINGS if self.bits > 1 else [self.coding]:
                if (other := self.with_options(order, coding)) != self:
                    yield other

    @property
    def flags(self) -> str:
        coding = f" --coding {self.coding}" if self.bits > 1 else ""
        return f"--format {self.name.partition(':')[0]} --bit-order {self.bit_order}{coding}"

    @property
    def unit_bytes(self) -> int:
        return 1

    @property
    def unit_samples(self) -> int:
        return 8 // self.bits // (1 if self.real else 2)

    @property
    def narrowest_type(self) -> SampleType:
        """One bit is read as full scale, which no integer type reaches."""
        return CF32 if self.bits == 1 else CI8

    @property
    def native_type(self) -> SampleType:
        return CF32

    def decode(self, data: bytes | memoryview, out: Samples) -> None:
        rows = out.reshape(-1, self.unit_samples)
        np.take(self._samples_of_bytes, np.frombuffer(data, np.uint8), 0, rows, "wrap")

    def encode(self, samples: Samples) -> bytes:
        """A last byte is filled with zeros."""
        values = samples.real if self.real else samples.view(np.float32)
        half = 1 << (self.bits - 1)
        sizes = np.fmin(np.abs(values) / np.float32(_STEPS[self.bits]), half - 1).astype(np.uint8)
        ranks = np.where(values >= 0, half + sizes, half - 1 - sizes)
        codes = np.argsort(self._levels).astype(np.uint8)[ranks]
        rows = np.pad(codes, (0, -len(codes) % len(self._shifts))).reshape(-1, len(self._shifts))
        packed = np.zeros(len(rows), np.uint8)
        for column, shift in enumerate(self._shifts):
            packed |= rows[:, column] << shift
        return packed.tobytes()

    @property
    def _shifts(self) -> range:
        shifts = range(0, 8, self.bits)
        return shifts if self.bit_order == "lsb" else shifts[::-1]

    @functools.cached_property
    def _levels(self) -> NDArray[np.float32]:
        """By code."""
        codes, half = np.arange(1 << self.bits), 1 << (self.bits - 1)
        steps = {
            "sign-magnitude": (codes % half + 0.5) * (1 - 2 * (codes // half)),
            "twos-complement": (codes ^ half) - half + 0.5,
            "offset-binary": codes - half + 0.5,
            "magnitude-sign": (codes // 2 + 0.5) * (1 - 2 * (codes % 2)),
        }[self.coding]
        return np.asarray(steps * _STEPS[self.bits], np.float32)

    @functools.cached_property
    def _samples_of_bytes(self) -> Samples:
        codes = np.arange(256)[:, None] >> np.array(self._shifts) & (1 << self.bits) - 1
        values = self._levels[codes]
        return np.asarray(values if self.real else values.view(np.complex64), np.complex64)
