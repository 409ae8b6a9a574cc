"""The base of blocks that cannot tell beforehand how much output their input will give."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.runtime.base import Block, Ports


class HoldingBlock(Block):
    """A subclass overrides `_produce`, which takes all the input there is.

    What does not fit the output buffer is held, and sent before more input is taken.
    """

    def __init__(self, in_item: Any, out_item: Any, publishes: Sequence[str] = ()) -> None:
        super().__init__([in_item], [] if out_item is None else [out_item], publishes)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._unsent: NDArray[Any] = np.empty(0)

    def _produce(self, items: NDArray[Any]) -> NDArray[Any]:
        raise NotImplementedError

    def _needs(self) -> int:
        return 0 if len(self._unsent) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not len(self._unsent):
            self._unsent = self._produce(inputs[0])
            self.consume(0, len(inputs[0]))
        count = min(len(self._unsent), len(outputs[0]))
        outputs[0][:count] = self._unsent[:count]
        self._unsent = self._unsent[count:]
        return count
