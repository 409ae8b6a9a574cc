# SPDX-License-Identifier: GPL-3.0-or-later
"""Python's state of a block's thread, which `threading.local` shows."""

import threading
import weakref

import numpy as np
from gnuradio import blocks, gr

from gnss_icd.blocks.runtime.base import Block


class Marker:
    pass


class Probe(Block):
    def __init__(self):
        super().__init__(in_sig=[np.float32])
        self.local, self.markers, self.calls = threading.local(), [], 0

    def _work(self, inputs, outputs):
        if not hasattr(self.local, "marker"):
            self.local.marker = Marker()
            self.markers.append(weakref.ref(self.local.marker))
        self.calls += 1
        self.consume(0, 1)
        return 0


def test_the_state_lasts_for_a_run_and_is_then_freed():
    flowgraph, probe = gr.top_block(), Probe()
    flowgraph.connect(blocks.vector_source_f(range(10)), probe)
    flowgraph.run()
    assert probe.calls == 10
    assert [marker() for marker in probe.markers] == [None]
