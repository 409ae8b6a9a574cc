"""Raw sample formats. Full scale is 1.0 in memory, and all are little-endian."""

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
    """The smallest whole number of bytes is a unit. It holds one sample, or four of one bit."""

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


class _SignBits(SampleFormat):
    """I then Q, top bit first; 1 is positive."""

    @property
    def unit_bytes(self) -> int:
        return 1

    @property
    def unit_samples(self) -> int:
        return 4

    def decode(self, data: bytes | memoryview, out: Samples) -> None:
        bits = np.unpackbits(np.frombuffer(data, np.uint8))
        _kernels.integers_to_floats(bits, 0.5, 2.0, out.view(np.float32))

    def encode(self, samples: Samples) -> bytes:
        return np.packbits(samples.view(np.float32) >= 0).tobytes()


FORMATS = {
    each.name: each
    for each in (
        SampleFormat("cf32", "<f4"),
        SampleFormat("ci16", "<i2", full_scale=32768),
        SampleFormat("ci8", "i1", full_scale=128),
        SampleFormat("cu8", "u1", full_scale=128, zero=127.5),
        SampleFormat("rf32", "<f4", real=True),
        SampleFormat("ri16", "<i2", real=True, full_scale=32768),
        SampleFormat("ri8", "i1", real=True, full_scale=128),
        _SignBits("ci1", "u1"),
    )
}


# As UHD, SoapySDR, gnss-sdr, GNU Radio, PocketSDR, SigMF and numpy call them.
_OTHER_NAMES = {
    "cf32": ("fc32", "gr_complex", "cfile", "complex64", "cf32_le"),
    "ci16": ("sc16", "cs16", "sc16q11", "ishort", "cshort", "ci16_le"),
    "ci8": ("sc8", "cs8", "ibyte", "cbyte"),
    "cu8": ("uc8",),
    "rf32": ("rf32_le",),
    "ri16": ("ri16_le",),
}
# One program means real samples by each of these, and another means I and Q.
_AMBIGUOUS_NAMES = {
    "f32": ("float", "float32", "f32"),
    "i16": ("short", "int16", "i16", "s16"),
    "i8": ("byte", "char", "int8", "i8", "s8"),
}


def find_format(name: str) -> SampleFormat:
    word = str(name).strip().lower()
    for own, others in _OTHER_NAMES.items():
        if word in others:
            return FORMATS[own]
    for kind, others in _AMBIGUOUS_NAMES.items():
        if word in others:
            raise InputError(
                f"the sample format {name!r} is ambiguous; "
                f"give c{kind} for I and Q, or r{kind} for real samples"
            )
    if word not in FORMATS:
        raise InputError(f"unknown sample format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[word]
