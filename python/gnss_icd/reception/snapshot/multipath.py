"""How far a snapshot's correlation peak may lie from the direct path."""

from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Vector

# The direct path with its nearby echoes, a reflection that outweighs it, and any other fault.
DELAYS_M = np.array([0.0, 15.0, 50.0])
SIGMAS_M = np.array([2.0, 20.0, 150.0])
_FAULT_SHARE = 0.02
# The chance of a reflection for the strongest signal, and its growth with each dB below that.
REFLECTED = [0.05, 0.04]


def paths(
    signals: Sequence[str], cn0s_dbhz: Vector, elevations: Vector
) -> tuple[Vector, Vector, Vector]:
    """For each signal and kind of path: its chance, its mean delay and its sigma."""
    names = np.array(signals)
    strongest = np.array([cn0s_dbhz[names == each].max() for each in signals])
    reflected = np.minimum(REFLECTED[0] + REFLECTED[1] * (strongest - cn0s_dbhz), 0.8)
    shares = np.stack((1 - reflected - _FAULT_SHARE, reflected, 0 * reflected + _FAULT_SHARE), 1)
    return shares, np.tile(DELAYS_M, (len(names), 1)), np.tile(SIGMAS_M, (len(names), 1))
