# SPDX-License-Identifier: GPL-3.0-or-later
"""Another receiver's observations as the engine's measurements."""

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd import _kernels
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.reception.observables.smoothing import code_sigma_m
from gnss_icd.reception.pvt.model import Table

_USUAL_CN0_DBHZ = 45.0
# RINEX 2 lets a receiver give the strength in units of its own, and then it is taken as usual.
_LIKELY_CN0_DBHZ = (10.0, 65.0)


def measurements_of(table: ObservationTable, links: ArrayLike) -> Table:
    rows, (lowest, highest) = table.rows, _LIKELY_CN0_DBHZ
    measurements = np.zeros(len(rows), _kernels.MEASUREMENT)
    for name in ("pseudorange_m", "phase_cycles", "doppler_hz", "slipped", "half_cycle_resolved"):
        measurements[name] = rows[name]
    measurements["smoothed_m"], measurements["link"] = rows["pseudorange_m"], links
    is_likely = (rows["cn0_dbhz"] >= lowest) & (rows["cn0_dbhz"] <= highest)
    measurements["cn0_dbhz"] = cn0_dbhz = np.where(is_likely, rows["cn0_dbhz"], _USUAL_CN0_DBHZ)
    sigmas_m = np.take([code_sigma_m(each, 0) for each in table.signals], rows["signal"])
    measurements["sigma_m"] = sigmas_m * np.exp(cn0_dbhz * (-np.log(10) / 20))
    return measurements
