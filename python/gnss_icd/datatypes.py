"""Names for the array and record types that the modules pass to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
"""Logic values, 0 or 1, first transmitted first."""

Soft = NDArray[np.float32]
"""Noisy symbols, positive for logic 0 and negative for logic 1."""

Samples = NDArray[np.complex64]
Vector = NDArray[np.float64]

Record = dict[str, Any]
"""What a block publishes, and a line of JSON holds. docs/records.md lists the keys."""
