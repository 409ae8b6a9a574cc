# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a snapshot's correlation peak may lie from the direct path.

The figures were chosen on the first half of SnapperGPS's walk in Oxford.
"""

from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Vector

# The direct path with its nearby echoes, a reflection that outweighs it, and any other fault.
_DELAYS_M = np.array([0.0, 15.0, 50.0])
_SIGMAS_M = np.array([2.0, 20.0, 150.0])
_FAULT_SHARE = 0.02
# The chance of a reflection grows with each dB below the strongest signal, and towards the horizon.
_LEAST_SHARE, _SHARE_PER_DB, _SHARE_AT_HORIZON, _MOST_SHARE = 0.05, 0.02, 0.5, 0.8
_ELEVATION_SCALE = 0.35


def paths(
    signals: Sequence[str], cn0s_dbhz: Vector, elevations: Vector
) -> tuple[Vector, Vector, Vector]:
    """For each signal and kind of path: its chance, its mean delay and its sigma."""
    names = np.array(signals)
    strongest_dbhz = np.array([cn0s_dbhz[names == each].max() for each in signals])
    reflected = _LEAST_SHARE + _SHARE_PER_DB * (strongest_dbhz - cn0s_dbhz)
    reflected += _SHARE_AT_HORIZON * np.exp(-elevations / _ELEVATION_SCALE)
    reflected = np.minimum(reflected, _MOST_SHARE)
    faulty = np.full(len(names), _FAULT_SHARE)
    shares = np.stack((1 - reflected - faulty, reflected, faulty), axis=1)
    return shares, np.tile(_DELAYS_M, (len(names), 1)), np.tile(_SIGMAS_M, (len(names), 1))
