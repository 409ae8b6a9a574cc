# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams of fixed-size records, which GNU Radio carries as vectors of bytes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import RECORD, RECORD_VERSION
from gnss_icd.errors import InputError
from gnss_icd.signals.description import Signal

RECORD_ITEM = (np.uint8, RECORD.itemsize)
RECORDS_PER_CALL = 1 << 12


def as_records(items: NDArray[Any], signal: Signal) -> NDArray[Any]:
    records: NDArray[Any] = items.reshape(-1).view(RECORD)
    if np.any(records["version"] != RECORD_VERSION):
        raise InputError(f"the input is not a stream of tracking records, version {RECORD_VERSION}")
    if np.any(records["signal"] != signal.number):
        raise InputError(f"this block is set to {signal.name}, but its input is another signal's")
    return records


def as_items(records: NDArray[Any]) -> NDArray[np.uint8]:
    return records.view(np.uint8).reshape(-1, RECORD.itemsize)
