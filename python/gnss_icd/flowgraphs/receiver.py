"""The whole receiver as one block."""

from collections.abc import Iterable

from gnuradio import gr

from gnss_icd.blocks.acquisition import acquisition
from gnss_icd.blocks.bit_sync import bit_sync
from gnss_icd.blocks.frame_sync import frame_sync
from gnss_icd.blocks.observables import observables
from gnss_icd.blocks.parsers import lnav_parser
from gnss_icd.blocks.pvt_sink import pvt_sink
from gnss_icd.blocks.record_sink import RecordMerge
from gnss_icd.blocks.tracking import tracking
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.reception.finder import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.signals.catalog import Prns, find_signals
from gnss_icd.signals.description import Signal

_PARSERS = {"lnav": lnav_parser}


class receiver(gr.hier_block2):  # type: ignore[misc]
    """From samples to fixes: acquisition, tracking, sync, parser, observables and PVT.

    In: complex samples. Out: `fixes`, and on `records` everything that `receive --json` prints,
    in order of time. The arguments are those of the blocks inside.
    """

    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
        interval_s: float = 1.0,
        date: str | None = None,
        nav: Pathname | None = None,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
    ) -> None:
        samples_in = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("receiver", samples_in, gr.io_signature(0, 0, 0))
        self.message_port_register_hier_out("fixes")
        self.message_port_register_hier_out("records")
        chosen = find_signals(signals)
        center_hz = center_hz or chosen[0].carrier_hz
        if nav and not date:
            date = str(read_navigation(nav).data_sets[0].ephemeris.reference_time)

        ranges, merge = observables(), RecordMerge()
        pvt = pvt_sink(
            ionosphere=ionosphere, troposphere=troposphere, allow_unhealthy=allow_unhealthy, nav=nav
        )
        self._blocks = [ranges, merge, pvt]
        for signal in chosen:
            search = acquisition(
                signal, sample_rate, center_hz=center_hz, prns=prns, max_doppler_hz=max_doppler_hz
            )
            track = tracking(signal, sample_rate, center_hz=center_hz, interval_s=interval_s)
            symbols, frames = bit_sync(signal), frame_sync(signal)
            parser = _PARSERS[signal.message](date)
            self._blocks += [search, track, symbols, frames, parser]
            self.connect(self, search, track, symbols, frames)
            self.msg_connect(track, "events", search, "events")
            self.msg_connect(track, "measurements", ranges, "measurements")
            self.msg_connect(frames, "frames", parser, "frames")
            self.msg_connect(parser, "messages", ranges, "messages")
            self.msg_connect(parser, "messages", pvt, "messages")
            self.msg_connect(search, "acquisitions", merge, "in")
            self.msg_connect(track, "events", merge, "in")
            self.msg_connect(parser, "messages", merge, "in")
        self.msg_connect(ranges, "observables", pvt, "observables")
        self.msg_connect(pvt, "events", merge, "in")
        self.msg_connect(pvt, "fixes", merge, "in")
        self.msg_connect(pvt, "fixes", self, "fixes")
        self.msg_connect(merge, "out", self, "records")
