# SPDX-License-Identifier: GPL-3.0-or-later
"""Linear feedback shift registers, which make both ranging codes and channel codes."""

from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Bits


def shift_register(taps: Sequence[int], stages: Sequence[int], count: int) -> Bits:
    """The first `count` outputs of a shift register drawn as in the documents.

    Stage 1 takes the sum of the stages in `taps`, and the last stage is the output.
    `stages` is the initial content, stage 1 first.
    """
    sequence = np.empty(max(count, len(stages)), np.uint8)
    sequence[: len(stages)] = stages[::-1]
    done = len(stages)
    while done < count:
        # Squaring the polynomial doubles each tap's delay, so ever longer runs follow at once.
        stride = 1 << (done // max(taps)).bit_length() - 1
        end = min(done + min(taps) * stride, count)
        terms = [sequence[done - tap * stride : end - tap * stride] for tap in taps]
        sequence[done:end], done = np.bitwise_xor.reduce(terms), end
    return sequence[:count]


def polynomial_register(polynomial: int, initial: int, count: int) -> Bits:
    """Bit n of `polynomial` is the tap at stage n, and the top bit of `initial` comes out first."""
    stages = range(1, polynomial.bit_length())
    taps = [stage for stage in stages if polynomial >> stage & 1]
    return shift_register(taps, [initial >> stage - 1 & 1 for stage in stages], count)
