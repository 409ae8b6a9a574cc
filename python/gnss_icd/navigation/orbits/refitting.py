# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes an orbit for a message that lacks some of its terms."""

import dataclasses

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import AnyKeplerian

# Each step moves the satellite by about a metre within the fit.
_STEPS = {
    "sqrt_a": 1e-4,
    **dict.fromkeys(("e", "m0", "omega0", "i0", "omega", "cuc", "cus", "cic", "cis"), 3e-8),
    **dict.fromkeys(("delta_n", "omega_dot", "i_dot"), 5e-12),
    **dict.fromkeys(("crc", "crs"), 1.0),
}
# Over a short arc several terms do nearly the same. This keeps them within their fields' ranges.
_DAMPING = 2e-3
_POINTS = 25


def without_rates(ephemeris: AnyKeplerian) -> AnyKeplerian:
    """The nearest orbit over the fit interval, by least squares, with both rates at zero."""
    plain = dataclasses.replace(ephemeris, a_dot=0.0, delta_n_dot=0.0)
    return ephemeris if plain == ephemeris else nearest_to(ephemeris, plain)


def nearest_to(ephemeris: Ephemeris, plain: AnyKeplerian, held: str = "") -> AnyKeplerian:
    """One least-squares step of `plain` towards the ephemeris. The term `held` stays fixed."""
    times_s = np.linspace(0, ephemeris.fit_interval_s, _POINTS).tolist()

    def track(orbit: Ephemeris) -> Vector:
        return orbit.states(ephemeris.fit_start, times_s)[:, 0, :3].ravel()

    def moved(steps: Vector) -> AnyKeplerian:
        changes = zip(_STEPS.items(), steps.tolist(), strict=True)
        terms = {name: getattr(plain, name) + count * step for (name, step), count in changes}
        return dataclasses.replace(plain, **terms)

    units, start = np.eye(len(_STEPS)), track(plain)
    design = np.column_stack([track(moved(each)) - start for each in units])
    design *= [name != held for name in _STEPS]
    normal = design.T @ design + _DAMPING**2 * units
    return moved(np.linalg.solve(normal, design.T @ (track(ephemeris) - start)))
