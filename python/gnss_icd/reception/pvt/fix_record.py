# SPDX-License-Identifier: GPL-3.0-or-later
"""A solution as the record that blocks publish."""

import math

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import reference_system, satellite_keys
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.pvt.error_model import two_band_satellites
from gnss_icd.reception.pvt.integrity.protection import protection_levels
from gnss_icd.reception.pvt.solver import Solution
from gnss_icd.reception.pvt.velocity import Motion
from gnss_icd.records import Fix, FixTime, Protection, SkyEntry

UNPROTECTED: Protection = {"hpl_m": None, "vpl_m": None, "integrity": None, "time_is_rough": True}
"""For a fix whose time was an unknown of its own, and is known only to some milliseconds."""


def fix_record(t: float, solution: Solution, motion: Motion | None, models: SystemModels) -> Fix:
    place, used, dop = solution.place, solution.used, solution.dop
    axes = place.east_north_up
    prns: dict[str, list[int]] = {}
    for system, prn in solution.satellites:
        prns.setdefault(system, []).append(prn)
    ionospheres = [solution.views[each].ionosphere.model for each in solution.satellites]
    return {
        "type": "fix",
        "t": t,
        **_times(solution, models),
        "lat_deg": place.lat_deg,
        "lon_deg": place.lon_deg,
        "height_m": place.height_m,
        "ecef_m": solution.position_m.tolist(),
        "velocity_ecef_mps": motion.velocity_mps.tolist() if motion else None,
        "clock_drift": motion.clock_drift if motion else None,
        "covariance_enu_m2": (axes @ solution.covariance_m2 @ axes.T).tolist(),
        "velocity_sigma_mps": math.sqrt(motion.covariance.trace()) if motion else None,
        "gdop": dop.gdop,
        "pdop": dop.pdop,
        "hdop": dop.hdop,
        "vdop": dop.vdop,
        "tdop": dop.tdop,
        "satellites": len(solution.satellites),
        "signals": sorted({each.signal for each in used}),
        "prns": prns,
        "ionosphere": max(sorted(set(ionospheres)), key=ionospheres.count),
        "ionosphere_free": 0 if "off" in ionospheres else len(two_band_satellites(used)),
        "corrected_by": next((str(e.correction.provider) for e in used if e.correction), None),
        "sky": _sky(solution),
    }


def protection_keys(solution: Solution, fix: Fix, models: SystemModels) -> Protection:
    """For a fix that a filter has moved from `solution`, the levels grow by as much."""
    supports = {e: models.integrity_support(e, solution.epoch.time) for e in solution.satellites}
    keys: Protection = {"hpl_m": None, "vpl_m": None}
    if levels := protection_levels(solution, supports):
        axes = solution.place.east_north_up
        east, north, up = (axes @ (solution.position_m - fix["ecef_m"])).tolist()
        keys["hpl_m"] = levels.horizontal_m + math.hypot(east, north)
        keys["vpl_m"] = levels.vertical_m + abs(up)
    return keys | {"integrity": "ism" if any(e.prns for e in supports.values()) else "default"}


def _times(solution: Solution, models: SystemModels) -> FixTime:
    epoch, clocks = solution.epoch, solution.epoch.clocks(solution.rows)
    biases_s = (solution.clocks_m / SPEED_OF_LIGHT).tolist()
    system, bias_s = clocks[0].system, biases_s[0]
    if epoch.time_is_rough:
        bias_s -= float(solution.clocks_m[-1])
    utc = models.utc(system, epoch.time).to_iso(epoch.time + -bias_s)
    if offset := models.time_offset(system, epoch.time):
        system, bias_s = reference_system().name, bias_s + offset.at(epoch.time)
    time = epoch.time + -bias_s
    return {
        "week": time.week,
        "tow": time.tow,
        "time_system": system,
        "utc": utc,
        "utc_is_assumed": not models.knows_utc(time),
        "clock_bias_s": bias_s,
        "clocks": [
            {"system": clock.system, "carrier_hz": -clock.negated_hz, "bias_s": bias_s}
            for clock, bias_s in zip(clocks, biases_s, strict=False)
        ],
    }


def _sky(solution: Solution) -> list[SkyEntry]:
    residuals_m = dict(zip(solution.rows, solution.residuals_m.tolist(), strict=True))
    return [
        {
            "signal": each.signal,
            **satellite_keys(
                each.ephemeris.time_system, each.ephemeris.prn, each.ephemeris.frequency_channel
            ),
            "azimuth_deg": math.degrees(solution.views[each.satellite].azimuth) % 360,
            "elevation_deg": math.degrees(solution.views[each.satellite].elevation),
            "cn0_dbhz": each.cn0_dbhz,
            "residual_m": residuals_m.get(n),
            "corrected": each.correction is not None,
        }
        for n, each in enumerate(solution.epoch.ranges)
    ]
