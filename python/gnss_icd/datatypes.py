"""Names for the array and record types that the modules pass to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
"""Logic values, 0 or 1, first transmitted first."""

Samples = NDArray[np.complex64]
Vector = NDArray[np.float64]

Record = dict[str, Any]
"""What a block publishes, and a line of JSON holds. docs/records.md lists the keys."""
