# SPDX-License-Identifier: GPL-3.0-or-later
"""A rough place from the Dopplers alone, for an antenna that moves slowly."""

import math
from collections.abc import Mapping

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import Place, heights_m
from gnss_icd.reception.snapshot.candidates import Candidates
from gnss_icd.reception.snapshot.geometry import SkyGeometry

LEAST_SATELLITES = 5

# The grid points lie 200 km apart, and a range rate changes by up to 0.2 m/s per kilometre.
_GLOBE_POINTS, _GLOBE_SIGMA_MPS = 12_000, 20.0
_LOCAL_OFFSETS_M, _LOCAL_SIGMA_MPS = np.linspace(-300e3, 300e3, 31), 6.0
# Real samples may show a satellite twice, at opposite frequencies.
_PEAKS_EACH = 2
_ANCHORS = 3
_OUTLIER = -4.0
_LOWEST_SINE = -0.05
# A car's speed, or a minute's error in the time, moves the result by up to some 250 km.
_RINGS = ((130e3, 6), (250e3, 12))


def places_from_dopplers(sky: SkyGeometry, found: Mapping[int, Candidates]) -> list[Place]:
    """The likeliest place, and then others around it. `found` has the sure sources, best first."""
    numbers = np.arange(_GLOBE_POINTS) + 0.5
    sines, turns = 1 - 2 * numbers / _GLOBE_POINTS, numbers * math.pi * (3 - math.sqrt(5))
    cosines = np.sqrt(1 - sines**2)
    globe = 6.4e6 * np.stack((cosines * np.cos(turns), cosines * np.sin(turns), sines), axis=1)
    place = _best(sky, found, globe, _GLOBE_SIGMA_MPS)
    grid_m = np.stack(np.meshgrid(_LOCAL_OFFSETS_M, _LOCAL_OFFSETS_M), axis=2).reshape(-1, 2)
    place = _best(sky, found, place.ecef_m + grid_m @ place.east_north_up[:2], _LOCAL_SIGMA_MPS)
    ring_m = [
        (radius_m * math.cos(math.tau * n / count), radius_m * math.sin(math.tau * n / count))
        for radius_m, count in _RINGS
        for n in range(count)
    ]
    around_m = _grounded(place.ecef_m + np.array(ring_m) @ place.east_north_up[:2])
    return [place, *map(Place.from_ecef, around_m)]


def _grounded(points_m: Vector) -> Vector:
    radii_m = np.linalg.norm(points_m, axis=1)
    grounded_m: Vector = points_m * (1 - heights_m(points_m) / radii_m)[:, None]
    return grounded_m


def _best(
    sky: SkyGeometry, found: Mapping[int, Candidates], points_m: Vector, sigma_mps: float
) -> Place:
    points_m = _grounded(points_m)
    sight = SkyGeometry([sky.sources[n] for n in found], sky.time, np.zeros(3)).sight(points_m, 0.0)
    is_up = np.einsum("psi,pi->ps", sight.directions, points_m) > _LOWEST_SINE * 6.4e6
    rates_mps = np.array(
        [np.resize(each.rates_mps[:_PEAKS_EACH], _PEAKS_EACH) for each in found.values()]
    )
    excess_mps = rates_mps - sight.rates_mps[..., None]
    scores = np.full(len(points_m), -np.inf)
    # Each of the strongest peaks gives one hypothesis of the oscillator's offset.
    for offsets_mps in excess_mps[:, :_ANCHORS].reshape(len(points_m), -1).T:
        errors = np.abs(excess_mps - offsets_mps[:, None, None]).min(axis=2) / sigma_mps
        own = np.where(is_up, np.maximum(-0.5 * errors**2, _OUTLIER), _OUTLIER)
        scores = np.maximum(scores, own.sum(axis=1))
    return Place.from_ecef(points_m[scores.argmax()])
