"""The description of LNAV."""

import gnss_icd
from gnss_icd.datatypes import Record
from gnss_icd.fec.bits import as_soft, to_int
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.systems.gps.facts import gps_facts
from gnss_icd.systems.gps.health import GpsHealthWatch
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast
from gnss_icd.systems.gps.lnav.ephemeris import LnavAssembler, LnavEphemeris
from gnss_icd.systems.gps.lnav.framer import LnavFramer
from gnss_icd.systems.gps.lnav.parity import (
    SUBFRAME_BITS,
    SUBFRAME_DATA_BITS,
    decode_subframe,
    longest_failure,
)
from gnss_icd.systems.gps.rinex import LnavInRinex


def _describe_failure(pdu: Record) -> Record:
    if len(pdu["payload"]) == SUBFRAME_DATA_BITS:
        # With good parity, only the preamble can be wrong.
        return {"failed_words": 0} if pdu.get("valid", True) is True else {}
    _, checks = decode_subframe(to_int((as_soft(pdu["payload"]) < 0).astype("u1")))
    return {"failed_words": longest_failure(checks)}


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
    describe_failure=_describe_failure,
    week_bits=10,
    facts=gps_facts,
    health=GpsHealthWatch,
    rinex=LnavInRinex(),
    layouts=lnav.titled_layouts,
)
