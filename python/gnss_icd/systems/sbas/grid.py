# SPDX-License-Identifier: GPL-3.0-or-later
"""The ionospheric grid points of the eleven bands, and the choice of a cell among them."""

import functools
import itertools

from gnss_icd.navigation.delays.ionosphere_grid import (
    IonosphereGrid,
    Weights,
    cell_weights,
    monitored_weights,
)

BANDS = range(11)
_COLUMN_BANDS = 9
_DENSE_UP_TO_DEG = 60
_HIGHEST_DEG = 75


@functools.cache
def band_points(band: int) -> list[tuple[int, int]]:
    """Latitudes and longitudes, in the order of the mask's bits."""
    if band < _COLUMN_BANDS:
        columns = range(40 * band - 180, 40 * band - 140, 5)
        return [(lat, lon) for lon in columns for lat in _column(lon)]
    side = 1 if band == _COLUMN_BANDS else -1
    rows = {60: (-180, 5), 65: (-180, 10), 70: (-180, 10), 75: (-180, 10)}
    rows[85] = (-180 if side > 0 else -170, 30)
    return [
        (side * lat, lon) for lat, (west, step) in rows.items() for lon in range(west, 180, step)
    ]


def _column(lon: int) -> list[int]:
    middle = [*range(-55, 60, 5)]
    if lon % 10:
        return middle
    return [
        *([-85] if lon % 90 == 40 else []),
        -75,
        -65,
        *middle,
        65,
        75,
        *([85] if lon % 90 == 0 else []),
    ]


class SbasGrid(IonosphereGrid):
    """It holds every point of the mask. Beyond 75 degrees it gives no delay."""

    def _weights(self, lat_deg: float, lon_deg: float) -> Weights:
        """The smallest cell that the mask has decides, whether its points are monitored or not."""
        if abs(lat_deg) >= _HIGHEST_DEG:
            return []
        is_dense = abs(lat_deg) < _DENSE_UP_TO_DEG
        shifts = itertools.product((0, 5), (0, 5) if is_dense else (0,))
        sizes = [(5, 5 if is_dense else 10, (0, 0)), *((10, 10, shift) for shift in shifts)]
        for size in sizes:
            if cell_weights(*(cell := self._cell(lat_deg, lon_deg, *size))):
                return monitored_weights(*cell)
        return []
