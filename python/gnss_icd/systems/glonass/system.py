# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of GLONASS and of its message."""

from gnss_icd.formats.logs.sbf_signals import SbfSignals
from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.navigation.systems import Code
from gnss_icd.reception.decoding.page_framer import PageFramer
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.description import System
from gnss_icd.systems.glonass import exchange, motion, strings
from gnss_icd.systems.glonass.almanacs import glonass_facts
from gnss_icd.systems.glonass.assembler import GlonassAssembler
from gnss_icd.systems.glonass.broadcast import GlonassBroadcast
from gnss_icd.systems.glonass.constellations import BuiltInGlonass, RecordedGlonass
from gnss_icd.systems.glonass.ephemeris import GlonassEphemeris
from gnss_icd.systems.glonass.signals import GLONASS_L1, GLONASS_L2, SLOTS

_MESSAGE = Message(
    name="glonass",
    length=strings.BITS,
    build=strings.build,
    parse=hard_decisions(strings.parse),
    ephemeris=GlonassEphemeris,
    assembler=GlonassAssembler,
    broadcast=lambda constellation, prn, signal: GlonassBroadcast(constellation, prn),
    framer=lambda: PageFramer(
        strings.TIME_MARK, strings.CODINGS, strings.passes, sync_at=2 * strings.BITS
    ),
    codings=strings.CODINGS,
    timed_frames=5,
    facts=glonass_facts,
    layouts=strings.titled_layouts,
)
_logged_string = whole_words(_MESSAGE.name, _MESSAGE.length)

SYSTEM = System(
    name="glonass",
    title="GLONASS",
    letter="R",
    prns=SLOTS,
    has_channels=True,
    constellation=recorded_or_built_in("glonass", RecordedGlonass, BuiltInGlonass),
    signals=(GLONASS_L1, GLONASS_L2),
    messages=(_MESSAGE,),
    gm=motion.GM,
    earth_rotation=motion.EARTH_ROTATION,
    reference_hz=GLONASS_L1.carrier_hz,
    codes={"l1": Code(GLONASS_L1.carrier_hz, None), "l2": Code(GLONASS_L2.carrier_hz, "isc_l2")},
    rinex={GlonassEphemeris: exchange.GlonassInRinex()},
    nmea_talker="GL",
    nmea_id=2,
    nmea_offset=64,
    ubx=UbxSignals(6, {0: "glonass-l1", 2: "glonass-l2"}, dict.fromkeys((0, 2), _logged_string)),
    sbf=SbfSignals(
        {range(38, 62): 1, range(63, 69): 25},
        {8: "glonass-l1", 9: "glonass-l1", 11: "glonass-l2", 10: "glonass-l2"},
        {4026: _logged_string},
    ),
    rtcm=RtcmNumbers(
        msm7=1087,
        signal_ids={"1C": 2, "1P": 3, "2C": 8, "2P": 9},
        readers={1020: exchange.read_rtcm},
        time_of=exchange.rtcm_time,
        ephemeris=exchange.rtcm_ephemeris,
        station_flag=0b0100,
        epoch=exchange.rtcm_epoch,
    ),
)
