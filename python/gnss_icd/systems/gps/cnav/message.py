# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of CNAV."""

from gnss_icd.fec.bits import to_bits, to_hard
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.crc import append_crc, check_crc, crc_holds
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.messages.framer import Preamble
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav.assembler import CnavAssembler
from gnss_icd.systems.gps.cnav.broadcast import CnavBroadcast
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.health import GpsHealthWatch
from gnss_icd.systems.gps.lnav import layout as lnav

_PREAMBLE = Preamble(
    to_bits(lnav.PREAMBLE, lnav.PREAMBLE_BITS), cnav.MESSAGE_BITS, crc_holds, is_convolutional=True
)
# A logged frame may be of either polarity.
_check = memoryless(lambda symbols: check_crc(_PREAMBLE.upright(to_hard(symbols))))
_CRC = CodingStage("crc", cnav.DATA_BITS, cnav.MESSAGE_BITS, append_crc, _check, is_check=True)

CNAV = Message(
    name="cnav",
    length=cnav.MESSAGE_BITS,
    build=cnav.build,
    parse=hard_decisions(cnav.parse),
    ephemeris=CnavEphemeris,
    assembler=CnavAssembler,
    broadcast=lambda constellation, prn, signal: (
        CnavBroadcast(constellation, prn, message_s=cnav.message_s(signal)).bits
    ),
    preamble=_PREAMBLE,
    codings=[_CRC],
    facts=gps_facts,
    health=GpsHealthWatch,
    layouts=cnav.titled_layouts,
)
