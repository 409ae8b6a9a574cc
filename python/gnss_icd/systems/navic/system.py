# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of NavIC, and that of its L1 message."""

from gnss_icd.fec.bch import TOI_BITS
from gnss_icd.formats.logs.sbf_signals import SbfSignals
from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.description import Message
from gnss_icd.messages.long_frame import frame_parts
from gnss_icd.messages.long_frame_coding import FRAME_SYMBOLS
from gnss_icd.navigation.systems import Code
from gnss_icd.reception.decoding.long_framer import LongFramer
from gnss_icd.signals.carriers import L1_HZ, L5_HZ, S_HZ
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.description import System
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic.broadcast import NavicBroadcast
from gnss_icd.systems.navic.constellations import BuiltInNavic, RecordedNavic
from gnss_icd.systems.navic.ephemeris import NavicAssembler, NavicEphemeris
from gnss_icd.systems.navic.facts import navic_facts
from gnss_icd.systems.navic.l1 import NAVIC_L1
from gnss_icd.systems.navic.l5.ephemeris import NavicL5Ephemeris
from gnss_icd.systems.navic.l5.exchange import NavicL5InRinex, read_rtcm, rtcm_ephemeris
from gnss_icd.systems.navic.l5.facts import L5Corrections, l5_klobuchar
from gnss_icd.systems.navic.l5.message import L5_MESSAGE
from gnss_icd.systems.navic.l5.signal import NAVIC_L5
from gnss_icd.systems.navic.rinex import NavicInRinex

_L1_MESSAGE = Message(
    name="navic-l1",
    length=FRAME_SYMBOLS,
    build=navic.FRAME.build,
    parse=navic.FRAME.parse,
    framer=LongFramer,
    codings=navic.FRAME.stages(),
    toi_bits=TOI_BITS,
    end_tow=navic.FRAME.end_tow,
    parts=frame_parts,
    ephemeris=NavicEphemeris,
    assembler=NavicAssembler,
    broadcast=lambda constellation, prn, signal: NavicBroadcast(constellation, prn).bits,
    facts=navic_facts,
    layouts=navic.titled_layouts,
)
_logged_subframe = whole_words(L5_MESSAGE.name, L5_MESSAGE.length)

SYSTEM = System(
    name="navic",
    title="NavIC",
    letter="I",
    prns=range(1, 65),
    constellation=recorded_or_built_in("navic", RecordedNavic, BuiltInNavic),
    signals=(NAVIC_L1, NAVIC_L5),
    messages=(_L1_MESSAGE, L5_MESSAGE),
    first_gps_week=navic.FIRST_GPS_WEEK,
    codes={
        "l1p": Code(L1_HZ, "isc_l1p"),
        "l1d": Code(L1_HZ, "isc_l1d"),
        "s": Code(S_HZ, "isc_s"),
        "l5": Code(L5_HZ, "isc_l5"),
    },
    correctors=(L5Corrections,),
    ionosphere=l5_klobuchar,
    rinex_ionosphere={"IRNA": 4, "IRNB": 4},
    rinex={NavicEphemeris: NavicInRinex(), NavicL5Ephemeris: NavicL5InRinex()},
    rinex_time="IR",
    rinex_utc="UTCIRN",
    fastest_range_rate_mps=300.0,
    nmea_talker="GI",
    nmea_id=6,
    ubx=UbxSignals(7, {0: "navic-l5"}, {0: _logged_subframe}),
    sbf=SbfSignals(
        {range(191, 198): 1, range(216, 223): 8},
        {15: "navic-l5", 37: "navic-l1"},
        {4093: _logged_subframe},
    ),
    rtcm=RtcmNumbers(
        msm7=1137, signal_ids={"5A": 22}, ephemeris=rtcm_ephemeris, readers={1041: read_rtcm}
    ),
)
