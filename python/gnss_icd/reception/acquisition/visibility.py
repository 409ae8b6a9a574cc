"""Which satellites are in view from a rough place at a rough time, and at what Doppler."""

import math

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.signals.description import Signal

# A satellite climbs this far in six minutes, or for a receiver 300 km away.
_LOWEST = math.radians(-3)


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
        """Whether it may be in view, and its Doppler. Without an orbit it may, at any."""
        time = self._start + t
        if not (orbit := self._assistance.coarse_orbit(self._signal, prn, time)):
            return True, None
        state = orbit.state(time)
        line = state.position_m - self._place.ecef_m
        stretch = float(line @ state.velocity_mps) / math.hypot(*line) / SPEED_OF_LIGHT
        doppler_hz = -self._signal.carrier_hz * (stretch + self._assistance.state.clock_drift)
        return self._place.look_angles(line)[1] > _LOWEST, doppler_hz
