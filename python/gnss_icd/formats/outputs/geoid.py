# SPDX-License-Identifier: GPL-3.0-or-later
"""The height of sea level above the ellipsoid, which NMEA, GPX and KML count from."""

import functools
import logging
import os
import struct
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_log = logging.getLogger(__name__)

_FILE = "egm96_15.gtx"
# The south-west corner and the steps in degrees, then the rows and columns.
_HEADER = struct.Struct(">4d2i")
_WORLD = (-90.0, -180.0, 0.25, 0.25, 721, 1440)


@functools.cache
def _grid() -> NDArray[Any] | None:
    """PROJ's copy of EGM96."""
    folders = (os.environ.get("PROJ_DATA", ""), f"{sys.prefix}/share/proj", "/usr/share/proj")
    for path in (Path(folder, _FILE) for folder in folders if folder):
        try:
            with path.open("rb") as file:
                if _HEADER.unpack(file.read(_HEADER.size)) == _WORLD:
                    return np.memmap(path, ">f4", "r", _HEADER.size, _WORLD[4:])
        except (OSError, ValueError, struct.error):
            continue
    _log.warning("without the package proj-data, altitudes count from the ellipsoid, not sea level")
    return None


def geoid_height_m(lat_deg: float, lon_deg: float) -> float:
    """Zero if the model is not installed."""
    if (grid := _grid()) is None:
        return 0.0
    south, west, step, _, rows, columns = _WORLD
    row, y = divmod(min((lat_deg - south) / step, rows - 1 - 1e-9), 1)
    column, x = divmod((lon_deg - west) / step, 1)
    corners = grid[int(row) : int(row) + 2, [int(column) % columns, int(column + 1) % columns]]
    return float(np.array([1 - y, y]) @ corners @ np.array([1 - x, x]))
