# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal's receiver, up to its messages, as one block."""

from typing import Any

from gnss_icd.blocks.io.record_sink import RecordMerge
from gnss_icd.blocks.runtime.host import HierBlock
from gnss_icd.flowgraphs.chain import add_chains, connect_messages
from gnss_icd.formats.samples.sample_types import CF32
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.options import takes
from gnss_icd.reception.acquisition.search_settings import (
    AcquisitionSettings,
)
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.wiring import MERGE, Edge, Stage, edges, output
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class signal_receiver(HierBlock):
    @takes(TrackingSettings, AcquisitionSettings)
    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        date: str | None = None,
        live: bool = False,
        **options: Any,
    ) -> None:
        """Acquisition, tracking, sync, decoders and parser of one signal.

        In: complex samples, and on `aiding` another signal receiver's `handovers`, which spare this
        one its search. Out: `measurements` and `messages` for the observables block and the PVT
        sink, and on `records` the acquisitions, events and messages in order of time. With `live`,
        the input does not wait for a search.

        With the PVT sink's `fixes`, vector tracking shares the antenna's motion.
        """
        super().__init__("signal_receiver", [CF32.item.itemsize])
        self.message_port_register_hier_in("aiding")
        self.message_port_register_hier_in("fixes")
        for port in ("measurements", "messages", "records", "handovers", "loops"):
            self.message_port_register_hier_out(port)
        found = find_signal(signal)
        band = Band.holding(found, sample_rate, center_hz)
        options |= {"live": live, "sample_type": CF32.name}
        blocks = add_chains(self, self, 0, band, {found: prns}, date, options)
        own, aids = Stage("self"), Stage("merge", "handovers")
        blocks |= {MERGE: RecordMerge(), aids: RecordMerge()}
        blocks |= dict.fromkeys((own, output("records"), output("loops")), self)
        tracking, parser = Stage("tracking", 0), Stage("parser", found)
        to_outside = [
            Edge(own, "aiding", Stage("acquisition", found), "aiding"),
            Edge(own, "fixes", tracking, "fixes"),
            Edge(tracking, "measurements", own, "measurements"),
            Edge(parser, "messages", own, "messages"),
            Edge(tracking, "aiding", aids, "in"),
            Edge(parser, "messages", aids, "in"),
            Edge(aids, "out", own, "handovers"),
        ]
        connect_messages(self, blocks, [*edges([[found]]), *to_outside])
