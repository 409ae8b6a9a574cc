# SPDX-License-Identifier: GPL-3.0-or-later
"""Tabulates the links' orbits, clocks and delays for the engine, some minutes at a time."""

import collections
import functools
import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.troposphere import zenith_delay_m
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.orbits.arcs import arcs_of, span_start
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import GpsTime, days_from_2000
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.links import Channel, Link
from gnss_icd.reception.pvt.paths import Path, Paths
from gnss_icd.signals.carriers import L1_HZ

# A front end delays each frequency channel differently: by so much more for each channel number,
# and by a part of the channel's own.
_CHANNEL_SLOPE_M, _CHANNEL_BIAS_M = 0.3, 1.0
# The broadcast group delays between bands are this far from what a given receiver sees.
_LOWER_BAND_M = 1.0
_UPPER_BAND = 1.1
"""The largest dispersion of the carriers around L1."""
_FLEET_SIGMA_M = 1.5
_STEP_UP_M = 500.0
_DEFAULT_SUPPORT = IntegritySupport()

Table = NDArray[Any]
"""Of one of the structures in tables.h."""


class Model(NamedTuple):
    time: GpsTime
    """It serves for the rest of this time's span."""
    kernel: _kernels.Model
    links: dict[int, Link]
    """By the engine's numbers."""
    paths: dict[Satellite, Path]
    supports: Mapping[Satellite, IntegritySupport]


class Modeller:
    """It gives each channel, clock and source of error a number that stays."""

    def __init__(self) -> None:
        self.channels: list[Channel] = []
        self._numbers: dict[Channel, int] = {}
        self.inputs: dict[str, float | None] = {}
        """The centre of each signal's input. Each input may have its own oscillator."""
        self._names = collections.defaultdict[Hashable, int](itertools.count().__next__)
        self._week: int | None = None
        self._paths = Paths()

    def number(self, channel: Channel) -> int:
        if channel not in self._numbers:
            self._numbers[channel] = len(self.channels)
            self.channels.append(channel)
        return self._numbers[channel]

    def known(self, channel: Channel) -> int:
        """Its number, or -1."""
        return self._numbers.get(channel, -1)

    def seconds(self, time: GpsTime) -> float:
        """As the engine counts them."""
        if self._week is None:
            self._week = time.week
        return time - GpsTime(self._week, 0)

    def time(self, seconds: float) -> GpsTime:
        assert self._week is not None
        return GpsTime(self._week, 0) + seconds

    def model(
        self,
        links: Sequence[Link],
        time: GpsTime,
        place: Place | None,
        atmosphere: Atmosphere,
        supports: Mapping[Satellite, IntegritySupport],
    ) -> Model:
        """Without a `place` there is no atmosphere."""
        start = span_start(time)
        numbered = {self.number(each.channel): each for each in links}
        arcs = arcs_of((each.ephemeris for each in links), start)
        paths, rows = self._paths.of(links, arcs, time, place, atmosphere), []
        for n, link in enumerate(links):
            if link.correction:
                arcs[n, 0] += *link.correction.position_m, link.correction.clock_m
            rows.append(
                self._row(
                    link,
                    time,
                    paths[link.satellite],
                    supports.get(link.satellite, _DEFAULT_SUPPORT),
                )
            )
        used = np.array(rows, _kernels.LINK)
        used["origin_s"], used["orbit"] = self.seconds(start), arcs
        table = np.zeros(len(self.channels), _kernels.LINK)
        table["satellite"] = -1
        table.put([*numbered], used)
        zenith_m, scale_height_m = (
            _troposphere(place) if place and atmosphere.troposphere else (0, 1)
        )
        kernel = _kernels.Model(table, place.ecef_m if place else None, zenith_m, scale_height_m)
        if given := {n: each.precise for n, each in numbered.items() if each.precise}:
            precise = np.zeros(len(table), _kernels.PRECISE_LINK)
            precise[[*given]] = np.array([(*e, True) for e in given.values()], precise.dtype)
            kernel.set_precise(precise, days_from_2000(start + -self.seconds(start)))
        return Model(time, kernel, numbered, paths, supports)

    def _row(
        self, link: Link, time: GpsTime, path: Path, support: IntegritySupport
    ) -> tuple[Any, ...]:
        """In the order of `Link` in tables.h, with the orbit and its origin left empty."""
        ephemeris, signal, satellite = link.ephemeris, link.signal, link.satellite
        names, clock, carrier_hz = self._names, link.clock, link.carrier_hz
        ionosphere, system = path.ionosphere, SYSTEMS[satellite.system]
        accuracy = link.accuracy or ephemeris.accuracy(time, path.elevation)
        dispersion = (L1_HZ / carrier_hz) ** 2
        channel, center_hz = ephemeris.frequency_channel, self.inputs.get(signal.name)
        return (
            0.0,
            0.0,
            SPEED_OF_LIGHT * link.group_delay_s + link.deviation_m,
            SPEED_OF_LIGHT / carrier_hz,
            dispersion,
            ionosphere.delay_m - path.ionosphere_mps * path.since_span_s,
            path.ionosphere_mps,
            system.sigma_factor * accuracy.nominal_m,
            system.sigma_factor * accuracy.bound_m,
            ionosphere.own_sigma_m,
            math.hypot(
                link.delay_sigma_m,
                _CHANNEL_BIAS_M * (channel is not None),
                _LOWER_BAND_M * (dispersion > _UPPER_BAND),
                signal.bias_sigma_m,
            ),
            (
                dispersion * ionosphere.common_sigma_m,
                _FLEET_SIGMA_M * (satellite.prn in system.offset_prns),
                _CHANNEL_SLOPE_M * (channel or 0),
            ),
            support.satellite_fault,
            support.constellation_fault,
            support.bias_m + support.bias_over_ura * accuracy.bound_m,
            (
                names[ionosphere.model, ionosphere.sender],
                names["fleet", system.name, signal.carrier_hz],
                names["channel slope", signal.name],
            ),
            names[satellite, link.correction and link.correction.provider, "orbit"],
            names[satellite, ionosphere.model, ionosphere.sender],
            names[satellite],
            names[system.name],
            # The numbers of the clocks sort as the clocks do.
            10_000 * (clock.rank + 1) + round(clock.negated_hz / 1e6),
            clock.rank,
            names[center_hz, signal.carrier_hz],
            # A log does not say whether its bands came through one radio.
            names[center_hz, dispersion > _UPPER_BAND],
            hash((ephemeris.t_oe, ephemeris.af0)) % (1 << 31),
            names[signal.name, "signal"],
            channel is not None,
        )


@functools.lru_cache(maxsize=1)
def _troposphere(place: Place) -> tuple[float, float]:
    """The delay at the zenith, and the height over which that falls by 1/e."""
    here_m = zenith_delay_m(place)
    above_m = zenith_delay_m(Place(place.lat_deg, place.lon_deg, place.height_m + _STEP_UP_M))
    return (
        (here_m, _STEP_UP_M / math.log(here_m / above_m)) if 0 < above_m < here_m else (here_m, 1e9)
    )
