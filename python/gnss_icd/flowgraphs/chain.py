"""The blocks that take one signal from samples to measurements and messages."""

import itertools
from typing import Any

from gnss_icd.blocks import parsers
from gnss_icd.blocks.acquisition import acquisition
from gnss_icd.blocks.bch import bch_decoder
from gnss_icd.blocks.bit_sync import bit_sync
from gnss_icd.blocks.frame_sync import frame_sync
from gnss_icd.blocks.interleaver import deinterleaver
from gnss_icd.blocks.ldpc import ldpc_decoder
from gnss_icd.blocks.overlay_wipeoff import overlay_wipeoff
from gnss_icd.blocks.tracking import tracking
from gnss_icd.navigation.weeks import DateHint
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


class Chain:
    def __init__(
        self,
        signal: Signal,
        band: Band,
        interval_s: float,
        date: str | DateHint | None,
        **searching: Any,
    ) -> None:
        """`searching` goes to the acquisition block."""
        rate, center_hz = band.sample_rate, band.center_hz
        self.acquisition = acquisition(signal, rate, center_hz=center_hz, **searching)
        self.tracking = tracking(signal, rate, center_hz=center_hz, interval_s=interval_s)
        self._symbols = overlay_wipeoff(signal) if signal.pilot else bit_sync(signal)
        self._frames = [frame_sync(signal), *_decoders(signal.message, date)]
        self.parser = self._frames[-1]

    def connect(self, parent: Any, samples: Any) -> None:
        parent.connect(samples, self.acquisition, self.tracking, self._symbols, self._frames[0])
        parent.msg_connect(self.tracking, "events", self.acquisition, "events")
        for earlier, later in itertools.pairwise(self._frames):
            parent.msg_connect(earlier, "frames", later, "frames")

    def record_ports(self) -> list[tuple[Any, str]]:
        """Those whose records `receive --json` prints."""
        return [
            (self.acquisition, "acquisitions"),
            (self.tracking, "events"),
            (self.parser, "messages"),
        ]

    def aiding_ports(self) -> list[tuple[Any, str]]:
        return [(self.tracking, "aiding"), (self.parser, "messages")]


def _decoders(message: str, date: str | DateHint | None) -> list[Any]:
    if message == "lnav":
        return [parsers.lnav_parser(date)]
    if message == "cnav":
        return [parsers.cnav_parser()]
    parser = parsers.cnav2_parser() if message == "cnav2" else parsers.navic_parser()
    return [deinterleaver(), bch_decoder(message), ldpc_decoder(message), parser]
