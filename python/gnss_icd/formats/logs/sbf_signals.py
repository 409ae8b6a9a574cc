# SPDX-License-Identifier: GPL-3.0-or-later
"""How a Septentrio receiver numbers satellites and signals, and lays its frames out.

The numbers are from "SBF Reference" in the mosaic-X5 Reference Guide.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gnss_icd.formats.logs.ubx_signals import FrameReader
from gnss_icd.messages.description import Message
from gnss_icd.registry import Registry


class SbfSignals(NamedTuple):
    first_prns: Mapping[range, int]
    """For each span of SVIDs."""
    ranges: dict[int, str]
    """By signal number, what MeasEpoch measures. Of two for one signal, the first wins."""
    frames: dict[int, FrameReader]
    """By block number."""


SBF_SIGNALS = Registry[SbfSignals]("system")


def deinterleaved(message: Message) -> FrameReader:
    """For the symbols of a frame whose last coding the receiver has undone."""
    stage = message.codings[-1]
    return lambda bits: (
        (message.name, stage.encode(bits[: stage.plain])) if len(bits) >= stage.plain else None
    )
