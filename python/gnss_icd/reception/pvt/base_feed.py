# SPDX-License-Identifier: GPL-3.0-or-later
"""Hands the engine a base station's epochs, as far as the rover's need them."""

import bisect
import itertools
import logging
from collections.abc import Sequence

import numpy as np

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.navigation.geodesy import HEIGHTS_M, Place, given_place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.base_sources import SAME_EPOCH_S, BaseSource, FileSource
from gnss_icd.reception.pvt.logged import measurements_of
from gnss_icd.reception.pvt.model import Modeller
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

# Earlier epochs are of no use.
_OLDEST_S = 61.0
_NO_POSITION = "has not given its position; give --base-position"


class BaseFeed:
    def __init__(self, source: BaseSource, position: Sequence[float] | None) -> None:
        self.source = source
        self.station: int | None = None
        self._given_m = (
            None if position is None or not len(position) else given_place(position).ecef_m
        )
        self._ahead: ObservationTable | None = None
        self._latest: GpsTime | None = None
        self._signals: set[Signal] = set()
        self._has_warned = self._lacks_position = False
        if isinstance(source, FileSource) and (first := source.first_table()):
            self._position_m(first)
            if self._lacks_position:
                raise InputError(f"the base {source.name} {_NO_POSITION}")

    @property
    def trouble(self) -> str:
        """Why the engine has no recent epoch."""
        cause = self.source.trouble or "it has no epoch within 30 s"
        return f"{self.source.name}: " + (f"it {_NO_POSITION}" if self._lacks_position else cause)

    def feed(
        self, engine: _kernels.Engine, modeller: Modeller, t: float, first: GpsTime, last: GpsTime
    ) -> None:
        """Through the first epoch at or after `last`."""
        while not self._latest or self._latest - last < -SAME_EPOCH_S:
            if not (table := self._ahead or self.source.next_table(t, last)):
                return
            begin = bisect.bisect_left(table.times, first + -_OLDEST_S)
            end = bisect.bisect_left(table.times, last + -SAME_EPOCH_S) + 1
            part, self._ahead = table[begin:end], table[end:]
            if part and (position_m := self._position_m(table)) is not None:
                self._add(engine, modeller, part, position_m)
            self._latest = part.times[-1] if part else self._latest

    def _position_m(self, table: ObservationTable) -> Vector | None:
        marker = table.marker
        self.station = marker.number if marker else None
        if self._given_m is not None:
            return self._given_m
        ecef_m = np.array(marker.ecef_m if marker else (0.0, 0.0, 0.0))
        self._lacks_position = not HEIGHTS_M[0] < Place.from_ecef(ecef_m).height_m < HEIGHTS_M[1]
        if marker and marker.is_approximate and not (self._has_warned or self._lacks_position):
            self._has_warned = True
            _log.warning(
                "the base's position is the approximate one in the header of %s, and every fix "
                "shares its error; --base-position gives a surveyed one",
                self.source.name,
            )
        return None if self._lacks_position else ecef_m

    def _add(
        self,
        engine: _kernels.Engine,
        modeller: Modeller,
        part: ObservationTable,
        position_m: Vector,
    ) -> None:
        channels, places = part.channels()
        self._signals |= {signal for signal, _ in channels}
        names = self._rovers_signals(modeller)
        links = np.array([modeller.known((names.get(e, ""), prn)) for e, prn in channels], int)[
            places
        ]
        measurements = measurements_of(part, links)
        for time, (first, end) in zip(part.times, itertools.pairwise(part.starts), strict=True):
            own = measurements[first:end]
            engine.add_base(modeller.seconds(time), position_m, own[own["link"] >= 0])

    def _rovers_signals(self, modeller: Modeller) -> dict[Signal, str]:
        """For each of the base's. Two codes of one carrier will do, if the two share none."""
        rovers = [*map(find_signal, dict.fromkeys(name for name, _ in modeller.channels))]
        names = {each: each.name for each in self._signals if each in rovers}
        for own, other in itertools.product(sorted(self._signals, key=lambda e: e.name), rovers):
            band = own.system, own.carrier_hz
            is_open = all((each.system, each.carrier_hz) != band for each in names)
            if is_open and band == (other.system, other.carrier_hz):
                names[own] = other.name
        return names
