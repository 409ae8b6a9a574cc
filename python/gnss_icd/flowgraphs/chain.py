# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that take the signals of one input from samples to measurements and messages."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

from gnss_icd.blocks.fec.decoders import StageDecoder
from gnss_icd.blocks.receive.acquisition import acquisition
from gnss_icd.blocks.receive.framing import frame_sync, preamble_sync, viterbi_decoder
from gnss_icd.blocks.receive.parsers import message_parser
from gnss_icd.blocks.receive.symbol_sync import bit_sync, overlay_wipeoff
from gnss_icd.blocks.receive.tracking import tracking
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.assistance import AssistanceSettings
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.wiring import Edge, Stage
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


def add_chains(
    parent: Any,
    samples: Any,
    number: int,
    band: Band,
    prns: Mapping[Signal, Prns],
    date: str | DateHint | None,
    options: Mapping[str, Any],
) -> dict[Stage, Any]:
    """Connects their streams, and each decoder to the next. `options` are the blocks' arguments."""
    tuning = {"center_hz": band.center_hz, "sample_type": options["sample_type"]}
    searching = AcquisitionSettings.among(options) | AssistanceSettings.among(options) | tuning
    tracker = tracking([*prns], band.sample_rate, **TrackingSettings.among(options), **tuning)
    blocks: dict[Stage, Any] = {Stage("tracking", number): tracker}
    parent.connect(samples, tracker)
    for port, (signal, own) in enumerate(prns.items()):
        search = acquisition(signal, band.sample_rate, prns=own, live=options["live"], **searching)
        symbols = overlay_wipeoff(signal) if signal.pilot else bit_sync(signal)
        decoders = decoders_of(signal, date)
        parent.connect(samples, search)
        parent.connect((tracker, port), symbols, decoders[0])
        for earlier, later in itertools.pairwise(decoders):
            name = "bits" if isinstance(earlier, viterbi_decoder) else "frames"
            parent.msg_connect(earlier, name, later, name)
        blocks |= {Stage("acquisition", signal): search, Stage("parser", signal): decoders[-1]}
    return blocks


def decoders_of(signal: Signal, date: str | DateHint | None) -> list[Any]:
    """From symbols to message records."""
    message = MESSAGES[signal.message]
    framing = (viterbi_decoder, preamble_sync) if message.is_convolutional else (frame_sync,)
    return [
        *(block(signal) for block in framing),
        *(StageDecoder(message.name, each.name) for each in message.decodings),
        message_parser(message.name, date),
    ]


def connect_messages(parent: Any, blocks: Mapping[Stage, Any], edges: Iterable[Edge]) -> None:
    """The edges of the stages that `blocks` lacks are left out."""
    for source, port, target, target_port in edges:
        if source in blocks and target in blocks:
            parent.msg_connect(blocks[source], port, blocks[target], target_port)
