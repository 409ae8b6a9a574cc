# SPDX-License-Identifier: GPL-3.0-or-later
"""Which satellites are in view from a rough place at a rough time, and at what Doppler."""

import math

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import SEMI_MAJOR_AXIS_M, Place
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.records import Prediction
from gnss_icd.signals.description import Signal

# A satellite climbs this far in six minutes, or for a receiver 300 km away.
_LOWEST = math.radians(-3)
_PREDICTION_LIFE_S = 30.0
# Covers an almanac's error, and the changes of a car's speed and a crystal while a prediction
# lasts.
_SPEED_MARGIN_MPS = 60.0


class VisibilityPredictor:
    def __init__(
        self, signal: Signal, assistance: Assistance, place: Place, start: GpsTime
    ) -> None:
        self._signal = signal
        self._assistance = assistance
        self._place = place
        self._start = start

    @classmethod
    def of(cls, signal: Signal, assistance: Assistance) -> "VisibilityPredictor | None":
        if not (assistance.place and assistance.start):
            return None
        return cls(signal, assistance, assistance.place, assistance.start)

    def predict(self, prn: int, t: float) -> tuple[bool, float | None]:
        """Whether the satellite may be in view, and its Doppler if its orbit is known."""
        time = self._start + t
        if not (orbit := self._assistance.coarse_orbit(self._signal, prn, time)):
            return True, None
        state = orbit.state(time)
        line = state.position_m - self._place.ecef_m
        stretch = float(line @ state.velocity_mps) / math.hypot(*line) / SPEED_OF_LIGHT
        doppler_hz = -self._signal.carrier_hz * (stretch + self._assistance.state.clock_drift)
        return self._place.look_angles(line)[1] > _LOWEST, doppler_hz


class FixPrediction:
    """Predicts from the receiver's own fix, which also gives the oscillator and the motion."""

    def __init__(self, signal: Signal, record: Prediction) -> None:
        self._signal = signal
        self._record = record
        self._satellites = {each["satellite"]: each for each in record["satellites"] or ()}

    def is_fresh(self, t: float) -> bool:
        return bool(t - self._record["t"] < _PREDICTION_LIFE_S)

    def dopplers_hz(self, prn: int) -> tuple[float, float] | None:
        """The satellite's lowest and highest possible Doppler. None if it is below the horizon."""
        record, satellite = self._record, Satellite.of(self._signal.system, prn)
        rate_mps, reach_mps = 0.0, _SPEED_MARGIN_MPS + 2 * record["speed_mps"]
        if known := self._satellites.get(str(satellite)):
            dip = math.acos(SEMI_MAJOR_AXIS_M / (SEMI_MAJOR_AXIS_M + max(record["height_m"], 0)))
            if math.radians(known["elevation_deg"]) < _LOWEST - dip:
                return None
            rate_mps = known["range_rate_mps"]
        else:
            reach_mps += SYSTEMS[satellite.system].fastest_range_rate_mps
        middle = -rate_mps / SPEED_OF_LIGHT - record["clock_drift"]
        carrier_hz, reach = self._signal.carrier_hz, reach_mps / SPEED_OF_LIGHT
        return carrier_hz * (middle - reach), carrier_hz * (middle + reach)
