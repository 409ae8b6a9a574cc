# SPDX-License-Identifier: GPL-3.0-or-later
"""The observables block."""

import math

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.reception.observables.ranging import Ranging
from gnss_icd.records import Record


class observables(MessageBlock):
    def __init__(self) -> None:
        """Forms pseudoranges, carrier phases and Dopplers on one receiver clock.

        In: tracking's `measurements` and the parser's `messages`, of any number of signals. Out:
        one record on `observables` for each record of measurements. It comes 0.2 s of input later,
        once tracking would have found any samples that were dropped before it.
        """
        super().__init__(takes=["measurements", "messages"], publishes=["observables"])
        self._ranging = Ranging()

    def _handle(self, records: list[Record]) -> None:
        self._range(records, self._inbox.horizon)

    def _note_time(self, t: float) -> None:
        self._range([], t)

    def _finish(self) -> None:
        self._range([], math.inf)

    def _announce(self, t: float) -> None:
        super()._announce(min(t, self._ranging.held_t))

    def _range(self, records: list[Record], horizon: float) -> None:
        for record in self._ranging.process(records, horizon):
            self._publish("observables", record)
