"""The observables block."""

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.datatypes import Record
from gnss_icd.reception.observables.ranging import Ranging


class observables(MessageBlock):
    def __init__(self) -> None:
        """Forms pseudoranges, carrier phases and Dopplers on one receiver clock.

        In: tracking's `measurements` and the parser's `messages`, of any number of signals. Out:
        one record on `observables` for each record of measurements.
        """
        super().__init__(takes=["measurements", "messages"], publishes=["observables"])
        self._ranging = Ranging()

    def _handle(self, records: list[Record]) -> None:
        for record in self._ranging.process(records):
            self._publish("observables", record)
