"""The blocks that take one signal from samples to measurements and messages."""

import itertools
from typing import Any

import pmt

from gnss_icd.blocks.fec.bch import bch_decoder
from gnss_icd.blocks.fec.interleaver import deinterleaver
from gnss_icd.blocks.fec.ldpc import ldpc_decoder
from gnss_icd.blocks.fec.pages import page_decoder
from gnss_icd.blocks.receive.acquisition import acquisition
from gnss_icd.blocks.receive.bit_sync import bit_sync
from gnss_icd.blocks.receive.frame_sync import frame_sync
from gnss_icd.blocks.receive.overlay_wipeoff import overlay_wipeoff
from gnss_icd.blocks.receive.parsers import message_parser
from gnss_icd.blocks.receive.tracking import tracking
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_decoders import decoding_steps
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_DECODERS: dict[str, Any] = {
    "interleaver": deinterleaver,
    "page": page_decoder,
    "bch": bch_decoder,
    "ldpc": ldpc_decoder,
}


class Chain:
    """All of them but tracking, which the signals of a band share."""

    def __init__(
        self,
        signal: Signal,
        band: Band,
        tracker: tracking,
        date: str | DateHint | None,
        **searching: Any,
    ) -> None:
        """`searching` goes to the acquisition block."""
        self.acquisition = acquisition(
            signal, band.sample_rate, center_hz=band.center_hz, **searching
        )
        self.tracking = tracker
        self._symbols = overlay_wipeoff(signal) if signal.pilot else bit_sync(signal)
        message = MESSAGES[signal.message]
        if message.stages:
            self._frames = message.stages(signal, date)
        else:
            self._frames = [
                frame_sync(signal),
                *(_DECODERS[step](message.name) for step in decoding_steps(message)),
                message_parser(message.name, date),
            ]
        self.parser = self._frames[-1]

    def connect(self, parent: Any, samples: Any, port: int) -> None:
        """`port` is tracking's output for this signal."""
        parent.connect(samples, self.acquisition)
        parent.connect((self.tracking, port), self._symbols, self._frames[0])
        parent.msg_connect(self.acquisition, "handovers", self.tracking, "handovers")
        parent.msg_connect(self.tracking, "events", self.acquisition, "events")
        for earlier, later in itertools.pairwise(self._frames):
            (name,) = pmt.to_python(earlier.message_ports_out())
            parent.msg_connect(earlier, name, later, name)

    def record_ports(self) -> list[tuple[Any, str]]:
        """The ports whose records `receive --json` prints, beside tracking's `events`."""
        return [(self.acquisition, "acquisitions"), (self.parser, "messages")]

    def aiding_ports(self) -> list[tuple[Any, str]]:
        return [(self.tracking, "aiding"), (self.parser, "messages")]
