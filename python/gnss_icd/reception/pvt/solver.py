# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes epochs of measurements through the position engine."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.formats.products.reader import read_orbit_products
from gnss_icd.formats.streams import is_address
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.arcs import SPAN_S
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.authenticators import tag_counts
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.pvt.base_feed import BaseFeed
from gnss_icd.reception.pvt.base_sources import FileSource, StreamSource
from gnss_icd.reception.pvt.model import Table
from gnss_icd.reception.pvt.plan import Planner
from gnss_icd.reception.pvt.product_corrector import ProductCorrector
from gnss_icd.reception.pvt.reporter import BaseState, Batch, Reporter
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.spoofing.monitor import SpoofingMonitor
from gnss_icd.reception.spoofing.time_check import TimeCheck
from gnss_icd.records import Authentication, Record, Summary

_LOGS_HEAD_START_S = 10.0


class Solver:
    """The engine with its model and its reports, for any source of measurements."""

    def __init__(
        self,
        settings: PvtSettings,
        assistance: Assistance,
        is_logged: bool = False,
        is_detailed: bool = True,
        is_smoothing: bool = False,
    ) -> None:
        """Unless `is_detailed`, the fixes lack their sky and their protection levels."""
        self._settings = settings
        self.store = NavigationStore(assistance, settings.osnma, settings.authenticated_only)
        kind = settings.solver != "least-squares", settings.solver == "static"
        self._engine = _kernels.Engine(*kind, is_logged, is_detailed, is_smoothing)
        self._planner = Planner(self.store, settings, self._engine)
        time_check = TimeCheck(assistance.state.time, settings.trusted_start, settings.time_check)
        self._monitor = SpoofingMonitor(assistance, time_check, is_logged)
        self._reporter = Reporter(self.store.models, is_detailed, settings.has, self._monitor)
        self.products: ProductCorrector | None = None
        if settings.products:
            self.products = ProductCorrector(read_orbit_products(settings.products))
            self.store.given.append(self.products)
        self.base: BaseFeed | None = None
        if is_address(settings.base):
            # Another receiver's log may be a file, and then nothing is lost by waiting.
            source = StreamSource(str(settings.base), _LOGS_HEAD_START_S * is_logged)
            self.base = BaseFeed(source, settings.base_position)
        elif settings.base:
            self.base = BaseFeed(FileSource(settings.base), settings.base_position)

    def close(self) -> None:
        if self.base:
            self.base.source.close()

    def summary(self) -> Summary:
        return cast(Summary, {**self._reporter.summary(), **tag_counts(self.store.authenticators)})

    def _store(self, record: Record) -> list[Authentication]:
        for each in self.store.authenticators.values():
            each.lag_s = self._monitor.time_check.lag_s
        return self.store.add(record)

    def _solve(
        self,
        ts: Sequence[float],
        times: Sequence[GpsTime],
        starts: NDArray[np.int64],
        measurements: Table,
        time_is_rough: bool = False,
    ) -> Batch:
        """With the plan that has been prepared."""
        planner, mask_deg = self._planner, self._settings.mask_deg
        first_s = planner.modeller.seconds(times[0])
        times_s = np.array([first_s + (each - times[0]) for each in times])
        if base := self.base:
            base.feed(self._engine, planner.modeller, ts[-1], times[0], times[-1])
        solved = self._engine.solve(
            times_s,
            starts,
            measurements,
            time_is_rough,
            mask_deg,
            planner.move,
            SPAN_S,
            planner.renew,
        )
        assert planner.plan
        channels = planner.modeller.channels
        batch = Batch(
            planner.plan,
            channels,
            mask_deg,
            ts,
            times,
            starts,
            measurements,
            *solved,
            time_is_rough,
        )
        if base:
            batch.base = BaseState(base.station, base.trouble)
            if not (last := batch.solutions[-1])["failure"]:
                base.source.note_place(Place(*last["place"]), times[-1], int(last["satellites"]))
        return batch
