# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of LNAV."""

from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.health import GpsHealthWatch
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav import parity
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast
from gnss_icd.systems.gps.lnav.ephemeris import LnavAssembler, LnavEphemeris
from gnss_icd.systems.gps.lnav.framer import LnavFramer
from gnss_icd.systems.gps.lnav.parity import (
    SUBFRAME_BITS,
)

LNAV = Message(
    name="lnav",
    length=SUBFRAME_BITS,
    build=lnav.build,
    parse=hard_decisions(lnav.parse),
    ephemeris=LnavEphemeris,
    assembler=LnavAssembler,
    broadcast=lambda constellation, prn, signal: LnavBroadcast(constellation, prn).bits,
    framer=LnavFramer,
    codings=[parity.STAGE],
    week_bits=10,
    facts=gps_facts,
    health=GpsHealthWatch,
    layouts=lnav.titled_layouts,
)
