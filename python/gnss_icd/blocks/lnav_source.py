"""The LNAV source."""

import math

import numpy as np

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.fec.lnav_parity import SUBFRAME_BITS
from gnss_icd.formats.files import Pathname
from gnss_icd.messages.lnav import SUBFRAME_S
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.simulation.lnav_broadcast import LnavBroadcast
from gnss_icd.simulation.scenario import check_prns, load_constellation, start_time


class lnav_source(Block):
    """One satellite's LNAV message from `start` on. Out: one byte a bit, 0 or 1, with parity.

    The orbits come from the RINEX file `nav`, or else from the built-in constellation.
    """

    def __init__(self, prn: int = 1, start: str | None = None, nav: Pathname | None = None) -> None:
        super().__init__(out_sig=[np.uint8])
        constellation = load_constellation(nav)
        check_prns(constellation, [prn])
        seconds = start_time(constellation, start)
        constellation.check_span(GpsTime.from_seconds(seconds), GpsTime.from_seconds(seconds))
        self._broadcast = LnavBroadcast(constellation, prn)
        self._next_bit = math.floor(seconds * SUBFRAME_BITS / SUBFRAME_S)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(outputs[0]), 5 * SUBFRAME_BITS)
        outputs[0][:count] = self._broadcast.symbols(self._next_bit, count)
        self._next_bit += count
        return count
