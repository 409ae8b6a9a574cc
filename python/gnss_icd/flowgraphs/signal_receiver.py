"""One signal's receiver, up to its messages, as one block."""

import dataclasses

from gnss_icd.blocks.io.record_sink import RecordMerge
from gnss_icd.blocks.receive.tracking import tracking as tracking_block
from gnss_icd.blocks.runtime.ownership import HierBlock
from gnss_icd.flowgraphs.chain import Chain
from gnss_icd.formats.samples.sample_types import CF32
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.reception.tracking.loop_settings import DISCRIMINATORS, LoopSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class signal_receiver(HierBlock):
    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
        interval_s: float = 1.0,
        date: str | None = None,
        max_ppm: float = DEFAULT_MAX_PPM,
        live: bool = False,
        tracking: str = AUTO,
        pll_bandwidth_hz: Setting = AUTO,
        fll_bandwidth_hz: Setting = AUTO,
        dll_bandwidth_hz: Setting = AUTO,
        pll_order: int | str | None = AUTO,
        spacing_chips: Setting = AUTO,
        discriminator: str = DISCRIMINATORS[0],
        integration_s: Setting = AUTO,
        coherent_s: Setting = AUTO,
        sums: int | str | None = AUTO,
        bin_hz: Setting = AUTO,
        false_alarm_rate: Setting = AUTO,
    ) -> None:
        """Acquisition, tracking, sync, decoders and parser of one signal.

        In: complex samples, and on `aiding` another signal receiver's `handovers`, which spare this
        one its search. Out: `measurements` and `messages` for the observables block and the PVT
        sink, and on `records` the acquisitions, events and messages in order of time. With `live`,
        the input does not wait for a search.

        With the PVT sink's `fixes`, vector tracking shares the antenna's motion. That port,
        `loops`, and the settings of the loops and the search are those of the tracking and
        acquisition blocks.
        """
        super().__init__("signal_receiver", [CF32.item.itemsize])
        self.message_port_register_hier_in("aiding")
        self.message_port_register_hier_in("fixes")
        for port in ("measurements", "messages", "records", "handovers", "loops"):
            self.message_port_register_hier_out(port)
        found = find_signal(signal)
        band = Band.holding(found, sample_rate, center_hz)
        loops = LoopSettings(
            tracking,
            pll_bandwidth_hz,
            fll_bandwidth_hz,
            dll_bandwidth_hz,
            pll_order,
            spacing_chips,
            discriminator,
            integration_s,
        )
        tracker = tracking_block(
            found,
            sample_rate,
            center_hz=center_hz,
            interval_s=interval_s,
            **dataclasses.asdict(loops),
        )
        self._chain = chain = Chain(
            found,
            band,
            tracker,
            date,
            prns=prns,
            max_doppler_hz=max_doppler_hz,
            max_ppm=max_ppm,
            live=live,
            coherent_s=coherent_s,
            sums=sums,
            bin_hz=bin_hz,
            false_alarm_rate=false_alarm_rate,
        )
        self.connect(self, tracker)
        chain.connect(self, self, 0)
        self.msg_connect(self, "aiding", chain.acquisition, "aiding")
        self.msg_connect(self, "fixes", tracker, "fixes")
        self.msg_connect(tracker, "loops", self, "loops")
        self.msg_connect(chain.tracking, "measurements", self, "measurements")
        self.msg_connect(chain.parser, "messages", self, "messages")
        self._merges = {"records": RecordMerge(), "handovers": RecordMerge()}
        for port, sources in (
            ("records", [*chain.record_ports(), (tracker, "events")]),
            ("handovers", chain.aiding_ports()),
        ):
            for source in sources:
                self.msg_connect(*source, self._merges[port], "in")
            self.msg_connect(self._merges[port], "out", self, port)
