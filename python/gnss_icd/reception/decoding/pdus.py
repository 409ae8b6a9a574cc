# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the PDUs of frames, and checks the metadata of those that come from outside."""

from typing import Any

from numpy.typing import NDArray

from gnss_icd.errors import InputError
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.records import Pdu, Record
from gnss_icd.signals.description import Signal


def new_pdu(
    signal: Signal, prn: int, track: int, period: int, t: float, payload: NDArray[Any]
) -> Pdu:
    return {
        "type": "frame",
        "t": t,
        "signal": signal.name,
        **satellite_keys(signal.system, prn),
        "track": track,
        "period": period,
        "payload": payload,
    }


def whole_number(record: Record, key: str) -> int | None:
    """A key of the metadata, if it is there."""
    value = record.get(key)
    if value is not None and (not isinstance(value, int) or isinstance(value, bool) or value < 0):
        raise InputError(f'its "{key}" must be a whole number, not {value!r}')
    return value
