# SPDX-License-Identifier: GPL-3.0-or-later
"""From observables and messages, in order of time, to fixes, predictions and the saved state."""

import itertools
import math

from gnss_icd.formats.files import Pathname, check_replaceable
from gnss_icd.formats.receiver_state import write_state
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.pvt import predictions
from gnss_icd.reception.pvt.navigator import Navigator
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.records import Fix, Observables, Record, is_a, of_type

_SAVE_EVERY_S = 300.0


class Positioning:
    """Publishes on "fixes", "events" and "predictions"."""

    def __init__(
        self, settings: PvtSettings, assistance: Assistance, state: Pathname | None
    ) -> None:
        if state:
            check_replaceable(state)
        self.navigator = Navigator(settings, assistance)
        self._state_path = state
        self._saved_t = self._predicted_t = -math.inf
        self._summary_is_due = True

    def process(self, records: list[Record], outlet: Outlet) -> None:
        self._summary_is_due = True
        for (kind, _), group in itertools.groupby(records, lambda r: (r.get("type"), r.get("t"))):
            if kind != "observables":
                for record in group:
                    if kind == "base":
                        self.navigator.add_base(record)
                    else:
                        for proof in self.navigator.add_message(record):
                            outlet.publish("events", proof)
                continue
            for result in self.navigator.solve_epoch(of_type(group, Observables)):
                outlet.publish("fixes" if is_a(result, Fix) else "events", result)
                if is_a(result, Fix):
                    self._follow_up(result, outlet)

    def _follow_up(self, fix: Fix, outlet: Outlet) -> None:
        if fix["t"] - self._saved_t >= _SAVE_EVERY_S:
            self._saved_t = fix["t"]
            self.save_state()
        if fix["t"] - self._predicted_t >= predictions.INTERVAL_S and outlet.is_heard(
            "predictions"
        ):
            orbits = self.navigator.store.coarse_orbits(GpsTime(fix["week"], fix["tow"]))
            if record := predictions.prediction_record(fix, orbits):
                self._predicted_t = fix["t"]
                outlet.publish("predictions", record)

    def finish(self, outlet: Outlet) -> None:
        # A flowgraph that is reconfigured just as its input ends finishes twice.
        if self._summary_is_due:
            self._summary_is_due = False
            outlet.publish("events", self.navigator.summary())

    def close(self) -> None:
        self.navigator.close()
        self.save_state()

    def save_state(self) -> None:
        if self._state_path and (state := self.navigator.state()):
            write_state(self._state_path, state)
