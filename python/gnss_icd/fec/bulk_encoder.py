# SPDX-License-Identifier: GPL-3.0-or-later
"""Encodes many frames at once, with what an encoder of single frames makes of each bit."""

from collections.abc import Callable

import numpy as np

from gnss_icd._kernels import AffineCode
from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError

_TRIALS = 32
# A transmitter begins by filling its buffers with fewer, and then needs one in some seconds.
_MOST_FRAMES_ALONE = 250


class BulkEncoder:
    def __init__(self, encode: Callable[[Bits], Bits], plain: int) -> None:
        self._encode, self._plain = encode, plain
        self._kernel: AffineCode | None = None
        self._frames_until_learnt = min(plain, _MOST_FRAMES_ALONE)

    def encode(self, frames: Bits, out: Bits) -> None:
        """Both have a row for each frame."""
        if 0 <= self._frames_until_learnt < len(frames):
            self._kernel = self._learn()
        self._frames_until_learnt -= len(frames)
        if self._kernel:
            self._kernel.encode(frames, out)
        elif len(frames):
            out[:] = [*map(self._encode, frames)]

    def _learn(self) -> AffineCode | None:
        """None if the encoder is not affine, or refuses some frames."""
        trials = np.random.default_rng(0).integers(0, 2, (_TRIALS, self._plain), np.uint8)
        trials[0] = 1
        try:
            of_ones = np.array([*map(self._encode, np.eye(self._plain, dtype=np.uint8))], np.uint8)
            expected = np.array([*map(self._encode, trials)], np.uint8)
            kernel = AffineCode(self._encode(np.zeros(self._plain, np.uint8)), of_ones)
        except InputError:
            return None
        kernel.encode(trials, found := np.empty_like(expected))
        return kernel if np.array_equal(found, expected) else None
