# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a scenario's satellites really are, if that is not where their messages say."""

import functools
import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.arcs import POWERS, SPAN_S, span_start
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.products import Products
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime

# A file's satellite that is further from the broadcast one is another, or of another time.
_LARGEST_GAP_M = 1e3


class TrueOrbits:
    def __init__(self, errors: BroadcastErrors | None, products: Products | None) -> None:
        self._errors, self._products = errors, products
        self._terms = functools.lru_cache(maxsize=256)(products.terms) if products else None
        self._planted = [e.name for e in SYSTEMS.values() if e.is_corrected]

    def error(self, ephemeris: Ephemeris, time: GpsTime) -> tuple[Vector, float] | None:
        """The true position and clock less the data set's, in metres. None if it is not known."""
        if self._products:
            return self._flown(self._products, ephemeris, time)
        if not (self._errors and ephemeris.system in self._planted):
            return None
        number = ephemeris.prn + 300 * self._planted.index(ephemeris.system)
        clock_m = sum(self._errors.clock_parts_m(number, time))
        return np.array(self._errors.position_m(number)), clock_m

    def _flown(
        self, products: Products, ephemeris: Ephemeris, time: GpsTime
    ) -> tuple[Vector, float] | None:
        assert self._terms
        if (terms := self._terms(ephemeris.satellite, span_start(time))) is None:
            return None
        state, true_m = ephemeris.state(time), (time.tow % SPAN_S) ** POWERS @ terms
        clock_m = products.clocks_m(ephemeris.satellite, np.array([float(time.seconds)]))[0][0]
        error_m = true_m[:3] - state.position_m
        clock_m += true_m[3] - SPEED_OF_LIGHT * state.clock_s
        return (error_m, float(clock_m)) if math.hypot(*error_m, clock_m) < _LARGEST_GAP_M else None
