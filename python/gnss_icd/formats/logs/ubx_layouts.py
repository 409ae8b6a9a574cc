# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of UBX-RXM-SFRBX and UBX-RXM-RAWX."""

import struct

SFRBX, RAWX = b"\x02\x13", b"\x02\x15"
FRAME_HEAD = struct.Struct("<BBBBBxxx")  # gnssId, svId, sigId, freqId, numWords
EPOCH_HEAD = struct.Struct("<dHxBxBxx")  # rcvTow, week, numMeas, version
# prMes, cpMes, doMes, gnssId, svId, sigId, freqId, locktime, cno, trkStat
MEASUREMENT = struct.Struct("<ddfBBBBHBxxxBx")
RANGE_VALID, PHASE_VALID, HALF_CYCLE_VALID, HALF_CYCLE_SUBTRACTED = 1, 2, 4, 8
