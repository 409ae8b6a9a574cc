# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that send one GPS or QZSS satellite's navigation message, for ever."""

from gnss_icd.blocks.transmit.message_sources import MessageSource, message_source
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.simulation.orbits.one_satellite import constellation_and_start
from gnss_icd.systems.gps.cnav.broadcast import CnavBroadcast
from gnss_icd.systems.gps.cnav.layout import MESSAGE_S
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast
from gnss_icd.systems.gps.lnav.layout import SUBFRAME_S


class lnav_source(MessageSource):
    def __init__(
        self, prn: int = 1, start: str | None = None, nav: NavigationPaths | None = None
    ) -> None:
        """One satellite's LNAV message from `start` on. Out: one byte a bit, 0 or 1, with parity.

        The orbits come from `nav`, or else from the built-in constellation.
        """
        constellation, seconds = constellation_and_start(prn, start, nav, "gps")
        super().__init__(LnavBroadcast(constellation, prn).bits, seconds / SUBFRAME_S)


class cnav_source(MessageSource):
    def __init__(
        self,
        prn: int = 1,
        start: str | None = None,
        nav: NavigationPaths | None = None,
        issue: str = "J",
    ) -> None:
        """One satellite's CNAV message from `start` on. Out: one byte a bit, 0 or 1, with the CRC.

        The orbits come from `nav`, or else from the built-in constellation. With `issue` set to
        "2003", it sends that year's types 1-5, without the orbit and the clock, whose places are
        unknown.
        """
        constellation, seconds = constellation_and_start(prn, start, nav, "gps")
        super().__init__(CnavBroadcast(constellation, prn, str(issue)).bits, seconds / MESSAGE_S)


class cnav2_source(message_source):
    def __init__(
        self, prn: int = 1, start: str | None = None, nav: NavigationPaths | None = None
    ) -> None:
        """One satellite's CNAV-2 frames, from the one that holds `start` on.

        Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder. The orbits come from
        `nav`, or else from the built-in constellation.
        """
        super().__init__("gps-l1c", prn, start, nav)
