# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of BeiDou and of its messages."""

from collections.abc import Sequence

from gnss_icd.formats.logs.sbf_signals import SbfSignals, deinterleaved
from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.systems import Code
from gnss_icd.reception.decoding.long_framer import LongFramer
from gnss_icd.reception.decoding.page_framer import PageFramer
from gnss_icd.signals.carriers import B1_HZ, B3_HZ, E5B_HZ, L1_HZ, L5_HZ
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.beidou import bcnav1, bcnav2, bcnav3, exchange, subframes
from gnss_icd.systems.beidou.assemblers import (
    Bcnav1Assembler,
    Bcnav2Assembler,
    Bcnav3Assembler,
    D1Assembler,
    D2Assembler,
)
from gnss_icd.systems.beidou.broadcast import bcnav1_broadcast, bcnav2_broadcast, bcnav3_broadcast
from gnss_icd.systems.beidou.constellations import BuiltInBeidou, RecordedBeidou
from gnss_icd.systems.beidou.ephemeris import Bcnav1Ephemeris, Bcnav2Ephemeris, Bcnav3Ephemeris
from gnss_icd.systems.beidou.facts import BeidouHealthWatch, beidou_facts, legacy_facts
from gnss_icd.systems.beidou.fields import BEHIND_GPS_S, FIRST_GPS_WEEK, IONOSPHERE
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.klobuchar import BeidouKlobuchar
from gnss_icd.systems.beidou.legacy import EARTH_ROTATION, D1Ephemeris, D2Ephemeris
from gnss_icd.systems.beidou.legacy_broadcast import LegacyBroadcast
from gnss_icd.systems.beidou.signals import (
    BEIDOU_B1C,
    BEIDOU_B1I,
    BEIDOU_B2A,
    BEIDOU_B2B,
    BEIDOU_B2I,
    BEIDOU_B3I,
    GEO_PRNS,
    PRNS,
)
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
_BCNAV3 = Message(
    name="bcnav3",
    length=bcnav3.BITS,
    build=bcnav3.build,
    parse=hard_decisions(bcnav3.parse),
    ephemeris=Bcnav3Ephemeris,
    assembler=Bcnav3Assembler,
    broadcast=lambda constellation, prn, signal: bcnav3_broadcast(constellation, prn),
    framer=lambda: PageFramer(bcnav3.PREAMBLE, bcnav3.CODINGS, bcnav3.passes),
    codings=bcnav3.CODINGS,
    end_tow=bcnav3.end_tow,
    facts=beidou_facts,
    health=BeidouHealthWatch,
    layouts=bcnav3.titled_layouts,
)


def _legacy(own: subframes.Format, kind: type[D1Ephemeris], assembler: type[Assembler]) -> Message:
    return Message(
        name=kind.message,
        length=subframes.BITS,
        build=own.build,
        parse=hard_decisions(own.parse),
        ephemeris=kind,
        assembler=assembler,
        broadcast=lambda constellation, prn, signal: LegacyBroadcast(own, constellation, prn),
        framer=lambda: PageFramer(subframes.PREAMBLE, subframes.CODINGS, subframes.passes),
        codings=subframes.CODINGS,
        sent_by=lambda prn: "d2" if prn in GEO_PRNS else "d1",
        end_tow=own.end_tow,
        facts=legacy_facts,
        layouts=lambda: subframes.titled_layouts(own),
    )


def _ionosphere(terms: Sequence[float]) -> IonosphereModel:
    return (Bdgim if len(terms) == len(IONOSPHERE.items) else BeidouKlobuchar).from_terms(terms)


_D1 = _legacy(subframes.D1, D1Ephemeris, D1Assembler)
_D2 = _legacy(subframes.D2, D2Ephemeris, D2Assembler)

SYSTEM = System(
    name="beidou",
    title="BeiDou",
    letter="C",
    prns=PRNS,
    constellation=recorded_or_built_in("beidou", RecordedBeidou, BuiltInBeidou),
    signals=(BEIDOU_B1C, BEIDOU_B2A, BEIDOU_B1I, BEIDOU_B2I, BEIDOU_B3I, BEIDOU_B2B),
    messages=(_BCNAV1, _BCNAV2, _BCNAV3, _D1, _D2),
    # BDS-SIS-ICD 2.0, 3.2, 3.3 and 5.2.4.10
    first_gps_week=FIRST_GPS_WEEK,
    behind_gps_s=BEHIND_GPS_S,
    gm=3.986004418e14,
    earth_rotation=EARTH_ROTATION,
    relativity_f=-4.442807309e-10,
    codes={
        "b1cp": Code(L1_HZ, "isc_b1cp"),
        "b1cd": Code(L1_HZ, "isc_b1cd"),
        "b2ap": Code(L5_HZ, "isc_b2ap"),
        "b2ad": Code(L5_HZ, "isc_b2ad"),
        "b1i": Code(B1_HZ, "isc_b1i"),
        "b2i": Code(E5B_HZ, "isc_b2i"),
        "b2b": Code(E5B_HZ, "isc_b2b"),
        "b3i": Code(B3_HZ, None),
    },
    ionosphere=_ionosphere,
    rinex_ionosphere={"BDSA": 4, "BDSB": 4},
    rinex_offsets_version=4,
    rinex={
        Bcnav1Ephemeris: exchange.Bcnav1InRinex(),
        Bcnav2Ephemeris: exchange.Bcnav2InRinex(),
        Bcnav3Ephemeris: exchange.Bcnav3InRinex(),
        D1Ephemeris: exchange.D1InRinex(),
        D2Ephemeris: exchange.D2InRinex(),
    },
    rinex_time="BD",
    rinex_utc="UTC(NTSC)",
    offset_prns=range(1, 19),  # BeiDou-2
    nmea_talker="GB",
    nmea_id=4,
    ubx=UbxSignals(
        3,
        {5: "beidou-b1c", 6: "beidou-b1c", 7: "beidou-b2a", 8: "beidou-b2a"}
        | {0: "beidou-b1i", 1: "beidou-b1i", 2: "beidou-b2i", 3: "beidou-b2i"}
        | {4: "beidou-b3i", 10: "beidou-b3i"},
        dict.fromkeys((0, 1, 2, 3, 4, 10), exchange.ubx_subframe)
        | {6: exchange.ubx_bcnav1, 8: whole_words(_BCNAV2.name, _BCNAV2.length)},
    ),
    sbf=SbfSignals(
        {range(141, 181): 1, range(223, 246): 41},
        {13: "beidou-b1c", 14: "beidou-b2a", 34: "beidou-b2b"}
        | {28: "beidou-b1i", 29: "beidou-b2i", 30: "beidou-b3i"},
        {
            4047: whole_words(_D1.name, _D1.length),
            4218: deinterleaved(_BCNAV1),
            4219: whole_words(_BCNAV2.name, _BCNAV2.length),
            4242: whole_words(_BCNAV3.name, _BCNAV3.length),
        },
    ),
    rtcm=RtcmNumbers(
        msm7=1127,
        signal_ids={"2I": 2, "2X": 4, "6I": 8, "6X": 10, "7I": 14, "7X": 16, "7D": 25}
        | {"5D": 22, "5P": 23, "5X": 24, "1D": 30, "1P": 31, "1X": 32},
        readers={1042: exchange.read_rtcm},
        ephemeris=exchange.rtcm_ephemeris,
    ),
)
