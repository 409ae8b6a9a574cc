# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the engine supplied with a model of the channels that are measured."""

import bisect
import math
from collections.abc import Collection
from typing import NamedTuple

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.arcs import SPAN_S, span_start
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.pvt.links import Channel
from gnss_icd.reception.pvt.model import Model, Modeller
from gnss_icd.reception.pvt.selection import Selection, has_same_sets, select_links
from gnss_icd.reception.pvt.settings import SolverSettings


class Plan(NamedTuple):
    channels: tuple[Channel, ...]
    selection: Selection
    model: Model
    """Of the latest span."""
    t: float
    time: GpsTime
    seconds: float
    """For how long from `time` the selection holds."""
    revision: int
    """Of the store."""


class Planner:
    def __init__(
        self, store: NavigationStore, settings: SolverSettings, engine: _kernels.Engine
    ) -> None:
        self.modeller = Modeller()
        self.plan: Plan | None = None
        self._store, self._settings, self._engine = store, settings, engine
        self._place: Place | None = None

    def change(self, settings: SolverSettings) -> None:
        self._settings, self.plan = settings, None

    def prepare(
        self, channels: Collection[Channel], t: float, time: GpsTime, spans: int = 1
    ) -> Plan:
        """A new plan lasts for at most so many `spans`."""
        plan = self.plan
        if not (
            plan
            and plan.revision == self._store.revision
            and 0 <= time - plan.time < plan.seconds
            and span_start(plan.model.time) == span_start(time)
            and set(plan.channels).issuperset(channels)
        ):
            self.plan = plan = self._make(tuple(channels), t, time, spans)
            self._engine.set_model(plan.model.kernel, self.modeller.seconds(time))
        return plan

    def renew(self, start_s: float) -> _kernels.Model:
        """The engine asks for this when it comes to another span."""
        assert self.plan
        model = self._model(self.plan.selection, self.modeller.time(start_s))
        self.plan = self.plan._replace(model=model)
        return model.kernel

    def move(self, position_m: Vector) -> _kernels.Model:
        """The engine asks for this when the antenna is far from the model's place."""
        assert self.plan
        self._place, plan = Place.from_ecef(position_m), self.plan
        self.plan = self._make(
            plan.channels, plan.t + (plan.model.time - plan.time), plan.model.time
        )
        return self.plan.model.kernel

    def _make(self, channels: tuple[Channel, ...], t: float, time: GpsTime, spans: int = 1) -> Plan:
        store = self._store
        for each in channels:
            self.modeller.number(each)
        selection = select_links(channels, t, time, self._place, store, self._settings)
        starts = (span_start(time) + n * SPAN_S for n in range(1, spans))
        changes = (each for each in starts if not has_same_sets(selection, each, store))
        end = next(changes, span_start(time) + spans * SPAN_S)
        seconds = min(selection.seconds, _seconds_in_force(selection, time, end))
        model = self._model(selection, time)
        return Plan(channels, selection, model, t, time, seconds, store.revision)

    def _model(self, selection: Selection, time: GpsTime) -> Model:
        store, satellites = self._store, {each.satellite for each in selection.links}
        supports = {each: store.models.integrity_support(each, time) for each in satellites}
        atmosphere = store.atmosphere(self._settings, time, selection.grid)
        return self.modeller.model(selection.links, time, self._place, atmosphere, supports)


def _seconds_in_force(selection: Selection, time: GpsTime, end: GpsTime) -> float:
    """Until the `end`, or until a data set comes into force or goes out of it."""
    # The change is put on a whole second, so that it does not depend on when the plan began.
    first = GpsTime(time.week, math.floor(time.tow))
    for each in set(filter(None, selection.data_sets.values())):
        if (is_in_force := each.covers(time)) != each.covers(end):
            steps = range(1, math.ceil(end - first))
            last = bisect.bisect(steps, False, key=lambda s: each.covers(first + s) != is_in_force)
            end = first + (last + 1)
    return end - time
