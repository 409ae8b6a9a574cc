# SPDX-License-Identifier: GPL-3.0-or-later
"""Names for the types that the modules pass to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
"""Logic values, 0 or 1, first transmitted first."""

Soft = NDArray[np.float32]
"""Noisy symbols, positive for logic 0 and negative for logic 1."""

Samples = NDArray[np.complex64]
Vector = NDArray[np.float64]

Values = dict[str, Any]
"""Named values whose keys are not fixed, or a record as a user gets it."""
