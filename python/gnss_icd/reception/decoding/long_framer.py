"""Cuts one satellite's symbols into 18 s frames, which end where the pilot's overlay does."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Soft
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS
from gnss_icd.messages.framer import Frame


class LongFramer:
    def __init__(self) -> None:
        self._held = np.empty(0, np.float32)

    def push(self, symbols: Soft, overlay_ends: NDArray[Any] | None = None) -> list[Frame]:
        before, held = len(self._held), np.append(self._held, symbols)
        self._held = held[1 - FRAME_SYMBOLS :]
        ends = [] if overlay_ends is None else np.flatnonzero(overlay_ends).tolist()
        return [
            Frame(held[: before + end + 1][-FRAME_SYMBOLS:], end, end)
            for end in ends
            if before + end + 1 >= FRAME_SYMBOLS
        ]

    def finish(self) -> list[Frame]:
        return []
