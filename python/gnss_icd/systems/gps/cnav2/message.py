"""The description of CNAV-2."""

import gnss_icd
from gnss_icd.systems.gps.civil.ephemeris import Cnav2Ephemeris
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.gps.cnav2.assembler import Cnav2Assembler
from gnss_icd.systems.gps.cnav2.broadcast import Cnav2Broadcast
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.rinex import Cnav2InRinex
from gnss_icd.systems.long_frames import long_frame_message

CNAV2 = long_frame_message(
    cnav2.FRAME,
    parser=lambda: gnss_icd.cnav2_parser(),
    ephemeris=Cnav2Ephemeris,
    assembler=Cnav2Assembler,
    broadcast=lambda constellation, prn, signal: Cnav2Broadcast(constellation, prn),
    facts=gps_facts,
    rinex=Cnav2InRinex(),
    layouts=cnav2.titled_layouts,
)
