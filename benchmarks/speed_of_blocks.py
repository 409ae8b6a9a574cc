# SPDX-License-Identifier: GPL-3.0-or-later
"""Each stage block on a small and a large input, beside GNU Radio's nearest. Run by speed.py."""

import collections
import functools
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from gnuradio import blocks, digital, dtv, fec, gr
from gnuradio.filter import pfb
from timing import cpu_s, heading, row

import gnss_icd
from gnss_icd.blocks.runtime.base import Block
from gnss_icd.blocks.runtime.message_block import MessageBlock

Chain = Callable[[], list[Any]]

_SMALL, _LARGE = 100_000, 40_000_000
_BITS = np.random.default_rng(0).integers(0, 2, 1 << 16, np.uint8).tolist()
# With the rate, and GNU Radio's nearest: so many resamplers, each of levels at this rate.
_MODULATORS = (
    ("bpsk", 4e6, 1, 1.023e6), ("boc", 4e6, 1, 2.046e6), ("tmboc", 4e6, 1, 12.276e6),
    ("l2c", 4e6, 1, 1.023e6), ("l5", 20e6, 1, 10.23e6), ("l1", 20e6, 2, 10.23e6),
    ("l2", 20e6, 1, 10.23e6), ("cboc", 4e6, 1, 12.276e6), ("e5a", 20e6, 1, 10.23e6),
    ("e6", 12e6, 1, 5.115e6),
    ("e5b", 20e6, 1, 10.23e6), ("sboc", 4e6, 1, 12.276e6), ("qmboc", 4e6, 1, 12.276e6),
    ("b2a", 20e6, 1, 10.23e6), ("d1", 5e6, 1, 2.046e6), ("d2", 5e6, 1, 2.046e6),
    ("glonass", 10e6, 1, 0.511e6),
)  # fmt: skip
_RECEIVED = (
    ("gps-l1ca", 4e6),
    ("gps-l5", 12e6),
    ("gps-l1c", 4e6),
    ("galileo-e1", 4e6),
    ("glonass-l1", 10e6),
)


