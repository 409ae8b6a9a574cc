# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples of whole bytes, little-endian. Full scale is 1.0 in memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import CF32, CI8, CI16, SampleType

_KERNEL_TYPES = ("i1", "u1", "<i2")


@dataclass(frozen=True)
class SampleFormat:
    """The smallest whole number of bytes is a unit. Here it holds one sample."""

    name: str
    value_type: str
    real: bool = False
    full_scale: float = 1.0
    zero: float = 0.0

    @property
    def unit_bytes(self) -> int:
        return np.dtype(self.value_type).itemsize * (1 if self.real else 2)

    @property
    def unit_samples(self) -> int:
        return 1

    @property
    def narrowest_type(self) -> SampleType:
        """The smallest that holds these samples exactly."""
        if type(self) is not SampleFormat or self.value_type not in _KERNEL_TYPES:
            return CF32
        if self.full_scale != 1 << (8 * np.dtype(self.value_type).itemsize - 1):
            return CF32
        return CI8 if self.value_type == "i1" and not self.zero else CI16

    @property
    def native_type(self) -> SampleType:
        """The integer sample type with the same bytes as this format, or CF32 if there is none."""
        own = self.narrowest_type
        return CF32 if self.real or self.zero or own.item.base != self.value_type else own

    def check_fits(self, sample_type: SampleType) -> None:
        if sample_type.item.itemsize < (narrowest := self.narrowest_type).item.itemsize:
            raise InputError(
                f"{self.name} samples do not fit the type {sample_type.name}; give {narrowest.name}"
            )

    def is_native(self, samples: NDArray[Any]) -> bool:
        """Whether the array holds integers that are read and written without conversion."""
        return samples.ndim == 2 and samples.dtype == self.native_type.item.base

    def decode(self, data: bytes | memoryview, out: Samples) -> None:
        """Whole units into exactly as many samples."""
        values = np.frombuffer(data, self.value_type)
        floats = np.empty(len(out), np.float32) if self.real else out.view(np.float32)
        if self.value_type in _KERNEL_TYPES:
            _kernels.integers_to_floats(values, self.zero, 1 / self.full_scale, floats)
        elif values.dtype.kind == "f":
            with np.errstate(all="ignore"):
                floats[:] = values
        else:
            floats[:] = (values - self.zero) / self.full_scale
        if self.real:
            out[:] = floats

    def encode(self, samples: Samples) -> bytes | memoryview:
        """Rounds and saturates. A real format keeps the real part."""
        floats = samples.real if self.real else samples.view(np.float32)
        if np.dtype(self.value_type).kind == "f":
            return np.ascontiguousarray(floats, self.value_type).view(np.uint8).data
        values = np.empty(len(floats), self.value_type)
        _kernels.floats_to_integers(floats, self.full_scale, self.zero, values)
        return values.view(np.uint8).data
