"""Streams of fixed-size records, which GNU Radio carries as vectors of bytes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd._kernels import RECORD, RECORD_VERSION
from gnss_icd.blocks.base import Block, Ports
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


class RecordProducer(Block):
    """A subclass overrides `_convert`, which takes all the input there is."""

    def __init__(self, in_item: Any, inputs_per_call: int, publishes: Sequence[str] = ()) -> None:
        super().__init__([in_item], [RECORD_ITEM], publishes)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(inputs_per_call, RECORDS_PER_CALL)
        self._unsent = np.empty((0, RECORD.itemsize), np.uint8)

    def _convert(self, items: NDArray[Any]) -> Sequence[NDArray[Any]]:
        raise NotImplementedError

    def _needs(self) -> int:
        return 0 if len(self._unsent) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not len(self._unsent):
            runs = [records.view(np.uint8) for records in self._convert(inputs[0])]
            self._unsent = np.concatenate(runs).reshape(-1, RECORD.itemsize)
            self.consume(0, len(inputs[0]))
        count = min(len(self._unsent), len(outputs[0]))
        outputs[0][:count] = self._unsent[:count]
        self._unsent = self._unsent[count:]
        return count
