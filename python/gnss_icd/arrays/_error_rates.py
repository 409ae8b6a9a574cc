# SPDX-License-Identifier: GPL-3.0-or-later
"""Bit and frame error rates of a signal's message in white noise, with the theory."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.arrays._coding import decode, encode, message_frames
from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.convolutional import ERROR_WEIGHTS
from gnss_icd.messages.description import MESSAGES
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.orbit_sources import load_constellation

_DISTINCT_FRAMES = 30
_FRAMES_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class ErrorRates:
    """Each array has a value for each C/N0. Bits are those of `message_frames`."""

    cn0_dbhz: Vector
    ebn0_db: Vector
    symbol_error_rate: Vector
    bit_error_rate: Vector
    frame_error_rate: Vector
    """Of frames that fail their checks or have a wrong bit."""
    theory_symbol_error_rate: Vector
    theory_bit_error_rate: Vector
    """Exact without a channel code, the union bound of a convolutional code, and otherwise NaN."""
    uncoded_bit_error_rate: Vector
    """Of plain BPSK at the same Eb/N0."""
    least_frame_error_rate: Vector
    """What the best code of this rate and frame length would reach."""


def error_rates(
    signal: str | Signal,
    cn0_dbhz: ArrayLike,
    frames: int = 1000,
    *,
    prn: int | None = None,
    seed: int = 0,
) -> ErrorRates:
    """Sends so many `frames` of a satellite's message through its encoders, noise and decoders.

    `cn0_dbhz` is that of the whole signal, of which the data have their share. The carrier, the
    code and the frames are taken to be in perfect sync, and no band limit costs power.
    """
    from scipy.special import ndtr

    found, levels_dbhz = find_signal(signal), np.atleast_1d(np.asarray(cn0_dbhz, float))
    if levels_dbhz.ndim != 1 or not np.all((levels_dbhz >= 0) & (levels_dbhz <= 120)):
        raise InputError("give one C/N0 of 0 to 120 dB-Hz, or a list of them")
    if not isinstance(frames, int | np.integer) or frames < 1:
        raise InputError(f"the count of frames must be a whole number from 1 on, not {frames!r}")
    flying = (e for e in load_constellation(None, found.system).prns if found.of(e) is found)
    prn = prn or next((each for each in flying if each in found.prns), found.default_prns[0])
    own = found.of(found.check_prn(prn))
    message, distinct = (
        MESSAGES[own.message],
        message_frames(found, prn, min(frames, _DISTINCT_FRAMES)),
    )
    esn0 = 10 ** (levels_dbhz / 10) * own.data.power * float(own.symbol_s)
    counts, random = np.zeros((len(esn0), 3)), np.random.default_rng(seed)
    for first in range(0, frames, _FRAMES_AT_ONCE):
        sent = distinct[np.arange(first, min(first + _FRAMES_AT_ONCE, frames)) % len(distinct)]
        signs = to_soft(encode(sent, message.name))
        for row, ratio in zip(counts, esn0, strict=True):
            soft = signs + random.standard_normal(signs.shape, np.float32) / math.sqrt(2 * ratio)
            decoded = decode(soft, message.name)
            is_wrong = decoded.values != sent
            row += (
                np.sum(soft * signs < 0),
                is_wrong.sum(),
                np.sum(is_wrong.any(1) | ~decoded.valid),
            )

    bits, symbols = distinct.shape[1], message.symbols
    ebn0, symbol_rates = esn0 * symbols / bits, ndtr(-np.sqrt(2 * esn0))
    bit_rates = symbol_rates if symbols == bits else np.full(len(esn0), np.nan)
    if message.is_convolutional or any(each.name == "page" for each in message.codings):
        paths = (
            count * ndtr(-np.sqrt(2 * esn0 * weight)) for weight, count in ERROR_WEIGHTS.items()
        )
        bit_rates = np.minimum(sum(paths), 0.5)
    least = ndtr(-np.array([_margin_sigmas(each, bits, symbols) for each in esn0]))
    least = 1 - (1 - symbol_rates) ** bits if symbols == bits else least
    of_symbols, of_bits, of_frames = (counts / frames / (symbols, bits, 1)).T
    uncoded = ndtr(-np.sqrt(2 * ebn0))
    return ErrorRates(
        levels_dbhz,
        10 * np.log10(ebn0),
        of_symbols,
        of_bits,
        of_frames,
        symbol_rates,
        bit_rates,
        uncoded,
        least,
    )


def _margin_sigmas(esn0: float, bits: int, symbols: int) -> float:
    """The normal approximation for BPSK in white noise.

    Polyanskiy, Poor and Verdu, "Channel coding rate in the finite blocklength regime", 2010.
    """
    noises, weights = np.polynomial.hermite_e.hermegauss(99)  # type: ignore[no-untyped-call]
    information = 1 - np.logaddexp(0, -4 * esn0 - math.sqrt(8 * esn0) * noises) / math.log(2)
    capacity = np.average(information, weights=weights)
    dispersion = np.average((information - capacity) ** 2, weights=weights) + 1e-300
    return float(
        (symbols * capacity - bits + math.log2(symbols) / 2) / math.sqrt(symbols * dispersion)
    )
