# SPDX-License-Identifier: GPL-3.0-or-later
"""An estimate as the records that commands and blocks publish."""

import dataclasses
import math

import numpy as np

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.fix_record import UNPROTECTED, fix_record
from gnss_icd.reception.pvt.solver import Dop, Solution
from gnss_icd.reception.pvt.velocity import Motion
from gnss_icd.reception.snapshot.estimation import Estimate
from gnss_icd.reception.snapshot.motion import motion_design
from gnss_icd.records import AcquisitionRecord, Fix

WEAKEST_SIGMA_MPS = 5.0
"""A velocity that is less sure than this is not reported."""


def fix_of(estimate: Estimate, t: float, stamp: GpsTime, models: SystemModels) -> Fix:
    """For the first sample, which the recording's own clock puts at `stamp`."""
    model, trial, rows = estimate.model, estimate.trial, estimate.rows
    ranges = [
        dataclasses.replace(each, cn0_dbhz=surface.cn0_dbhz)
        for each, surface in zip(model.epoch.ranges, estimate.surfaces, strict=True)
    ]
    epoch = Epoch([ranges[n] for n in rows], trial.time, model.epoch.atmosphere, True)
    biases_m = {ranges[n].clock: trial.clock_m + estimate.biases_m[n] for n in rows}
    axes = Place.from_ecef(trial.position_m).east_north_up
    firsts = [*{model.epoch.satellites[n]: n for n in rows}.values()]
    design = motion_design(model.geometry.directions[firsts] @ axes.T)
    east, north, up, clock = np.linalg.pinv(design.T @ design).diagonal().tolist()
    squares = (east + north + up + clock, east + north + up, east + north, up, clock)
    solution = Solution(
        epoch=epoch,
        rows=[*range(len(rows))],
        geometry=model.geometry,
        views=model.views,
        errors=model.errors,
        design=design,
        position_m=trial.position_m,
        clocks_m=np.array([*(biases_m[each] for each in sorted(biases_m)), estimate.later_s]),
        covariance_m2=estimate.covariance[:3, :3],
        residuals_m=estimate.residuals_m[rows],
        dop=Dop(*map(math.sqrt, squares)),
        redundancy=len(firsts) - 5,
    )
    covariance = trial.motion_covariance[:3, :3]
    motion = Motion(trial.motion[:3], covariance, float(trial.motion[3]) / SPEED_OF_LIGHT)
    fix: Fix = {**fix_record(t, solution, motion, models), **UNPROTECTED}
    if covariance.trace() > WEAKEST_SIGMA_MPS**2:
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
