# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of QZSS.

The values fit the real frames and RINEX records; IS-QZSS-PNT itself was not at hand.
"""

import math

from gnss_icd.formats.logs.sbf_signals import SbfSignals, deinterleaved
from gnss_icd.formats.logs.ubx_signals import UbxSignals
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.items import SEMICIRCLE
from gnss_icd.simulation.orbits.orbit_sources import recorded_or_built_in
from gnss_icd.systems.gps.cnav2.message import CNAV2
from gnss_icd.systems.gps.constellation.sources import RecordedGps
from gnss_icd.systems.gps.lnav.rtcm import CIVIL_SIGNAL_IDS, RTCM_ORBIT, LnavInRtcm
from gnss_icd.systems.gps.parameters import GpsLikeSystem, NominalOrbit
from gnss_icd.systems.gps.ubx import cnav_frame, lnav_frame
from gnss_icd.systems.qzss.built_in import BuiltInQzss
from gnss_icd.systems.qzss.l1cb import QZSS_L1CB

_IN_RTCM = LnavInRtcm(
    "qzss",
    1044,
    4,
    f"t_oc af2 af1 af0 iode {RTCM_ORBIT} "
    "i_dot l2_codes week ura_index health t_gd iodc long_fit_interval",
)

SYSTEM = GpsLikeSystem(
    name="qzss",
    title="QZSS",
    letter="J",
    prns=range(193, 203),
    constellation=recorded_or_built_in("qzss", RecordedGps, BuiltInQzss),
    signals=(QZSS_L1CB,),
    guest_of="gps",
    guest_signals=("gps-l1ca", "gps-l1c", "gps-l5", "gps-l2c", "qzss-l1cb"),
    # Its low satellites are all seen through the equatorial anomaly, where the models err most.
    sigma_factor=2.0,
    offset_prns=range(193, 203),
    nmea_talker="GQ",
    nmea_id=5,
    ubx=UbxSignals(
        5,
        {0: "gps-l1ca", 5: "gps-l2c", 4: "gps-l2c", 9: "gps-l5", 8: "gps-l5", 12: "qzss-l1cb"},
        dict.fromkeys((0, 12), lnav_frame) | dict.fromkeys((4, 5, 8, 9), cnav_frame),
        prn_offset=192,
    ),
    sbf=SbfSignals(
        {range(181, 191): 193},
        {6: "gps-l1ca", 7: "gps-l2c", 26: "gps-l5", 32: "gps-l1c", 38: "qzss-l1cb"},
        {4066: lnav_frame, 4067: cnav_frame, 4068: cnav_frame, 4227: deinterleaved(CNAV2)},
    ),
    rtcm=RtcmNumbers(
        msm7=1117,
        signal_ids={"1C": 2} | CIVIL_SIGNAL_IDS,
        ephemeris=_IN_RTCM,
        readers={1044: _IN_RTCM.read},
    ),
    rinex_alignments={"2L": 0.0},
    rinex_fit_is_flag=True,
    ism_id=0b0110,
    first_ism_prn=183,
    a_ref_m=42_164_200,
    data_set_s=3600,
    fit_interval_s={"lnav": 2 * 3600, "cnav": 2 * 3600},
    lnav_data_id=3,
    # From the top: L1, C/A, L2, L5, L1C and L1C/B. A satellite sends either C/A or L1C/B.
    lnav_health_masks={"gps-l1ca": 0b110000, "gps-l2c": 0b1000, "gps-l5": 0b100, "gps-l1c": 0b10}
    | {"qzss-l1cb": 0b100001},
    lnav_choice_bits=0b010001,
    orbits={
        range(193, 199): NominalOrbit(
            0.06, 0.25 * SEMICIRCLE, 0.075, math.radians(41), -math.pi / 2, -2.7e-9
        ),
        range(199, 203): NominalOrbit(0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    },
)