def table(_: Path | None) -> None:
    heading(f"Transmit blocks: {_SMALL:,} and {_LARGE:,} items out")
    _sources()
    _coders()
    for name, rate, count, level_rate in _MODULATORS:
        theirs_s = count * 4 * _run(functools.partial(_resampler, rate / level_rate), _LARGE // 4)
        _compare(
            f"{name}_modulator",
            _ours(f"{name}_modulator", sample_rate=rate),
            "symbols and resampler",
            theirs_s,
        )
    row("L1C stage by stage: 1 and 13 s", _l1c_s(1), _l1c_s(13), "real time", 13)
    for signal, rate in _RECEIVED:
        heading(f"Blocks of a {signal} loopback: 2 and 40 s")
        small, large = (_loopback_s(signal, rate, seconds) for seconds in (2, 40))
        for name, seconds in large.items():
            row(name, small[name], seconds, "real time", 40)


def _run(chain: Chain, items: int) -> float:
    """Random bits go into each input."""
    graph, own = gr.top_block(), chain()
    for port in range(own[0].input_signature().min_streams()):
        graph.connect(blocks.vector_source_b(_BITS, True), (own[0], port))
    size = own[-1].output_signature().sizeof_stream_item(0)
    graph.connect(*own, blocks.head(size, items), blocks.null_sink(size))
    return cpu_s(graph.run)


def _ours(name: str, *arguments: str, **options: float) -> Chain:
    return lambda: [getattr(gnss_icd, name)(*arguments, **options)]


def _compare(name: str, ours: Chain, baseline: str, baseline_s: float) -> None:
    row(name, _run(ours, _SMALL), _run(ours, _LARGE), baseline, baseline_s)


def _resampler(ratio: float) -> list[Any]:
    return [digital.chunks_to_symbols_bc([1, -1]), pfb.arb_resampler_ccf(ratio, None, 32, 50)]


def _sources() -> None:
    theirs_s = _run(lambda: [blocks.vector_source_b(_BITS, True)], _LARGE)
    for signal in ("gps-l1ca", "gps-l1p"):
        _compare(
            f"code_source {signal}",
            _ours("code_source", signal),
            "vector source",
            theirs_s,
        )
    for signal, bit_rate in (
        ("gps-l1ca", 50),
        ("gps-l5", 50),
        ("gps-l1c", 49),
        ("galileo-e1", 120),
    ):
        times_s = (_run(_ours("message_source", signal), e * bit_rate) for e in (60, 3600))
        row(
            f"message_source {signal}: 60 and 3,600 s",
            next(times_s),
            next(times_s),
            "real time",
            3600,
        )


def _coders() -> None:
    normal = dtv.STANDARD_DVBS2, dtv.FECFRAME_SHORT, dtv.C1_2
    theirs: dict[str, Chain] = {
        "CRC-32": lambda: [
            blocks.stream_to_tagged_stream(1, 1, 276, "n"),
            digital.crc32_bb(False, "n", False),
        ],
        "convolutional encoder": lambda: [
            fec.encoder(fec.cc_encoder_make(240, 7, 2, [79, 109]), 1, 1)
        ],
        "DVB BCH encoder": lambda: [dtv.dvb_bch_bb(*normal)],
        "DVB LDPC encoder": lambda: [dtv.dvb_ldpc_bb(*normal, dtv.MOD_OTHER)],
        "matrix interleaver": lambda: [blocks.matrix_interleaver(1, 38, 46)],
    }
    theirs_s = {name: _run(chain, _LARGE) for name, chain in theirs.items()}
    for block, baseline in (
        ("crc24q_encoder", "CRC-32"),
        ("lnav_parity_encoder", "CRC-32"),
        ("hamming_encoder", "CRC-32"),
        ("convolutional_encoder", "convolutional encoder"),
        ("page_encoder inav", "convolutional encoder"),
        ("meander_encoder", "convolutional encoder"),
        *(
            (f"bch_encoder {each}", "DVB BCH encoder")
            for each in ("cnav2", "navic-l1", "bcnav1", "d1")
        ),
        *((f"ldpc_encoder {each}", "DVB LDPC encoder") for each in ("cnav2", "bcnav2")),
        *((f"interleaver {each}", "matrix interleaver") for each in ("cnav2", "inav")),
    ):
        _compare(block, _ours(*block.split()), baseline, theirs_s[baseline])


def _l1c_s(seconds: int) -> float:
    """As in the example gps_l1c_transmit."""
    graph, data, pilot, both = (
        gr.top_block(),
        gnss_icd.boc_modulator(),
        gnss_icd.tmboc_modulator(),
        blocks.add_cc(),
    )
    coders = gnss_icd.bch_encoder(), gnss_icd.ldpc_encoder(), gnss_icd.interleaver()
    graph.connect(gnss_icd.cnav2_source(), *coders, (data, 1))
    graph.connect(gnss_icd.code_source("gps-l1c"), data, both)
    graph.connect(gnss_icd.code_source("gps-l1c", 1, "overlay"), (pilot, 1))
    graph.connect(gnss_icd.code_source("gps-l1c", 1, "pilot"), pilot, (both, 1))
    head = blocks.head(8, 4_000_000 * seconds)
    for each in (both, head):
        each.set_min_output_buffer(0, 1 << 17)
    graph.connect(both, head, gnss_icd.sample_sink(os.devnull, "ci8"))
    return cpu_s(graph.run)


def _loopback_s(signal: str, rate: float, seconds: float) -> dict[str, float]:
    """The time that each block's thread spends in it."""
    spent: dict[str, float] = collections.defaultdict(float)

    def timing(method: Callable[..., Any]) -> Callable[..., Any]:
        def timed(block: Block, *arguments: Any) -> Any:
            began, result = time.thread_time(), method(block, *arguments)
            spent[block.name()] += time.thread_time() - began
            return result

        return timed

    with (
        mock.patch.object(Block, "general_work", timing(Block.general_work)),
        mock.patch.object(MessageBlock, "_on_message", timing(MessageBlock._on_message)),
    ):
        graph, receiver = gr.top_block(), gnss_icd.receiver(signal, rate)
        graph.connect(gnss_icd.constellation_source(signal, rate, duration_s=seconds), receiver)
        for name in ("record", "nmea", "gpx", "kml", "rinex_nav", "rinex_obs", "rtcm"):
            sink = getattr(gnss_icd, f"{name}_sink")(name)
            for port in ("records", "observables")[: 1 + (name in ("rinex_obs", "rtcm"))]:
                graph.msg_connect(receiver, port, sink, "messages" if name == "rinex_nav" else port)
        gnss_icd.run(graph)
    return spent
