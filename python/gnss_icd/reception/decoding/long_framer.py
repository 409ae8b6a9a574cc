# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts one satellite's symbols into 18 s frames, which end where the pilot's overlay does."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Soft
from gnss_icd.messages.framer import Frame
from gnss_icd.messages.long_frame_coding import FRAME_SYMBOLS


class LongFramer:
    """No CRC covers a frame's time. After a drop early in the frame, the subframes still decode,
    and all satellites give the same wrong time. So a frame must begin where the last one ended.
    """

    def __init__(self) -> None:
        self._held = np.empty(0, np.float32)
        """The symbols since the overlay last ended, or since the first."""

    def push(self, symbols: Soft, overlay_ends: NDArray[Any] | None = None) -> list[Frame]:
        frames, first = [], 0
        for end in [] if overlay_ends is None else np.flatnonzero(overlay_ends).tolist():
            whole = np.append(self._held, symbols[first : end + 1])
            if len(whole) == FRAME_SYMBOLS:
                frames.append(Frame(whole, end, end))
            self._held, first = self._held[:0], end + 1
        self._held = np.append(self._held, symbols[first:])[-FRAME_SYMBOLS:]
        return frames
