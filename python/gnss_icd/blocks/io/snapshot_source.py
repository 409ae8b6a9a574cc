# SPDX-License-Identifier: GPL-3.0-or-later
"""The source that reads a log of snapshots."""

import itertools

import numpy as np
import pmt

from gnss_icd.blocks.runtime.base import WORK_DONE, Block, Ports
from gnss_icd.blocks.runtime.pmts import to_pmt
from gnss_icd.datatypes import Samples, Values
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.logs import snappergps

SNAPSHOT_TAG = pmt.intern("gnss_snapshot")

_BAND = {"sample_rate": snappergps.SAMPLE_RATE, "center_hz": snappergps.CENTER_HZ, "real": True}


class snapshot_source(Block):
    def __init__(self, path: Pathname) -> None:
        """Reads a SnapperGPS log, for the snapshot receiver.

        Out: the snapshots' samples, one after the other. The first sample of each snapshot is
        tagged "gnss_snapshot" with its time, length and band.
        """
        super().__init__(out_sig=[np.complex64])
        log = snappergps.read_log(path)
        # A file that is no log is refused before the flowgraph starts.
        self._log = itertools.chain([next(log)], log)
        self._unsent: Samples = np.empty(0, np.complex64)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not len(self._unsent):
            if (snapshot := next(self._log, None)) is None:
                return WORK_DONE
            tag: Values
            if isinstance(snapshot, str):
                # A tag needs a sample to travel on.
                self._unsent, tag = np.zeros(1, np.complex64), {"damage": snapshot}
            else:
                self._unsent = snapshot.samples
                start = snapshot.start.to_datetime().isoformat()
                tag = {"start": start, "samples": len(self._unsent), **_BAND}
            self.add_item_tag(0, self.nitems_written(0), SNAPSHOT_TAG, to_pmt(tag))
        count = min(len(self._unsent), len(outputs[0]))
        outputs[0][:count], self._unsent = self._unsent[:count], self._unsent[count:]
        return count
