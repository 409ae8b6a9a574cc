"""Streams of fixed-size records, which GNU Radio carries as vectors of bytes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import RECORD, RECORD_VERSION
from gnss_icd.blocks.runtime.holding_block import HoldingBlock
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


class RecordProducer(HoldingBlock):
    """A subclass overrides `_convert`, which takes all the input there is."""

    def __init__(self, in_item: Any, inputs_per_call: int, publishes: Sequence[str] = ()) -> None:
        super().__init__(in_item, RECORD_ITEM, publishes)
        self._ask_for_large_calls(inputs_per_call, RECORDS_PER_CALL)

    def _convert(self, items: NDArray[Any]) -> Sequence[NDArray[Any]]:
        raise NotImplementedError

    def _produce(self, items: NDArray[Any]) -> NDArray[Any]:
        runs = [records.view(np.uint8) for records in self._convert(items)]
        return np.concatenate(runs).reshape(-1, RECORD.itemsize)
