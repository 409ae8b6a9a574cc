"""The description of LNAV."""

import gnss_icd
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.health import GpsHealthWatch
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast
from gnss_icd.systems.gps.lnav.ephemeris import LnavAssembler, LnavEphemeris
from gnss_icd.systems.gps.lnav.framer import LnavFramer
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_BITS
from gnss_icd.systems.gps.rinex import LnavInRinex

LNAV = Message(
    name="lnav",
    length=SUBFRAME_BITS,
    build=lnav.build,
    parse=hard_decisions(lnav.parse),
    ephemeris=LnavEphemeris,
    assembler=LnavAssembler,
    broadcast=lambda constellation, prn, signal: LnavBroadcast(constellation, prn),
    framer=LnavFramer,
    stages=lambda signal, date: [
        gnss_icd.frame_sync(signal),
        gnss_icd.lnav_parity_decoder(),
        gnss_icd.lnav_parser(date),
    ],
    week_bits=10,
    facts=gps_facts,
    health=GpsHealthWatch,
    rinex=LnavInRinex(),
    layouts=lnav.titled_layouts,
)
