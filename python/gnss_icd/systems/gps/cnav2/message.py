# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of CNAV-2."""

from gnss_icd.fec.bch import TOI_BITS
from gnss_icd.messages.description import Message
from gnss_icd.messages.long_frame import frame_parts
from gnss_icd.messages.long_frame_coding import FRAME_SYMBOLS
from gnss_icd.reception.decoding.long_framer import LongFramer
from gnss_icd.systems.gps.civil.ephemeris import Cnav2Ephemeris
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.gps.cnav2.assembler import Cnav2Assembler
from gnss_icd.systems.gps.cnav2.broadcast import Cnav2Broadcast
from gnss_icd.systems.gps.facts import gps_facts

CNAV2 = Message(
    name="cnav2",
    length=FRAME_SYMBOLS,
    build=cnav2.FRAME.build,
    parse=cnav2.FRAME.parse,
    framer=LongFramer,
    codings=cnav2.FRAME.stages(),
    toi_bits=TOI_BITS,
    end_tow=cnav2.FRAME.end_tow,
    parts=frame_parts,
    ephemeris=Cnav2Ephemeris,
    assembler=Cnav2Assembler,
    broadcast=lambda constellation, prn, signal: Cnav2Broadcast(constellation, prn).bits,
    facts=gps_facts,
    layouts=cnav2.titled_layouts,
)
