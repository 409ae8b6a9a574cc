# SPDX-License-Identifier: GPL-3.0-or-later
"""The PVT sink."""

from typing import Any

from gnss_icd.blocks.runtime.inbox import SideInbox
from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.options import takes
from gnss_icd.reception.assistance import Assistance, AssistanceSettings
from gnss_icd.reception.positioning import Positioning
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.records import Record


class pvt_sink(MessageBlock):
    @takes(PvtSettings, AssistanceSettings)
    def __init__(self, **options: Any) -> None:
        """Solves for position, velocity and time, with a covariance and protection levels.

        In: `observables`, and the parser's `messages`. Out: `fixes`, and `events` for each
        satellite left out, with a summary at the end. `nav` stands in for orbits and an ionosphere
        model that have not been received yet. So does `state`, which is saved every five minutes
        and at the end.

        With orbits, and `position` and `start` roughly, or with a fresh state, fixes come before
        any message has given the time. They are marked "time_is_rough".

        For RTK, set `base`; or connect the port `base` to another receiver's `observables` and set
        `base_position`, or to PDUs with the bytes of RTCM 3.

        On `predictions` it tells every 10 s where the satellites are. Through tracking it narrows
        the search.
        """
        super().__init__(
            takes=["observables", "messages"], publishes=["fixes", "events", "predictions"]
        )
        self._open_inbox("base")
        self._inboxes["base"] = SideInbox(self._inbox, "base")
        assistance = Assistance(**AssistanceSettings.among(options))
        self._positioning = Positioning(PvtSettings.of(options), assistance, options.get("state"))

    def set_allow_unhealthy(self, allow_unhealthy: bool) -> None:
        self._positioning.navigator.change(allow_unhealthy=allow_unhealthy)

    def set_mask_deg(self, mask_deg: float) -> None:
        self._positioning.navigator.change(mask_deg=mask_deg)

    def _handle(self, records: list[Record]) -> None:
        self._positioning.process(records, self._outlet)

    def _finish(self) -> None:
        self._positioning.finish(self._outlet)

    def _close(self) -> None:
        self._positioning.close()
