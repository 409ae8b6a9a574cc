# SPDX-License-Identifier: GPL-3.0-or-later
"""Says over which Dopplers a satellite is worth looking for."""

import math
import statistics

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants, system_with_letter
from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.search_settings import DEFAULT_MAX_DOPPLER_HZ, MAX_DOPPLER_HZ
from gnss_icd.reception.acquisition.visibility import FixPrediction, VisibilityPredictor
from gnss_icd.signals.description import Signal

# The width of the Doppler range, as a fraction of the carrier: for a receiver on the ground or in a
# vehicle, and for one in a low orbit.
_SKY_SPAN = 6.4e-6
_ORBIT_SPAN = 64e-6
# The error of a predicted Doppler from a rough place and time, and from a car's speed.
_PREDICTION_UNCERTAINTY = 0.4e-6
_ENOUGH_TO_CALIBRATE = 3
# Added to a geosynchronous system's range rates for the vehicle's motion.
_VEHICLE_MPS = 160.0


class DopplerPlan:
    """Chooses Doppler ranges. Detections show the oscillator's error, and test the prediction."""

    def __init__(
        self,
        signal: Signal,
        max_doppler_hz: float,
        max_ppm: float,
        predictor: VisibilityPredictor | None,
    ) -> None:
        self._carrier_hz = signal.carrier_hz
        self._max_doppler_hz = max_doppler_hz
        self._own_reach_hz = self._reach_hz(SYSTEMS[signal.system])
        self.is_slow = _is_slow(SYSTEMS[signal.system])
        self._max_error_hz = 1e-6 * max_ppm * signal.carrier_hz
        self._predictor = predictor
        self._dopplers_hz: dict[int | str, float] = {}
        """By PRN, and by name for other systems' satellites, whose Dopplers are scaled."""
        self.fix_prediction: FixPrediction | None = None
        self._residuals_hz: dict[int | str, float] = {}
        self._window_hz = (-max_doppler_hz, max_doppler_hz)

    @property
    def has_prediction(self) -> bool:
        return self._predictor is not None

    @property
    def _has_others(self) -> bool:
        return any(isinstance(each, str) for each in self._dopplers_hz)

    def drop_prediction(self) -> None:
        self._predictor = None

    def found(self, prn: int, t: float, doppler_hz: float) -> bool:
        """Returns whether the other PRNs were searched at the wrong Dopplers."""
        is_outside = self.note_doppler(prn, doppler_hz)
        if not self._predictor or (expected_hz := self._predictor.predict(prn, t)[1]) is None:
            return is_outside
        self._residuals_hz[prn] = doppler_hz - expected_hz
        span_hz = max(self._residuals_hz.values()) - min(self._residuals_hz.values())
        if span_hz > 2 * _PREDICTION_UNCERTAINTY * self._carrier_hz:
            self.drop_prediction()
        return is_outside or not self._predictor

    def note_doppler(self, satellite: int | str, doppler_hz: float) -> bool:
        """Returns whether the Doppler lies outside the window that has been searched."""
        self._dopplers_hz[satellite] = doppler_hz
        # Another system's satellite may be faster than any of this one's.
        slack_hz = _SKY_SPAN / 2 * self._carrier_hz - self._own_reach_hz
        slack_hz *= isinstance(satellite, str)
        is_outside = (
            not self._window_hz[0] - slack_hz <= doppler_hz <= self._window_hz[1] + slack_hz
        )
        if self._max_error_hz:
            self._window_hz = self._window_around_found()
        return is_outside

    def lost(self, satellite: int | str) -> None:
        self._dopplers_hz.pop(satellite, None)
        self._residuals_hz.pop(satellite, None)

    def request(self, prn: int, t: float) -> Request | None:
        """None if the satellite is below the horizon."""
        if self.fix_prediction and self.fix_prediction.is_fresh(t):
            dopplers_hz = self.fix_prediction.dopplers_hz(prn)
            return dopplers_hz and _request(prn, *dopplers_hz)
        in_view, expected_hz = self._predictor.predict(prn, t) if self._predictor else (True, None)
        if not in_view:
            return None
        if expected_hz is None:
            return _request(prn, *self._window_hz)
        middle_hz = expected_hz + statistics.median(self._residuals_hz.values() or [0.0])
        is_calibrated = len(self._residuals_hz) >= _ENOUGH_TO_CALIBRATE
        reach_hz = (
            _PREDICTION_UNCERTAINTY * self._carrier_hz
            if is_calibrated
            else self._max_doppler_hz / 2
        )
        return _request(prn, middle_hz - reach_hz, middle_hz + reach_hz)

    def sweep(self, prn: int, most_ppm: float = math.inf) -> Request | None:
        """A request over the oscillator's whole range of error; None if `max_ppm` is zero."""
        error_hz = min(self._max_error_hz, 1e-6 * most_ppm * self._carrier_hz)
        reach_hz = error_hz + self._max_doppler_hz
        return _request(prn, -reach_hz, reach_hz) if self._max_error_hz else None

    def _window_around_found(self) -> tuple[float, float]:
        lowest_hz, highest_hz = min(self._dopplers_hz.values()), max(self._dopplers_hz.values())
        span_hz = _SKY_SPAN * self._carrier_hz
        # Only a user who asks for more than the default expects to move that fast.
        if self._max_doppler_hz > max(span_hz, DEFAULT_MAX_DOPPLER_HZ):
            span_hz = 2 * self._max_doppler_hz
        if highest_hz - lowest_hz > span_hz:
            span_hz = max(_ORBIT_SPAN * self._carrier_hz, highest_hz - lowest_hz)
        if span_hz > _SKY_SPAN * self._carrier_hz or not self._has_others:
            return highest_hz - span_hz, lowest_hz + span_hz
        return self._window_from_all_systems()

    def _window_from_all_systems(self) -> tuple[float, float]:
        """Each satellite bounds the oscillator's error, a geosynchronous one most tightly."""
        own_hz = self._own_reach_hz
        reaches_hz = [
            (hz, self._reach_hz(system_with_letter(key[0])) if isinstance(key, str) else own_hz)
            for key, hz in self._dopplers_hz.items()
        ]
        bounds_hz = max(hz - e for hz, e in reaches_hz), min(hz + e for hz, e in reaches_hz)
        return min(bounds_hz) - own_hz, max(bounds_hz) + own_hz

    def _reach_hz(self, system: SystemConstants | None) -> float:
        """How far a satellite's Doppler may lie from the oscillator's error."""
        mps = system.fastest_range_rate_mps + _VEHICLE_MPS if system else math.inf
        return min(mps / SPEED_OF_LIGHT, _SKY_SPAN / 2) * self._carrier_hz


def _is_slow(system: SystemConstants) -> bool:
    """Whether its Dopplers are small, as in geosynchronous orbits."""
    return (system.fastest_range_rate_mps + _VEHICLE_MPS) / SPEED_OF_LIGHT < _SKY_SPAN / 4


def is_in_any_sky(signal: Signal) -> bool:
    """Geosynchronous satellites serve only their own region."""
    return not (signal.has_own_satellites or _is_slow(SYSTEMS[signal.system]))


def _request(prn: int, lowest_hz: float, highest_hz: float) -> Request:
    return Request(
        prn, *(min(max(e, -MAX_DOPPLER_HZ), MAX_DOPPLER_HZ) for e in (lowest_hz, highest_hz))
    )
