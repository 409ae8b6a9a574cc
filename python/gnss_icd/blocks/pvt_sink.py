"""The PVT sink."""

import itertools

from gnss_icd.blocks.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.reception.navigator import Navigator


class pvt_sink(MessageBlock):
    """Solves for position, velocity and time.

    In: `observables`, and the parser's `messages`. Out: `fixes`, and `events` for each satellite
    left out, with a summary at the end. The RINEX file `nav` stands in for orbits and an
    ionosphere model that have not been received yet.
    """

    def __init__(
        self,
        *,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        nav: Pathname | None = None,
    ) -> None:
        super().__init__(takes=["observables", "messages"], publishes=["fixes", "events"])
        assistance = read_navigation(nav) if nav else None
        self._navigator = Navigator(ionosphere, troposphere, allow_unhealthy, assistance)

    def _handle(self, records: list[Record]) -> None:
        for (kind, _), group in itertools.groupby(records, lambda r: (r.get("type"), r.get("t"))):
            if kind == "observables":
                for result in self._navigator.solve_epoch(list(group)):
                    self._publish("fixes" if result["type"] == "fix" else "events", result)
            elif kind == "message":
                for record in group:
                    self._navigator.knowledge.add_message(record)
            elif kind == "ephemeris":
                for record in group:
                    self._navigator.knowledge.add_ephemeris(record)

    def _finish(self) -> None:
        self._publish("events", self._navigator.summary())
