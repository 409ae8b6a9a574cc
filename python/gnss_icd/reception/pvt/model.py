# SPDX-License-Identifier: GPL-3.0-or-later
"""Tabulates the links' orbits, clocks and delays for the engine, some minutes at a time."""

import functools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.troposphere import zenith_delay_m
from gnss_icd.navigation.geodesy import Place, angles_of
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.orbits.arcs import POWERS, SPAN_S, arcs_of, span_start
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import GpsTime, days_from_2000
from gnss_icd.reception.pvt.atmosphere import Atmosphere, IonosphereDelay
from gnss_icd.reception.pvt.links import Channel, Link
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


class Path(NamedTuple):
    """From one satellite, at the instant for which it was modelled."""

    azimuth: float = 0.0
    elevation: float = math.pi / 2
    ionosphere: IonosphereDelay = IonosphereDelay("off")
    ionosphere_mps: float = 0.0
    since_span_s: float = 0.0


class Model(NamedTuple):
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
        self._names: dict[Hashable, int] = {}
        self._week: int | None = None
        self._paths: dict[Satellite, Path] = {}
        self._paths_for: object = None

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

    def model(
        self,
        links: Sequence[Link],
        time: GpsTime,
        place: Place | None,
        atmosphere: Atmosphere,
        supports: Mapping[Satellite, IntegritySupport],
    ) -> Model:
        """For the rest of the span of `time`. Without a `place` there is no atmosphere."""
        start = span_start(time)
        if atmosphere.grids or (start, place, atmosphere) != self._paths_for:
            self._paths, self._paths_for = {}, (start, place, atmosphere)
        # A grid holds only for seconds. Other models must not depend on when a link first came.
        since = time if atmosphere.grids else start
        numbered = {self.number(each.channel): each for each in links}
        arcs = arcs_of((each.ephemeris for each in links), start)
        new: dict[Satellite, int] = {}
        for n, link in enumerate(links):
            if link.satellite not in self._paths:
                new.setdefault(link.satellite, n)
        firsts = [*new.values()]
        paths = _paths([links[n] for n in firsts], arcs[firsts], since, place, atmosphere)
        self._paths.update(zip(new, paths, strict=True))
        for link, arc in zip(links, arcs, strict=True):
            if link.correction:
                arc[0] += *link.correction.position_m, link.correction.clock_m
        rows = [self._row(e, time, supports.get(e.satellite, _DEFAULT_SUPPORT)) for e in links]
        table = np.zeros(len(self.channels), _kernels.LINK)
        table["satellite"] = -1
        table[[*numbered]] = np.array(rows, _kernels.LINK)
        table["orbit"][[*numbered]] = arcs
        table["origin_s"] = self.seconds(start)
        zenith_m, scale_height_m = (
            _troposphere(place) if place and atmosphere.troposphere else (0, 1)
        )
        kernel = _kernels.Model(table, place.ecef_m if place else None, zenith_m, scale_height_m)
        if given := {n: each.precise for n, each in numbered.items() if each.precise}:
            precise = np.zeros(len(table), _kernels.PRECISE_LINK)
            precise[[*given]] = np.array([(*e, True) for e in given.values()], precise.dtype)
            kernel.set_precise(precise, days_from_2000(start + -self.seconds(start)))
        return Model(kernel, numbered, self._paths, supports)

    def _name(self, *name: Hashable) -> int:
        return self._names.setdefault(name, len(self._names))

    def _row(self, link: Link, time: GpsTime, support: IntegritySupport) -> tuple[Any, ...]:
        """In the order of `Link` in tables.h, with the orbit left empty."""
        ephemeris, signal, satellite = link.ephemeris, link.signal, link.satellite
        path, clock, carrier_hz = self._paths[satellite], link.clock, link.carrier_hz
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
                self._name(ionosphere.model, ionosphere.sender),
                self._name("fleet", system.name, signal.carrier_hz),
                self._name("channel slope", signal.name),
            ),
            self._name(satellite, link.correction and link.correction.provider, "orbit"),
            self._name(satellite, ionosphere.model, ionosphere.sender),
            self._name(satellite),
            self._name(system.name),
            # The numbers of the clocks sort as the clocks do.
            10_000 * (clock.rank + 1) + round(clock.negated_hz / 1e6),
            clock.rank,
            self._name(center_hz, signal.carrier_hz),
            # A log does not say whether its bands came through one radio.
            self._name(center_hz, dispersion > _UPPER_BAND),
            hash((ephemeris.t_oe, ephemeris.af0)) % (1 << 31),
            self._name(signal.name, "signal"),
            channel is not None,
        )


def _paths(
    links: Sequence[Link], arcs: Vector, time: GpsTime, place: Place | None, atmosphere: Atmosphere
) -> list[Path]:
    """The ionosphere's delay changes evenly from `time` to the end of the span."""
    if not (place and links):
        return [Path()] * len(links)
    since_s = time.tow % SPAN_S
    end = time + (ahead_s := max(SPAN_S - since_s, 1.0))
    lines = np.array([[since_s], [since_s + ahead_s]]) ** POWERS @ arcs[:, :, :3] - place.ecef_m
    paths = []
    for link, (now, later) in zip(links, (lines @ place.east_north_up.T).tolist(), strict=True):
        system, angles = link.ephemeris.time_system, angles_of(*now)
        first = atmosphere.ionosphere_delay(system, place, *angles, time)
        last = atmosphere.ionosphere_delay(system, place, *angles_of(*later), end)
        rate_mps = (last.delay_m - first.delay_m) / ahead_s if last.model == first.model else 0.0
        paths.append(Path(*angles, first, rate_mps, since_s))
    return paths


@functools.lru_cache(maxsize=1)
def _troposphere(place: Place) -> tuple[float, float]:
    """The delay at the zenith, and the height over which that falls by 1/e."""
    here_m = zenith_delay_m(place)
    above_m = zenith_delay_m(Place(place.lat_deg, place.lon_deg, place.height_m + _STEP_UP_M))
    return (
        (here_m, _STEP_UP_M / math.log(here_m / above_m)) if 0 < above_m < here_m else (here_m, 1e9)
    )
