# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of GPS."""

from gnss_icd.formats.logs.sbf_signals import SbfSignals, deinterleaved
from gnss_icd.formats.logs.ubx_signals import UbxSignals
from gnss_icd.formats.rtcm.messages import RtcmNumbers
from gnss_icd.messages.items import SEMICIRCLE
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.systems import Code
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ
from gnss_icd.systems.gps.civil.differential import DifferentialCorrections
from gnss_icd.systems.gps.civil.ephemeris import Cnav2Ephemeris, CnavEphemeris
from gnss_icd.systems.gps.cnav.message import CNAV
from gnss_icd.systems.gps.cnav2.message import CNAV2
from gnss_icd.systems.gps.constellation.sources import gps_constellation
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris
from gnss_icd.systems.gps.lnav.message import LNAV
from gnss_icd.systems.gps.lnav.nmct import CorrectionTables
from gnss_icd.systems.gps.lnav.rtcm import CIVIL_SIGNAL_IDS, RTCM_ORBIT, LnavInRtcm
from gnss_icd.systems.gps.parameters import GpsLikeSystem, NominalOrbit
from gnss_icd.systems.gps.rinex import Cnav2InRinex, CnavInRinex, LnavInRinex
from gnss_icd.systems.gps.signals.ca import GPS_L1CA, GPS_L2CA
from gnss_icd.systems.gps.signals.l1c import GPS_L1C
from gnss_icd.systems.gps.signals.l2c import GPS_L2C
from gnss_icd.systems.gps.signals.l5 import GPS_L5
from gnss_icd.systems.gps.signals.p import GPS_L1P, GPS_L2P
from gnss_icd.systems.gps.ubx import cnav_frame, lnav_frame

_IN_RTCM = LnavInRtcm(
    "gps",
    1019,
    6,
    f"week ura_index l2_codes i_dot iode t_oc af2 af1 af0 iodc {RTCM_ORBIT} "
    "t_gd health l2p_data_off long_fit_interval",
)

SYSTEM = GpsLikeSystem(
    name="gps",
    title="GPS",
    letter="G",
    is_corrected=True,
    prns=range(1, 64),
    constellation=gps_constellation,
    signals=(GPS_L1CA, GPS_L1C, GPS_L5, GPS_L1P, GPS_L2P, GPS_L2CA, GPS_L2C),
    messages=(LNAV, CNAV, CNAV2),
    codes={
        "l1p": Code(L1_HZ, None),
        "l2p": Code(L2_HZ, None),
        "l2ca": Code(L2_HZ, None),
        "l1ca": Code(L1_HZ, "isc_l1ca"),
        "l1cp": Code(L1_HZ, "isc_l1cp"),
        "l1cd": Code(L1_HZ, "isc_l1cd"),
        "l2c": Code(L2_HZ, "isc_l2c"),
        "l5i5": Code(L5_HZ, "isc_l5i5"),
        "l5q5": Code(L5_HZ, "isc_l5q5"),
    },
    correctors=(DifferentialCorrections, CorrectionTables),
    ionosphere=Klobuchar.from_terms,
    rinex_ionosphere={"GPSA": 4, "GPSB": 4},
    rinex={
        LnavEphemeris: LnavInRinex(),
        CnavEphemeris: CnavInRinex(),
        Cnav2Ephemeris: Cnav2InRinex(),
    },
    rinex_time="GP",
    rinex_utc="UTC(USNO)",
    nmea_talker="GP",
    nmea_id=1,
    ubx=UbxSignals(
        0,
        {0: "gps-l1ca", 3: "gps-l2c", 4: "gps-l2c", 7: "gps-l5", 6: "gps-l5"},
        {0: lnav_frame, 3: cnav_frame, 4: cnav_frame, 6: cnav_frame, 7: cnav_frame},
    ),
    sbf=SbfSignals(
        {range(1, 38): 1},
        {0: "gps-l1ca", 1: "gps-l1p", 2: "gps-l2p", 3: "gps-l2c", 4: "gps-l5", 5: "gps-l1c"},
        {4017: lnav_frame, 4018: cnav_frame, 4019: cnav_frame, 4221: deinterleaved(CNAV2)},
    ),
    rtcm=RtcmNumbers(
        msm7=1077,
        station_flag=0b1000,
        signal_ids={"1C": 2, "1P": 3, "1W": 4, "2C": 8, "2P": 9, "2W": 10} | CIVIL_SIGNAL_IDS,
        ephemeris=_IN_RTCM,
        readers={1019: _IN_RTCM.read},
    ),
    ism_id=0b0100,
    first_ism_prn=1,
    a_ref_m=26_559_710,
    data_set_s=2 * 3600,
    fit_interval_s={"lnav": 4 * 3600, "cnav": 3 * 3600},
    long_fit_hours={  # ICD-GPS-200C, Table 20-XII
        8: {*range(240, 248)},
        14: {*range(248, 256), 496},
        26: {*range(497, 504), *range(1021, 1024)},
        50: {*range(504, 511)},
        74: {511, *range(752, 757)},
        98: {*range(757, 764)},
        122: {*range(764, 768), *range(1008, 1011)},
        146: {*range(1011, 1021)},
    },
    orbits={  # IS-GPS-705J, Tables 20-V and 20-VI
        range(1, 64): NominalOrbit(
            0.0, 0.3 * SEMICIRCLE, 0.0, 0.3056 * SEMICIRCLE, 0.0, -2.6e-9 * SEMICIRCLE
        )
    },
)
