"""The blocks that send one satellite's navigation message, for ever."""

import math
from fractions import Fraction

import numpy as np

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.formats.files import Pathname
from gnss_icd.messages.cnav import MESSAGE_S
from gnss_icd.messages.lnav import SUBFRAME_S
from gnss_icd.messages.long_frame import FRAME_S
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.systems import system_of
from gnss_icd.simulation.broadcast import UnitStream
from gnss_icd.simulation.cnav2_broadcast import Cnav2Broadcast
from gnss_icd.simulation.cnav_broadcast import CnavBroadcast
from gnss_icd.simulation.constellation import Constellation
from gnss_icd.simulation.lnav_broadcast import LnavBroadcast
from gnss_icd.simulation.navic_broadcast import NavicBroadcast
from gnss_icd.simulation.orbit_sources import check_prns, load_constellation, start_time

_BITS_PER_CALL = 1500


class _MessageSource(Block):
    def __init__(self, bits: UnitStream, first_message: Fraction | int) -> None:
        super().__init__(out_sig=[np.uint8])
        self._bits = bits
        self._next_bit = math.floor(first_message * bits.length)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(outputs[0]), _BITS_PER_CALL)
        outputs[0][:count] = self._bits(self._next_bit, count)
        self._next_bit += count
        return count


class lnav_source(_MessageSource):
    """One satellite's LNAV message from `start` on. Out: one byte a bit, 0 or 1, with parity.

    The orbits come from the RINEX file `nav`, or else from the built-in constellation.
    """

    def __init__(self, prn: int = 1, start: str | None = None, nav: Pathname | None = None) -> None:
        constellation, seconds = _setting(prn, start, nav)
        super().__init__(LnavBroadcast(constellation, prn).bits, seconds / SUBFRAME_S)


class cnav_source(_MessageSource):
    """One satellite's CNAV message from `start` on. Out: one byte a bit, 0 or 1, with the CRC.

    The orbits come from the RINEX file `nav`, or else from the built-in constellation. The `issue`
    "2003" sends that year's types 1-5, without the orbit and the clock, whose places are unknown.
    """

    def __init__(
        self, prn: int = 1, start: str | None = None, nav: Pathname | None = None, issue: str = "J"
    ) -> None:
        constellation, seconds = _setting(prn, start, nav)
        super().__init__(CnavBroadcast(constellation, prn, str(issue)).bits, seconds / MESSAGE_S)


class cnav2_source(_MessageSource):
    """One satellite's CNAV-2 frames, from the one that holds `start` on.

    Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder. The orbits come from the
    RINEX file `nav`, or else from the built-in constellation.
    """

    def __init__(self, prn: int = 1, start: str | None = None, nav: Pathname | None = None) -> None:
        constellation, seconds = _setting(prn, start, nav)
        super().__init__(Cnav2Broadcast(constellation, prn).bits, seconds // FRAME_S)


class navic_source(_MessageSource):
    """The L1 frames of one satellite of the built-in NavIC, from the one that holds `start` on.

    Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder.
    """

    def __init__(self, prn: int = 1, start: str | None = None) -> None:
        constellation, seconds = _setting(prn, start, None, "navic")
        super().__init__(NavicBroadcast(constellation, prn).bits, seconds // FRAME_S)


def _setting(
    prn: int, start: str | None, nav: Pathname | None, host: str = "gps"
) -> tuple[Constellation, Fraction]:
    constellation = load_constellation(nav, system_of(host, prn).name)
    check_prns(constellation, [prn])
    seconds = start_time(constellation, start)
    constellation.check_span(GpsTime.from_seconds(seconds), GpsTime.from_seconds(seconds))
    return constellation, seconds
