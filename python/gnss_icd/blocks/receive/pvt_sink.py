"""The PVT sink."""

import itertools
import math
from collections.abc import Sequence

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname, check_replaceable
from gnss_icd.formats.receiver_state import write_state
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance, Navigation
from gnss_icd.reception.pvt import predictions
from gnss_icd.reception.pvt.navigator import SOLVERS, Navigator, Settings
from gnss_icd.reception.pvt.solver import DEFAULT_MASK_DEG

_SAVE_EVERY_S = 300.0


class pvt_sink(MessageBlock):
    """Solves for position, velocity and time, with a covariance and protection levels.

    In: `observables`, and the parser's `messages`. Out: `fixes`, and `events` for each satellite
    left out, with a summary at the end. `solver` is "least-squares", "kalman", or "static" for an
    antenna at rest. The RINEX file `nav` stands in for orbits and an ionosphere model that have not
    been received yet. So does the file `state`, which is saved every five minutes and at the end.

    With orbits, a rough `position` and the rough `start` time, or with a fresh state, fixes come
    before any message has given the time. They are marked "time_is_rough".

    `predictions` tells every 10 s where the satellites are. Through tracking it narrows the search.
    """

    def __init__(
        self,
        *,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        nav: Navigation = None,
        solver: str = SOLVERS[0],
        mask_deg: float = DEFAULT_MASK_DEG,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
    ) -> None:
        super().__init__(
            takes=["observables", "messages"], publishes=["fixes", "events", "predictions"]
        )
        settings = Settings(ionosphere, troposphere, allow_unhealthy, solver, mask_deg)
        if state:
            check_replaceable(state)
        self._navigator = Navigator(settings, Assistance(nav, state, position, start))
        self._state_path = state
        self._saved_t = self._predicted_t = -math.inf
        self._summary_is_due = True

    def set_allow_unhealthy(self, allow_unhealthy: bool) -> None:
        self._navigator.change(allow_unhealthy=allow_unhealthy)

    def set_mask_deg(self, mask_deg: float) -> None:
        self._navigator.change(mask_deg=mask_deg)

    def _handle(self, records: list[Record]) -> None:
        self._summary_is_due = True
        for (kind, _), group in itertools.groupby(records, lambda r: (r.get("type"), r.get("t"))):
            if kind != "observables":
                for record in group:
                    self._navigator.store.add(record)
                continue
            for result in self._navigator.solve_epoch(list(group)):
                self._publish("fixes" if result["type"] == "fix" else "events", result)
                if result["type"] == "fix":
                    self._follow_up(result)

    def _follow_up(self, fix: Record) -> None:
        if fix["t"] - self._saved_t >= _SAVE_EVERY_S:
            self._saved_t = fix["t"]
            self._save_state()
        if fix["t"] - self._predicted_t >= predictions.INTERVAL_S and self._is_heard("predictions"):
            orbits = self._navigator.store.coarse_orbits(GpsTime(fix["week"], fix["tow"]))
            if record := predictions.prediction_record(fix, orbits):
                self._predicted_t = fix["t"]
                self._publish("predictions", record)

    def _finish(self) -> None:
        # A flowgraph that is reconfigured just as its input ends finishes twice.
        if self._summary_is_due:
            self._summary_is_due = False
            self._publish("events", self._navigator.summary())

    def _close(self) -> None:
        self._save_state()

    def _save_state(self) -> None:
        if self._state_path and (state := self._navigator.state()):
            write_state(self._state_path, state)
