"""The description of CNAV."""

import gnss_icd
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.crc import crc_holds
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.messages.framer import Preamble
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav.assembler import CnavAssembler
from gnss_icd.systems.gps.cnav.broadcast import CnavBroadcast
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.health import GpsHealthWatch
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.rinex import CnavInRinex

CNAV = Message(
    name="cnav",
    length=cnav.MESSAGE_BITS,
    build=cnav.build,
    parse=hard_decisions(cnav.parse),
    ephemeris=CnavEphemeris,
    assembler=CnavAssembler,
    broadcast=lambda constellation, prn, signal: CnavBroadcast(
        constellation, prn, message_s=cnav.message_s(signal)
    ),
    preamble=Preamble(to_bits(lnav.PREAMBLE, lnav.PREAMBLE_BITS), cnav.MESSAGE_BITS, crc_holds),
    is_convolutional=True,
    stages=lambda signal, date: [
        gnss_icd.viterbi_decoder(signal),
        gnss_icd.preamble_sync(signal),
        gnss_icd.crc24q_decoder(),
        gnss_icd.cnav_parser(),
    ],
    facts=gps_facts,
    health=GpsHealthWatch,
    rinex=CnavInRinex(),
    layouts=cnav.titled_layouts,
)
