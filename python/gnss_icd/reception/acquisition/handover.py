# SPDX-License-Identifier: GPL-3.0-or-later
"""Predicts where a satellite's signal is from another of its signals that is being tracked."""

import math
from dataclasses import dataclass
from fractions import Fraction

from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.observables.tracks import period_zero_in
from gnss_icd.records import Measured, Measurements, MessageRecord, Record, is_a
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import tracked_prn
from gnss_icd.signals.description import Signal

_FIRST_AIDING_S = 0.25
_AIDING_INTERVAL_S = 1.0


def aiding_time(number: int) -> float:
    """The time at which tracking publishes its aiding, and the other signals are searched."""
    return _FIRST_AIDING_S + number * _AIDING_INTERVAL_S


def next_aiding_number(t: float) -> int:
    return max(math.ceil((t - _FIRST_AIDING_S) / _AIDING_INTERVAL_S), 0)


@dataclass(frozen=True)
class Hint:
    """The candidate code phases that a shorter code leaves for a longer code."""

    prn: int
    places: tuple[Detection, ...]


class Handover:
    def __init__(self, signal: Signal, band: Band) -> None:
        self._signal, self._band = signal, band
        self._period_zeros: dict[tuple[str, int], tuple[int, Fraction]] = {}
        """By signal and PRN: a track, and the transmit time that its last message gave."""
        self._latest: dict[str, Measurements] = {}

    def add(self, record: Record) -> None:
        if is_a(record, MessageRecord) and {"signal", "track", "tow"} <= record.keys():
            period_zero = period_zero_in(record, find_signal(record["signal"]))
            self._period_zeros[record["signal"], tracked_prn(record)] = record["track"], period_zero
        elif is_a(record, Measurements) and self._is_own_system(record):
            self._latest[record["signal"]] = record

    @property
    def is_from_another_input(self) -> bool:
        return not all(self._band.holds(find_signal(name)) for name in self._latest)

    @property
    def is_from_this_input(self) -> bool:
        return bool(self._latest) and not self.is_from_another_input

    def known_prns(self, t: float) -> set[int]:
        return {each["prn"] for record in self._fresh(t) for each in record["satellites"]}

    def hints(self, t: float) -> list[Hint]:
        """With delays counted from time `t`."""
        hints = {}
        for record in self._fresh(t):
            for each in record["satellites"]:
                places = self._places(find_signal(record["signal"]), each, t - record["t"])
                if places and each["phase_locked"]:
                    hints[each["prn"]] = Hint(each["prn"], places)
        return list(hints.values())

    def _is_own_system(self, record: Measurements) -> bool:
        return find_signal(record["signal"]).system == self._signal.system

    def _fresh(self, t: float) -> list[Measurements]:
        return [each for each in self._latest.values() if t - each["t"] < _AIDING_INTERVAL_S / 2]

    def _places(self, leader: Signal, tracked: Measured, age_s: float) -> tuple[Detection, ...]:
        signal, leader, choices = self._signal.of(tracked["prn"]), leader.of(tracked["prn"]), 1
        sent = Fraction(tracked["period_fraction"]) * leader.period_s
        track, period_zero = self._period_zeros.get((leader.name, tracked["prn"]), (None, 0))
        if track == tracked["track"]:
            sent += period_zero + tracked["period"] * leader.period_s
        elif signal.has_long_code:
            return ()
        else:
            choices = math.ceil(signal.searched.period_s / leader.period_s)
        stretch = tracked["doppler_hz"] / leader.carrier_hz
        places = []
        for choice in range(choices):
            now = sent + choice * leader.period_s + Fraction(age_s * (1 + stretch))
            period = math.ceil(now / signal.period_s)
            delay_s = float(period * signal.period_s - now) / (1 + stretch)
            doppler_hz = stretch * signal.carrier_hz
            places.append(Detection(tracked["prn"], doppler_hz, delay_s, 0.0, period))
        return tuple(places)
