# SPDX-License-Identifier: GPL-3.0-or-later
"""The message sources, the encoders and the decoders as functions."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import as_bits, as_soft, to_bits, to_hard
from gnss_icd.fec.bulk_encoder import BulkEncoder
from gnss_icd.fec.coding_stage import CodingStage, encode_all
from gnss_icd.fec.crc import append_crc, check_crc
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.catalog import find_coding, is_whole
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.records import Pdu
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.one_satellite import frames_from

_CONVOLUTIONAL, _CRC = "convolutional", "crc24q"


@dataclass(frozen=True, eq=False)
class Decoded:
    """Each array has a row or a value for each frame."""

    values: NDArray[Any]
    """Bits; or, after a stage such as the deinterleaver, floats that are positive for logic 0."""
    valid: NDArray[np.bool_]
    """False where a check of the stages has failed."""
    toi: list[int | None]


def message_frames(
    signal: str | Signal,
    prn: int,
    count: int,
    start: str | None = None,
    nav: NavigationPaths | None = None,
) -> Bits:
    """The frames that a satellite sends from `start` on, a row each, as `message_source` has them.

    They have their parity or CRC, but no convolutional, BCH or LDPC code yet.
    """
    if not isinstance(count, int | np.integer) or not 1 <= count <= 1_000_000:
        raise InputError(f"the count of frames must be 1 to 1,000,000, not {count!r}")
    frames, first = frames_from(find_signal(signal), prn, start, nav)
    return np.array([frames.frame(first + n) for n in range(count)], np.uint8)


def encode(bits: ArrayLike, code: str, stage: str | None = None) -> Bits:
    """Encodes one frame, or a row for each of several.

    `code` is a message, such as "cnav2", whose frames from `message_frames` then become the symbols
    on the air. With a `stage`, such as "ldpc", only that encoder runs. The codes "convolutional"
    and "crc24q" take any length. The convolutional code runs on from row to row.
    """
    rows = _rows(bits, as_bits)
    if code == _CRC:
        coded = np.array([*map(append_crc, rows)])
    elif code == _CONVOLUTIONAL:
        coded = convolutional.encode(rows.ravel()).reshape(len(rows), -1)
    else:
        message, coded = MESSAGES.find(code), rows
        if stages := [find_coding(code, stage)] if stage else _channel_stages(message):
            as_bits(rows[0], stages[0].plain)
            coded = np.empty((len(rows), stages[-1].coded), np.uint8)
            BulkEncoder(lambda each: encode_all(stages, each), stages[0].plain).encode(rows, coded)
        if message.is_convolutional and not stage:
            coded = encode(coded, _CONVOLUTIONAL)
    return coded if np.ndim(bits) == 2 else coded.ravel()


def decode(symbols: ArrayLike, code: str, stage: str | None = None) -> Decoded:
    """The reverse of `encode`, for frames that are aligned and upright. Each is taken by itself.

    Floats are soft symbols at any scale, positive for logic 0. Integers are logic values.
    """
    rows = _rows(symbols, as_soft)
    if code == _CRC:
        return _gathered([check_crc(to_hard(each)) for each in rows])
    if code == _CONVOLUTIONAL:
        return _gathered([{"payload": each} for each in _viterbi(rows)])
    message = MESSAGES.find(code)
    if stage:
        return _gathered(_through([find_coding(code, stage)], rows))
    stages = [each for each in message.decodings if not each.is_check]
    as_soft(rows[0], message.symbols)
    pdus = _through(stages, _viterbi(rows) if message.is_convolutional else rows)
    checks = [each.decoder() for each in reversed(message.checks)]
    for pdu in pdus:
        checked = functools.reduce(lambda each, check: check(each), checks, pdu)
        pdu["valid"] = is_whole(message.parse_decoded(checked))
        toi = to_bits((pdu.get("toi") or 0) % (1 << message.toi_bits), message.toi_bits)
        pdu["payload"] = np.append(toi, to_hard(as_soft(pdu["payload"])))
    return _gathered(pdus)


def _through(stages: list[CodingStage], rows: NDArray[Any]) -> list[Pdu]:
    pdus: list[Pdu] = [{"payload": each} for each in rows]
    for stage in stages:
        pdus = [stage.decoder()(each) for each in pdus]
    return pdus


def _channel_stages(message: Message) -> list[CodingStage]:
    return [each for each in message.codings if not each.is_check]


def _viterbi(rows: Soft) -> Bits:
    if rows.shape[1] % 2:
        raise InputError(f"the convolutional code has two symbols a bit, so not {rows.shape[1]}")
    decoder = Viterbi(convolutional.DELAY_BITS)
    return np.append(decoder.push(rows.ravel()), decoder.pending()).reshape(len(rows), -1)


def _rows(values: ArrayLike, checked: Callable[[Any], NDArray[Any]]) -> NDArray[Any]:
    if (array := np.asarray(values)).ndim not in (1, 2) or not array.size:
        raise InputError(f"give one frame, or a row for each; not an array of shape {array.shape}")
    return checked(array.ravel()).reshape(-1, array.shape[-1])


def _gathered(pdus: list[Pdu]) -> Decoded:
    valid = np.array([each.get("valid", True) for each in pdus])
    return Decoded(np.array([e["payload"] for e in pdus]), valid, [e.get("toi") for e in pdus])
