"""The PVT sink."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname
from gnss_icd.reception.assistance import Assistance, Navigation
from gnss_icd.reception.positioning import Positioning
from gnss_icd.reception.pvt.navigator import SOLVERS, Settings
from gnss_icd.reception.pvt.solver import DEFAULT_MASK_DEG


class pvt_sink(MessageBlock):
    def __init__(
        self,
        *,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        allow_pre_operational: bool = False,
        nav: Navigation = None,
        solver: str = SOLVERS[0],
        mask_deg: float = DEFAULT_MASK_DEG,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
    ) -> None:
        """Solves for position, velocity and time, with a covariance and protection levels.

        In: `observables`, and the parser's `messages`. Out: `fixes`, and `events` for each
        satellite left out, with a summary at the end. `solver` is "least-squares", "kalman", or
        "static" for an antenna at rest. `nav` stands in for orbits and an ionosphere model that
        have not been received yet. So does `state`, which is saved every five minutes and at the
        end.

        `allow_pre_operational` admits real GPS L5, but no satellite with a fault.

        With orbits, and `position` and `start` roughly, or with a fresh state, fixes come before
        any message has given the time. They are marked "time_is_rough".

        On `predictions` it tells every 10 s where the satellites are. Through tracking it narrows
        the search.
        """
        super().__init__(
            takes=["observables", "messages"], publishes=["fixes", "events", "predictions"]
        )
        settings = Settings(
            ionosphere, troposphere, allow_unhealthy, solver, mask_deg, allow_pre_operational
        )
        self._positioning = Positioning(settings, Assistance(nav, state, position, start), state)

    def set_allow_unhealthy(self, allow_unhealthy: bool) -> None:
        self._positioning.navigator.change(allow_unhealthy=allow_unhealthy)

    def set_mask_deg(self, mask_deg: float) -> None:
        self._positioning.navigator.change(mask_deg=mask_deg)

    def _handle(self, records: list[Record]) -> None:
        self._positioning.process(records, self._outlet)

    def _finish(self) -> None:
        self._positioning.finish(self._outlet)

    def _close(self) -> None:
        self._positioning.save_state()
