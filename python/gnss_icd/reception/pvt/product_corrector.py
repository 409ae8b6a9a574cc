# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the links the precise orbits, clocks, biases and antennas of files."""

import functools
import logging
import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.arcs import SPAN_S, span_start
from gnss_icd.navigation.orbits.products import PhaseCentre, ProductEntry, Products, in_force
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.corrections import Corrected, Corrector, EpochContext
from gnss_icd.reception.pvt.links import Link, Precise
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import SIGNALS, Signal

_log = logging.getLogger(__name__)

_CLOCK_NODES_S = np.linspace(0, SPAN_S, 11)
_ORBIT_SIGMA_M, _WITHOUT_ANTENNA_M = 0.003, 0.15
# The error of interpolating a clock, in metres per root second of its sampling interval.
_CLOCK_WANDER_M = 0.0007
# What is left of a code's delay: with its bias, with the broadcast one, and with one that is
# broadcast for another carrier's clock.
_BIAS_SIGMA_M, _BROADCAST_SIGMA_M, _OTHER_CLOCK_SIGMA_M = 0.1, 1.0, 5.0
# No broadcast orbit that may be used is so far off.
_LARGEST_GAP_M = 100.0


class ProductCorrector(Corrector):
    def __init__(self, products: Products) -> None:
        self._products = products
        self._receiver: ProductEntry | None = None
        self._orbit = functools.lru_cache(maxsize=256)(self._find_orbit)
        self._warn = functools.cache(_log.warning)

    def set_antenna(self, name: str) -> None:
        """A radome that has no calibration counts as none, as in the IGS."""
        names = name, f"{name.partition(' ')[0]} NONE"
        self._receiver = next((e for n in names for e in self._products.antennas.get(n, ())), None)
        if name and not self._receiver:
            _log.warning(
                "no ANTEX file has the antenna %r, so the height is its phase centre's", name
            )

    def correct(self, own: Corrected, now: EpochContext) -> None:
        own.lapse = self._products.gap_at(now.time) or "the products have too few of its satellites"
        start = span_start(now.time)
        own.links = [
            each._replace(precise=found) if (found := self._precise(each, start)) else each
            for each in own.links
        ]

    def _find_orbit(
        self, satellite: Satellite, start: GpsTime
    ) -> tuple[Vector, Vector, float] | None:
        terms = self._products.terms(satellite, start)
        clock_m, step_s = self._products.clocks_m(satellite, float(start.seconds) + _CLOCK_NODES_S)
        return None if terms is None else (terms, clock_m, _CLOCK_WANDER_M * math.sqrt(step_s))

    def _precise(self, link: Link, start: GpsTime) -> Precise | None:
        satellite, signal = link.satellite, link.signal
        if not (orbit := self._orbit(satellite, start)):
            return None
        terms, clock_m, clock_sigma_m = orbit
        if math.dist(terms[0, :3], link.ephemeris.state(start).position_m) > _LARGEST_GAP_M:
            self._warn(f"the precise orbit of {satellite} contradicts its own, and is left out")
            return None
        code, phase = (self._bias(link, kind, start) for kind in "CL")
        is_on_l1 = SYSTEMS[signal.system].reference_hz == L1_HZ
        broadcast_sigma_m = _BROADCAST_SIGMA_M if is_on_l1 else _OTHER_CLOCK_SIGMA_M
        antenna = in_force(self._products.antennas.get(satellite, ()), start)
        if not antenna:
            self._warn(
                f"no ANTEX file has all {satellite.system} satellites, which costs decimetres"
            )
        return Precise(
            terms,
            clock_m,
            (0.0, 0.0, 0.0),
            code.bias_m if code else SPEED_OF_LIGHT * link.group_delay_s,
            phase.bias_m if phase else 0.0,
            _BIAS_SIGMA_M if code else broadcast_sigma_m + link.delay_sigma_m,
            _ORBIT_SIGMA_M if antenna else _WITHOUT_ANTENNA_M,
            clock_sigma_m,
            0.0,
            *_centre(antenna, satellite, signal),
            *_centre(self._receiver, satellite, signal),
            phase_issue=bool(phase),
            phase_drifts=signal.phase_drifts,
            is_integer=bool(code and phase and antenna and self._products.clocks),
        )

    def _bias(self, link: Link, kind: str, time: GpsTime) -> ProductEntry | None:
        biases = self._products.biases
        own = [
            e for n in link.signal.rinex_codes for e in biases.get((link.satellite, kind + n), ())
        ]
        if not (found := in_force(own, time)) and own:
            self._warn("the biases are of another time, so the broadcast group delays are used")
        return found


def _centre(antenna: ProductEntry | None, satellite: Satellite, signal: Signal) -> PhaseCentre:
    if not (antenna and antenna.centres):
        return PhaseCentre()
    letter = SYSTEMS[satellite.system].letter
    return antenna.centres[_nearest_carrier(tuple(antenna.centres), letter, signal.carrier_hz)]


@functools.cache
def _nearest_carrier(names: tuple[str, ...], letter: str, carrier_hz: float) -> str:
    carriers_hz = {
        f"{system.letter}0{signal.rinex_codes[0][0]}": signal.carrier_hz
        for system in SYSTEMS.values()
        for signal in SIGNALS.values()
        if signal.rinex_codes and signal.system == system.host
    }
    return min(names, key=lambda e: (abs(carriers_hz.get(e, 0) - carrier_hz), e[0] != letter))
