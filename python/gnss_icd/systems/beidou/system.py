# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of BeiDou and of its messages."""

from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.formats.outputs.rtcm_messages import RtcmNumbers
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.navigation.systems import Code
from gnss_icd.reception.decoding.long_framer import LongFramer
from gnss_icd.reception.decoding.page_framer import PageFramer
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.beidou import bcnav1, bcnav2, exchange
from gnss_icd.systems.beidou.assemblers import Bcnav1Assembler, Bcnav2Assembler
from gnss_icd.systems.beidou.broadcast import bcnav1_broadcast, bcnav2_broadcast
from gnss_icd.systems.beidou.constellations import BuiltInBeidou, RecordedBeidou
from gnss_icd.systems.beidou.ephemeris import Bcnav1Ephemeris, Bcnav2Ephemeris
from gnss_icd.systems.beidou.facts import BeidouHealthWatch, beidou_facts
from gnss_icd.systems.beidou.fields import BEHIND_GPS_S, FIRST_GPS_WEEK, IONOSPHERE
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.legacy import EARTH_ROTATION, D1Ephemeris, D2Ephemeris
from gnss_icd.systems.beidou.signals import BEIDOU_B1C, BEIDOU_B2A, PRNS
from gnss_icd.systems.description import System

_BCNAV1 = Message(
    name="bcnav1",
    length=bcnav1.SYMBOLS,
    build=bcnav1.build,
    parse=bcnav1.parse,
    ephemeris=Bcnav1Ephemeris,
    assembler=Bcnav1Assembler,
    broadcast=lambda constellation, prn, signal: bcnav1_broadcast(constellation, prn),
    framer=LongFramer,
    codings=bcnav1.CODINGS,
    end_tow=bcnav1.end_tow,
    parts=bcnav1.parts,
    facts=beidou_facts,
    health=BeidouHealthWatch,
    layouts=bcnav1.titled_layouts,
)

_BCNAV2 = Message(
    name="bcnav2",
    length=bcnav2.BITS,
    build=bcnav2.build,
    parse=hard_decisions(bcnav2.parse),
    ephemeris=Bcnav2Ephemeris,
    assembler=Bcnav2Assembler,
    broadcast=lambda constellation, prn, signal: bcnav2_broadcast(constellation, prn),
    framer=lambda: PageFramer(bcnav2.PREAMBLE, bcnav2.CODINGS, bcnav2.passes),
    codings=bcnav2.CODINGS,
    end_tow=bcnav2.end_tow,
    parts=bcnav2.parts,
    facts=beidou_facts,
    health=BeidouHealthWatch,
    layouts=bcnav2.titled_layouts,
)

SYSTEM = System(
    name="beidou",
    title="BeiDou",
    letter="C",
    prns=PRNS,
    constellation=recorded_or_built_in("beidou", RecordedBeidou, BuiltInBeidou),
    signals=(BEIDOU_B1C, BEIDOU_B2A),
    messages=(_BCNAV1, _BCNAV2),
    # BDS-SIS-ICD 2.0, 3.2, 3.3 and 5.2.4.10
    first_gps_week=FIRST_GPS_WEEK,
    behind_gps_s=BEHIND_GPS_S,
    gm=3.986004418e14,
    earth_rotation=EARTH_ROTATION,
    relativity_f=-4.442807309e-10,
    codes={
        "b1cp": Code(L1_HZ, None),
        "b1cd": Code(L1_HZ, "isc_b1cd"),
        "b2ap": Code(L5_HZ, "isc_b2ap"),
        "b2ad": Code(L5_HZ, "isc_b2ad"),
    },
    ionosphere=Bdgim.from_terms,
    rinex_ionosphere={"BDGIM": len(IONOSPHERE.items)},
    rinex_models_version=4,
    rinex={
        Bcnav1Ephemeris: exchange.Bcnav1InRinex(),
        Bcnav2Ephemeris: exchange.Bcnav2InRinex(),
        D1Ephemeris: exchange.D1InRinex(),
        D2Ephemeris: exchange.D2InRinex(),
    },
    rinex_time="BD",
    rinex_utc="UTC(NTSC)",
    nmea_talker="GB",
    nmea_id=4,
    ubx=UbxSignals(
        3,
        {5: "beidou-b1c", 6: "beidou-b1c", 7: "beidou-b2a", 8: "beidou-b2a"},
        {8: whole_words(_BCNAV2.name, _BCNAV2.length)},
    ),
    rtcm=RtcmNumbers(msm7=1127, signal_ids={"1P": 31, "5P": 23}),
)
