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
from gnss_icd.reception.pvt.selection import Selection, select_links
from gnss_icd.reception.pvt.settings import SolverSettings


class Plan(NamedTuple):
    channels: tuple[Channel, ...]
    selection: Selection
    model: Model
    t: float
    time: GpsTime
    seconds: float
    """For how long from `time` it holds."""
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

    def prepare(self, channels: Collection[Channel], t: float, time: GpsTime) -> Plan:
        plan = self.plan
        if not (
            plan
            and plan.revision == self._store.revision
            and 0 <= time - plan.time < plan.seconds
            and set(plan.channels).issuperset(channels)
        ):
            plan = self._make(tuple(channels), t, time)
            self._engine.set_model(plan.model.kernel, self.modeller.seconds(time))
        return plan

    def move(self, position_m: Vector) -> _kernels.Model:
        """The engine asks for this when the antenna is far from the model's place."""
        assert self.plan
        self._place = Place.from_ecef(position_m)
        return self._make(self.plan.channels, self.plan.t, self.plan.time).model.kernel

    def _make(self, channels: tuple[Channel, ...], t: float, time: GpsTime) -> Plan:
        store, settings = self._store, self._settings
        for each in channels:
            self.modeller.number(each)
        selection = select_links(channels, t, time, self._place, store, settings)
        satellites = {each.satellite for each in selection.links}
        supports = {each: store.models.integrity_support(each, time) for each in satellites}
        atmosphere = store.atmosphere(settings, time, selection.grid)
        model = self.modeller.model(selection.links, time, self._place, atmosphere, supports)
        seconds = min(selection.seconds, _seconds_in_force(selection, time))
        self.plan = Plan(channels, selection, model, t, time, seconds, store.revision)
        return self.plan


def _seconds_in_force(selection: Selection, time: GpsTime) -> float:
    """Until the span ends, or a data set comes into force or goes out of it."""
    seconds = SPAN_S - (time - span_start(time))
    end = time + seconds
    for each in {id(each): each for each in selection.data_sets}.values():
        if (is_in_force := each.covers(time)) != each.covers(end):
            steps = range(1, math.ceil(seconds))
            last = bisect.bisect(steps, False, key=lambda s: each.covers(time + s) != is_in_force)
            seconds = min(seconds, last + 1)
    return seconds
