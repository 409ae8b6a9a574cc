# SPDX-License-Identifier: GPL-3.0-or-later
"""How a u-blox receiver numbers a signal, and lays its frames out in UBX-RXM-SFRBX.

The numbers are from "Signal identifiers" in the u-blox ZED-F9P Interface Description.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.registry import Registry

FrameReader = Callable[[Bits], tuple[str, Bits | Soft] | None]
"""From the bits of a message's words, top bit first, to the name of the message and its frame."""


class UbxSignals(NamedTuple):
    gnss_id: int
    ranges: dict[int, str]
    """By sigId, the signal that UBX-RXM-RAWX measures. Of two for one signal, the first wins."""
    frames: dict[int, FrameReader]
    """By sigId. Firmware before protocol version 27 gives 0 for every signal."""
    prn_offset: int = 0


UBX_SIGNALS = Registry[UbxSignals]("system")


def whole_words(message: str, length: int, parts: int = 1) -> FrameReader:
    """For a frame of one or more parts, each of which is padded to whole words."""
    words = -(-length // parts // 32)

    def read(bits: Bits) -> tuple[str, Bits] | None:
        if len(bits) < 32 * words * parts:
            return None
        return message, bits[: 32 * words * parts].reshape(parts, -1)[:, : length // parts].ravel()

    return read


def word_bits(words: bytes) -> Bits:
    """From little-endian words of 32 bits."""
    return np.unpackbits(np.frombuffer(words, np.uint32).byteswap().view(np.uint8))
