"""The description of NavIC, and that of its L1 message."""

import gnss_icd
from gnss_icd.formats.logs.ubx_signals import UbxSignals
from gnss_icd.formats.outputs.rtcm_messages import RtcmNumbers
from gnss_icd.navigation.delays.group_delay import Code
from gnss_icd.navigation.systems import System
from gnss_icd.signals.carriers import L1_HZ, L5_HZ, S_HZ
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.long_frames import long_frame_message
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic.broadcast import NavicBroadcast
from gnss_icd.systems.navic.constellations import BuiltInNavic, RecordedNavic
from gnss_icd.systems.navic.ephemeris import NavicAssembler, NavicEphemeris
from gnss_icd.systems.navic.facts import navic_facts
from gnss_icd.systems.navic.l1 import NAVIC_L1
from gnss_icd.systems.navic.l5.exchange import rtcm_ephemeris
from gnss_icd.systems.navic.l5.facts import L5Corrections, l5_klobuchar
from gnss_icd.systems.navic.l5.message import L5_MESSAGE
from gnss_icd.systems.navic.l5.signal import NAVIC_L5
from gnss_icd.systems.navic.rinex import NavicInRinex

_L1_MESSAGE = long_frame_message(
    navic.FRAME,
    parser=lambda: gnss_icd.navic_parser(),
    ephemeris=NavicEphemeris,
    assembler=NavicAssembler,
    broadcast=lambda constellation, prn, signal: NavicBroadcast(constellation, prn),
    facts=navic_facts,
    rinex=NavicInRinex(),
    layouts=navic.titled_layouts,
)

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
    rinex_time="IR",
    rinex_utc="UTCIRN",
    fastest_range_rate_mps=300.0,
    nmea_talker="GI",
    nmea_id=6,
    ubx=UbxSignals(7, {0: "navic-l5"}, {}),
    rtcm=RtcmNumbers(msm7=1137, signal_ids={"5A": 22}, ephemeris=rtcm_ephemeris),
)
