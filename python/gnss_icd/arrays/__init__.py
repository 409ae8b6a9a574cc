# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator and the receiver as functions on numpy arrays. They need no GNU Radio.

They run the same stages as the blocks, and give the same numbers. docs/arrays.md has examples.
"""

from gnss_icd.arrays._coding import Decoded, decode, encode, message_frames
from gnss_icd.arrays._error_rates import ErrorRates, error_rates
from gnss_icd.arrays._modulating import modulate
from gnss_icd.arrays._receiving import Reception, receive, track
from gnss_icd.arrays._samples import Recording, read
from gnss_icd.arrays._searching import Acquisition, acquire, search_surface
from gnss_icd.arrays._simulating import simulate
from gnss_icd.arrays._tracks import Track
from gnss_icd.diagnostics.surface import SearchSurface

__all__ = [
    "Acquisition",
    "Decoded",
    "ErrorRates",
    "Reception",
    "Recording",
    "SearchSurface",
    "Track",
    "acquire",
    "decode",
    "encode",
    "error_rates",
    "message_frames",
    "modulate",
    "read",
    "receive",
    "search_surface",
    "simulate",
    "track",
]
