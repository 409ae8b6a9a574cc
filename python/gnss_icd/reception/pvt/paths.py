# SPDX-License-Identifier: GPL-3.0-or-later
"""Each satellite's direction, and its delay in the ionosphere, over one span."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import Place, angles_of
from gnss_icd.navigation.orbits.arcs import POWERS, SPAN_S, span_start
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.atmosphere import Atmosphere, IonosphereDelay
from gnss_icd.reception.pvt.links import Link


class Path(NamedTuple):
    """From one satellite, at the instant for which it was modelled."""

    azimuth: float = 0.0
    elevation: float = math.pi / 2
    ionosphere: IonosphereDelay = IonosphereDelay("off")
    ionosphere_mps: float = 0.0
    since_span_s: float = 0.0


class Paths:
    def __init__(self) -> None:
        self._conditions: object = None
        self._paths: dict[Satellite, Path] = {}
        self._ends: dict[Ephemeris, IonosphereDelay] = {}
        self._starts: dict[Ephemeris, IonosphereDelay] = {}
        """Those with which the last span ended."""

    def of(
        self,
        links: Sequence[Link],
        arcs: Vector,
        time: GpsTime,
        place: Place | None,
        atmosphere: Atmosphere,
    ) -> dict[Satellite, Path]:
        """The ionosphere's delay changes evenly until the end of the span."""
        start = span_start(time)
        if atmosphere.grids or (start, place, atmosphere) != self._conditions:
            follows = (start + -SPAN_S, place, atmosphere) == self._conditions
            self._starts = self._ends if follows and not atmosphere.grids else {}
            self._conditions, self._paths, self._ends = (start, place, atmosphere), {}, {}
        if not place:
            return dict.fromkeys((each.satellite for each in links), Path())
        # A grid holds only for seconds. Other models must not depend on when a link first came.
        time = time if atmosphere.grids else start
        since_s = time.tow % SPAN_S
        end = time + (ahead_s := max(SPAN_S - since_s, 1.0))
        lines = np.array([[since_s], [since_s + ahead_s]]) ** POWERS @ arcs[:, :, :3] - place.ecef_m
        # Rounded, so that a span begins with the same bits whether or not the last was modelled.
        lines_m = (lines @ place.east_north_up.T).round().tolist()
        for link, (now, later) in zip(links, lines_m, strict=True):
            if (satellite := link.satellite) in self._paths:
                continue
            system, angles = link.ephemeris.time_system, angles_of(*now)
            first = self._starts.get(link.ephemeris)
            first = first or atmosphere.ionosphere_delay(system, place, *angles, time)
            last = atmosphere.ionosphere_delay(system, place, *angles_of(*later), end)
            rate_mps = (last.delay_m - first.delay_m) / ahead_s if last.model == first.model else 0
            self._paths[satellite] = Path(*angles, first, rate_mps, since_s)
            self._ends[link.ephemeris] = last
        return self._paths
