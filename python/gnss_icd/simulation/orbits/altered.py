# SPDX-License-Identifier: GPL-3.0-or-later
"""A constellation whose messages tell of a scenario's faults, ionosphere and leap second."""

import dataclasses
import datetime
import functools
from collections.abc import Callable
from fractions import Fraction

from gnss_icd.messages.broadcast.constellation import CUTOVER_GRID_S, Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH, GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.effects import Effects, LeapSecond, active

_REFIT_S = 300
# Within this time every message sends its UTC parameters, before its first data set is complete.
_ANNOUNCEMENT_S = 60


class AlteredConstellation(Constellation):
    def __init__(
        self,
        plain: Constellation,
        start: GpsTime,
        effects: Effects,
        l2p_data: bool,
        ionosphere: Klobuchar,
        place: Callable[[float], Place],
    ) -> None:
        """`place` gives the antenna's place for a time in seconds after the start."""
        self._plain = plain
        self._start = start
        self._effects = effects
        self._place, self.true_ionosphere = place, ionosphere
        self._fit_at = functools.lru_cache(maxsize=2)(self._fit)
        self._fitted = functools.lru_cache(maxsize=2)(plain.fitted_ionosphere)
        self.system, self.prns, self.l2p_data = plain.system, plain.prns, l2p_data
        self.default_start, self.time_offset_s = plain.default_start, plain.time_offset_s

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        self._plain.check_span(start, end)

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        ephemeris = self._plain.data_set(prn, time)
        kinds = self.faults(prn, time + -(time.tow % CUTOVER_GRID_S))
        if ephemeris and "unhealthy" in kinds:
            ephemeris = dataclasses.replace(ephemeris, health=ephemeris.unhealthy)
        if ephemeris and "no-accuracy" in kinds:
            ephemeris = dataclasses.replace(ephemeris, ura_index=ephemeris.no_accuracy)
        return ephemeris

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return self._plain.nearest_data_set(prn, time)

    def group_delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        return self._plain.group_delays(ephemeris)

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return self._fitted(self.ionosphere_fit(time))

    def ionosphere_fit(self, time: GpsTime) -> IonosphereFit:
        return self._fit_at(max(time - self._start, 0) // _REFIT_S * _REFIT_S)

    def _fit(self, seconds: float) -> IonosphereFit:
        return IonosphereFit(self.true_ionosphere, self._place(seconds), self._start + seconds)

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        return self._plain.sends(signal, prn, time)

    def announces_leap(self, time: GpsTime) -> bool:
        return bool(self._effects.leap_second) and time - self._start < _ANNOUNCEMENT_S

    def utc(self, time: GpsTime) -> UtcParameters:
        utc, leap = self._plain.utc(time), self._effects.leap_second
        if leap is None:
            return utc
        week, weekday = divmod((leap.date - EPOCH.date()).days, 7)
        before = self._plain.utc(GpsTime(week, weekday * DAY_S)).delta_t_ls
        after = before + leap.step
        now = after if time - _midnight(leap) >= after else before
        return dataclasses.replace(
            utc, delta_t_ls=now, delta_t_lsf=after, wn_lsf=week, dn=weekday + 1
        )

    def faults(self, prn: int, time: GpsTime) -> set[str]:
        """A fault that is active at the start is taken to have been active before it."""
        seconds = max(time - self._start, 0.0)
        return {each.kind for each in active(self._effects.fault, self.system, prn, seconds)}


def _midnight(leap: LeapSecond) -> GpsTime:
    day = datetime.datetime.combine(leap.date, datetime.time()) + datetime.timedelta(days=1)
    return GpsTime.from_datetime(day)


def after_leap(start: Fraction, text: str | None, leap: LeapSecond | None) -> Fraction:
    """A start in UTC was read without knowing of a made-up leap second that comes before it."""
    if not leap or not text or not text.strip().upper().endswith("Z"):
        return start
    known = UtcParameters.from_table(time := GpsTime.from_seconds(start))
    is_after = time - _midnight(leap) >= known.delta_t_ls
    is_new = UtcParameters.from_table(_midnight(leap) + -3600).delta_t_ls == known.delta_t_ls
    return start + leap.step * (is_after and is_new)
