# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of Galileo and of its messages."""

from collections.abc import Mapping, Sequence
from typing import Any

from gnss_icd.formats.logs.sbf_signals import SbfSignals
from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.authentication import AuthenticationScheme, Authenticator, KeyFile
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.navigation.systems import Code
from gnss_icd.reception.decoding.page_framer import PageFramer
from gnss_icd.signals.carriers import E5B_HZ, L1_HZ, L5_HZ
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.description import System
from gnss_icd.systems.galileo import fnav, inav
from gnss_icd.systems.galileo.assemblers import FnavAssembler, InavAssembler
from gnss_icd.systems.galileo.broadcast import fnav_broadcast, inav_broadcast
from gnss_icd.systems.galileo.constellations import GM, BuiltInGalileo, RecordedGalileo
from gnss_icd.systems.galileo.ephemeris import FnavEphemeris, InavEphemeris
from gnss_icd.systems.galileo.exchange import (
    RTCM_READERS,
    FnavInRinex,
    InavInRinex,
    rtcm_ephemeris,
    sbf_inav,
)
from gnss_icd.systems.galileo.facts import GalileoHealthWatch, galileo_facts
from gnss_icd.systems.galileo.fields import FIRST_GPS_WEEK
from gnss_icd.systems.galileo.has import content, pages
from gnss_icd.systems.galileo.has.broadcast import has_broadcast
from gnss_icd.systems.galileo.has.corrections import HasCorrections
from gnss_icd.systems.galileo.has.joining import HasCombiner
from gnss_icd.systems.galileo.ionosphere import NtcmG
from gnss_icd.systems.galileo.signals import GALILEO_E1, GALILEO_E5A, GALILEO_E5B, GALILEO_E6, PRNS


# Most runs need none of OSNMA, so it is imported on first use.
def _verifier(files: Sequence[KeyFile], saved: Mapping[str, Any]) -> Authenticator:
    from gnss_icd.systems.galileo.osnma.verifier import OsnmaVerifier

    return OsnmaVerifier(files, saved)


def _test_keys(seed: int) -> bytes:
    from gnss_icd.systems.galileo.osnma.signer import key_file

    return key_file(seed)


_INAV = Message(
    name="inav",
    length=inav.BITS,
    build=inav.build,
    parse=hard_decisions(inav.parse),
    ephemeris=InavEphemeris,
    assembler=InavAssembler,
    authentication=AuthenticationScheme(_verifier, _test_keys, inav.PAGE_S),
    broadcast=inav_broadcast,
    framer=lambda: PageFramer(inav.SYNC, inav.CODINGS, inav.passes, parts=2),
    codings=inav.CODINGS,
    end_tow=inav.end_tow,
    facts=galileo_facts,
    health=GalileoHealthWatch,
    former_names={"reserved1": "osnma"},
    layouts=inav.titled_layouts,
)

_FNAV = Message(
    name="fnav",
    length=fnav.BITS,
    build=fnav.build,
    parse=hard_decisions(fnav.parse),
    ephemeris=FnavEphemeris,
    assembler=FnavAssembler,
    broadcast=lambda constellation, prn, signal: fnav_broadcast(constellation, prn),
    framer=lambda: PageFramer(fnav.SYNC, fnav.CODINGS, fnav.passes),
    codings=fnav.CODINGS,
    end_tow=fnav.end_tow,
    facts=galileo_facts,
    health=GalileoHealthWatch,
    layouts=fnav.titled_layouts,
)

_HAS = Message(
    name="has",
    length=pages.BITS,
    build=pages.build,
    parse=hard_decisions(pages.parse),
    host="galileo",
    combiner=HasCombiner,
    broadcast=has_broadcast,
    framer=lambda: PageFramer(pages.SYNC, pages.CODINGS, pages.passes),
    codings=pages.CODINGS,
    layouts=lambda: [("HAS page", pages.LAYOUT), *content.titled_layouts()],
)

SYSTEM = System(
    name="galileo",
    title="Galileo",
    letter="E",
    prns=PRNS,
    constellation=recorded_or_built_in("galileo", RecordedGalileo, BuiltInGalileo),
    signals=(GALILEO_E1, GALILEO_E5A, GALILEO_E5B, GALILEO_E6),
    messages=(_INAV, _FNAV, _HAS),
    correctors=(HasCorrections,),
    first_gps_week=FIRST_GPS_WEEK,
    is_corrected=True,
    gm=GM,
    relativity_f=-4.442807309e-10,  # 5.1.4
    codes={"e1": Code(L1_HZ, None), "e5a": Code(L5_HZ, "isc_e5a"), "e5b": Code(E5B_HZ, "isc_e5b")},
    ionosphere=NtcmG.from_terms,
    rinex_ionosphere={"GAL": 3},
    rinex={InavEphemeris: InavInRinex(), FnavEphemeris: FnavInRinex()},
    rinex_time="GA",
    rinex_utc="UTCGAL",
    fastest_range_rate_mps=1300.0,  # E14 and E18, whose orbits are eccentric
    nmea_talker="GA",
    nmea_id=3,
    ubx=UbxSignals(
        2,
        {0: "galileo-e1", 1: "galileo-e1", 4: "galileo-e5a", 3: "galileo-e5a"}
        | {6: "galileo-e5b", 5: "galileo-e5b", 9: "galileo-e6", 8: "galileo-e6"},
        dict.fromkeys((0, 1, 5), whole_words(_INAV.name, _INAV.length, parts=2))
        | {3: whole_words(_FNAV.name, _FNAV.length), 8: whole_words(_HAS.name, _HAS.length)},
    ),
    sbf=SbfSignals(
        {range(71, 107): 1},
        {17: "galileo-e1", 19: "galileo-e6", 20: "galileo-e5a", 21: "galileo-e5b"},
        {4022: whole_words(_FNAV.name, _FNAV.length), 4023: sbf_inav}
        | {4024: whole_words(_HAS.name, _HAS.length)},
    ),
    rtcm=RtcmNumbers(
        msm7=1097,
        signal_ids={"1C": 2, "1B": 4, "1X": 5, "7I": 14, "7Q": 15, "7X": 16}
        | {"5I": 22, "5Q": 23, "5X": 24, "6C": 8, "6B": 10, "6X": 11},
        readers=RTCM_READERS,
        ephemeris=rtcm_ephemeris,
        station_flag=0b0010,
    ),
    rinex_alignments={"5Q": -0.25, "7Q": -0.25, "6C": -0.5},
)
