# SPDX-License-Identifier: GPL-3.0-or-later
"""The fields of the grid, almanac and ionosphere messages, which L1 and L5 name alike."""

import math

from gnss_icd.messages import common_fields as common
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.systems.navic import layout as navic

GPS_ID = 0  # NavIC L1 SPS ICD, Table 27
_BEST_GIVEI = 0
_LARGEST_GIVD_M = 63.75


def grid(constellation: Constellation, time: GpsTime, turn: int) -> Fields:
    model, region, points = constellation.true_ionosphere, turn % navic.GRID_REGIONS, []
    for index in range(navic.GRID_POINTS_IN_REGION):
        place = Place(*navic.grid_point_deg(region, index), 0.0)
        delay_m = model.delay_m(place, 0.0, math.pi / 2, time, L5_HZ)
        points.append(
            {"givei": _BEST_GIVEI, "givd": None if delay_m > _LARGEST_GIVD_M else delay_m}
        )
    return {"regions_masked": navic.GRID_REGIONS, "region_id": region, "points": points}


def almanac(constellation: Constellation, time: GpsTime, turn: int) -> Fields:
    orbit = almanac_orbit(constellation, constellation.prns[turn % len(constellation.prns)], time)
    assert orbit is not None
    reference = {"wn_a": navic_week(orbit.week), "t_oa": orbit.t_oe}
    return orbit.to_fields() | reference | {"prn_a": orbit.prn % navic.PRN_MODULUS}


def earth_and_ionosphere(constellation: Constellation, time: GpsTime) -> Fields:
    return {
        **dict.fromkeys(common.EOP_FROM_UTC.items, 0),
        "t_eop": almanac_time(time).tow,
        **constellation.ionosphere(time).to_fields(),
    }


def navic_week(gps_week: int) -> int:
    return (gps_week - navic.FIRST_GPS_WEEK) % 8192
