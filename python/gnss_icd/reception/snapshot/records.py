# SPDX-License-Identifier: GPL-3.0-or-later
"""An estimate as the records that commands and blocks publish."""

import math

import numpy as np

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.pvt.fix_record import (
    UNPROTECTED,
    Calendar,
    Composition,
    Member,
    Solution,
    fix_record,
    sky_entry,
)
from gnss_icd.reception.snapshot.estimation import Estimate
from gnss_icd.reception.snapshot.motion import motion_design
from gnss_icd.records import AcquisitionRecord, Fix, SkyEntry

_WEAKEST_SIGMA_MPS = 5.0
"""A velocity that is less sure than this is not reported."""


def fix_of(estimate: Estimate, t: float, stamp: GpsTime, models: SystemModels) -> Fix:
    """For the first sample, which the recording's own clock puts at `stamp`."""
    model, trial, rows = estimate.model, estimate.trial, estimate.rows
    place = Place.from_ecef(trial.position_m)
    axes, used = place.east_north_up, [model.links[n] for n in rows]
    firsts = [*{model.links[n].satellite: n for n in rows}.values()]
    design = motion_design(model.directions[firsts] @ axes.T)
    east, north, up, clock = np.linalg.pinv(design.T @ design).diagonal().tolist()
    squares = (east + north + up + clock, east + north + up, east + north, up, clock)
    solution = Solution(
        position_m=trial.position_m.tolist(),
        place=[place.lat_deg, place.lon_deg, place.height_m],
        covariance_enu_m2=(axes @ estimate.covariance[:3, :3] @ axes.T).tolist(),
        velocity_mps=trial.motion[:3].tolist(),
        velocity_sigma_mps=math.sqrt(trial.motion_covariance[:3, :3].trace()),
        clock_drift=float(trial.motion[3]) / SPEED_OF_LIGHT,
        dops=[*map(math.sqrt, squares)],
        later_s=float(estimate.later_s),
    )
    composition = Composition([Member.of(each, model.tabulated) for each in used])
    clocks_m = [float(trial.clock_m + estimate.biases_m[rows[n]]) for _, n in composition.clocks]
    calendar = Calendar(models, composition.clocks[0][0].system, trial.time)
    sky: list[SkyEntry] = [
        {
            **sky_entry(link),
            "azimuth_deg": math.degrees(model.tabulated.paths[link.satellite].azimuth) % 360,
            "elevation_deg": math.degrees(model.tabulated.paths[link.satellite].elevation),
            "cn0_dbhz": estimate.surfaces[n].cn0_dbhz,
            "residual_m": float(estimate.residuals_m[n]),
        }
        for n, link in zip(rows, used, strict=True)
    ]
    fix = fix_record(t, trial.time, solution, composition, clocks_m, calendar, sky)
    fix = {**fix, **UNPROTECTED}
    if solution.velocity_sigma_mps > _WEAKEST_SIGMA_MPS:
        fix |= {"velocity_ecef_mps": None, "velocity_sigma_mps": None}
    return fix | {"clock_bias_s": stamp - GpsTime(fix["week"], fix["tow"])}


def acquisitions_of(estimate: Estimate, t: float) -> list[AcquisitionRecord]:
    records = []
    for n in estimate.rows:
        source, surface = estimate.model.sources[n], estimate.surfaces[n]
        signal, behind_ms = source.signal, 1000 * SYSTEMS[source.signal.system].behind_gps_s
        range_m = estimate.model.pseudoranges_m[n] + estimate.posterior.peaks_m[n]
        period_ms = round(1000 * signal.period_s)
        delay_ms = (
            1000 * range_m / SPEED_OF_LIGHT - (estimate.codes_ms - behind_ms) % period_ms
        ) % period_ms
        delay_s = delay_ms / 1000 / (1 + surface.doppler_hz / signal.carrier_hz)
        cn0_dbhz = surface.cn0_dbhz + 10 * math.log10(signal.components[0].power)
        found = Detection(source.ephemeris.prn, surface.doppler_hz, float(delay_s), cn0_dbhz)
        records.append(found.to_record(signal, t))
    return records
