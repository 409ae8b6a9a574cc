# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples from a user's array, or from a file."""

import contextlib
import dataclasses
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.samples.descriptions import describe, nearest_band
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.signals.band import Band
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.durations import sample_limit

Signals = str | Iterable[str | Signal]

_PIECE = 1 << 22


@dataclass(frozen=True, eq=False)
class Recording:
    samples: NDArray[Any]
    sample_rate: float
    center_hz: float | None
    """The radio frequency at 0 Hz, if the file gives it."""
    start: str | None
    """The time of the first sample, if the file gives it."""


def read(
    path: Pathname,
    sample_format: str | None = None,
    sample_rate: float | None = None,
    *,
    conjugate: bool = False,
    duration_s: float | None = None,
    band_hz: float = L1_HZ,
    sample_type: str = "cf32",
) -> Recording:
    """Reads a recording, or its first `duration_s`, in any format that the commands take.

    A raw file needs `sample_format` and `sample_rate`. Of several bands, the one nearest to
    `band_hz` is read. Real samples give a real array. The `sample_type` "ci8" or "ci16" gives rows
    of I and Q, in a quarter or half of the memory.
    """
    own = nearest_band(describe(path), band_hz)
    stored = find_format(sample_format) if sample_format else own.format
    if not (rate := sample_rate or own.sample_rate) or not stored:
        raise InputError(f"{input_name(path)} needs a sample_format and a sample_rate")
    stored.check_fits(wanted := find_sample_type(sample_type))
    own = dataclasses.replace(own, format=stored)
    own = own.inverted() if conjugate else own
    pieces, left = [np.empty(0, wanted.item)], sample_limit(duration_s, rate)
    with contextlib.closing(SampleReader(own)) as reader:
        reader.require(1, "a recording")
        while left and (
            count := reader.read_into(run := np.empty(int(min(left, _PIECE)), wanted.item))
        ):
            pieces.append(run[:count])
            left -= count
    samples = np.concatenate(pieces)
    if stored.real:
        samples = (samples.real if samples.ndim == 1 else samples[:, 0]).copy()
    return Recording(samples, rate, own.center_hz, own.start)


def signals_and_band(
    signals: Signals, sample_rate: float, center_hz: float | None, real: bool
) -> tuple[tuple[Signal, ...], Band]:
    if isinstance(signals, numbers.Real) or not isinstance(sample_rate, numbers.Real):
        raise InputError(
            'give the signals and then the sample rate, such as "gps-l1ca", 4e6; '
            f"not {signals!r}, {sample_rate!r}"
        )
    chosen = find_signals(signals, [tuned_band(sample_rate, center_hz, real)])
    return chosen, Band.holding(chosen, sample_rate, center_hz, real)


@dataclass(frozen=True)
class Input:
    """The arguments that every receiving function begins with, checked."""

    samples: NDArray[Any]
    signals: tuple[Signal, ...]
    band: Band

    @classmethod
    def of(
        cls, samples: ArrayLike, signals: Signals, sample_rate: float, center_hz: float | None
    ) -> "Input":
        array = np.asarray(samples)
        is_real = array.ndim == 1 and array.dtype.kind in "fi"
        is_pairs = array.shape[1:] == (2,) and array.dtype in (np.int8, np.int16)
        if not (is_real or is_pairs or (array.ndim == 1 and array.dtype.kind == "c")):
            raise InputError(
                "the samples must be one row of complex or signed real numbers, or int8 or int16 "
                f"with a column for I and one for Q; not {array.dtype} of shape {array.shape}"
            )
        if is_real and not center_hz:
            raise InputError(
                "real samples need center_hz, the carrier less the intermediate frequency; "
                "if they are I and Q in turn, give samples[::2] + 1j * samples[1::2]"
            )
        return cls(array, *signals_and_band(signals, sample_rate, center_hz, is_real))

    def require(self, count: int, purpose: str) -> None:
        if len(self.samples) < count:
            rate = self.band.sample_rate
            raise InputError(
                f"the input is too short: it holds {len(self.samples)} samples "
                f"({len(self.samples) / rate:.3g} s), and {purpose} needs {count} "
                f"({count / rate:.3g} s)"
            )

    def piece(self, first: int, end: int) -> NDArray[Any]:
        """In one of the blocks' sample types. It may share the user's memory."""
        piece = self.samples[first:end]
        if piece.ndim == 1 and piece.dtype in (np.int8, np.int16):
            return np.stack((piece, np.zeros_like(piece)), axis=1)
        return np.ascontiguousarray(piece, np.complex64 if piece.ndim == 1 else None)
