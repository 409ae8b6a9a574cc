# SPDX-License-Identifier: GPL-3.0-or-later
"""The types in which samples pass from block to block: complex floats, or rows of I and Q."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError


class SampleType(NamedTuple):
    name: str
    item: np.dtype[Any]

    @property
    def conditioned(self) -> "SampleType":
        """What the conditioner makes of it."""
        return CF32 if self is CF32 else CI16


CF32 = SampleType("cf32", np.dtype(np.complex64))
CI16 = SampleType("ci16", np.dtype((np.int16, 2)))
CI8 = SampleType("ci8", np.dtype((np.int8, 2)))


def find_sample_type(name: str) -> SampleType:
    for each in (CF32, CI16, CI8):
        if each.name == name:
            return each
    raise InputError(f"unknown sample type {name!r}; choose from cf32, ci16, ci8")


def full_scale(integers: NDArray[Any]) -> int:
    return 1 << (8 * integers.itemsize - 1)


def convert(samples: NDArray[Any], out: NDArray[Any]) -> None:
    """Between floats and any of the types, at one full scale. Integers round and saturate."""
    if samples.dtype == out.dtype:
        out[:] = samples
    elif out.dtype == np.complex64:
        _kernels.integers_to_floats(samples, 0, 1 / full_scale(samples), out.view(np.float32))
    else:
        _kernels.floats_to_integers(samples.view(np.float32), full_scale(out), 0, out)


def as_floats(samples: NDArray[Any]) -> Samples:
    if samples.dtype == np.complex64:
        return samples
    convert(samples, floats := np.empty(len(samples), np.complex64))
    return floats
