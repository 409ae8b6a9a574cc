# SPDX-License-Identifier: GPL-3.0-or-later
"""Find position, velocity and time from a recording or a radio."""

import argparse
import functools
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import gnss_icd
from gnss_icd.cli import (
    arguments,
    band_arguments,
    inputs,
    interrupts,
    outputs,
    radio,
    scheduling,
)
from gnss_icd.cli.diagnosing import Diagnosing
from gnss_icd.cli.inputs import Input
from gnss_icd.diagnostics.findings import LONG_PATIENCE_S, PATIENCE_S
from gnss_icd.diagnostics.mistakes import check_signedness
from gnss_icd.errors import InputError
from gnss_icd.formats.samples import sigmf
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.radio.presets import parse_device
from gnss_icd.reception.acquisition.acquirer import is_costly
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.assistance import AssistanceSettings
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.records import Finding
from gnss_icd.signals.catalog import likeliest

_EXAMINED_S = 0.25
_SETTINGS = AssistanceSettings, PvtSettings, AcquisitionSettings, TrackingSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="a recording; - is standard input. With one file for each band, in the order of "
        "--signals, --format, --rate and --center may be lists too",
    )
    radio.add_arguments(parser)
    add("--record", metavar="OUT.sigmf", help="keep the radio's samples as SigMF")
    add(
        "--live",
        action="store_true",
        help="FILE is a pipe from a radio, which must not wait for a search",
    )
    band_arguments.add_input_arguments(parser)
    add(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help="stop after this much of the input",
    )
    add("--date", metavar="YYYY-MM-DD", help="of the recording, within nine years")
    arguments.add_options(parser, *_SETTINGS)
    add("--dump", metavar="OUT.npz", help="keep the correlations, discriminators and NCOs")
    add("--chrony", metavar="SOCKET", help="give a radio's time to chrony's refclock SOCK")
    add("--monitor", metavar="[ADDRESS:]PORT", help="serve a live status page to a browser")
    outputs.add_fix_outputs(parser)
    outputs.add_measurement_outputs(parser)


@dataclass(frozen=True)
class _Feed:
    source: Input
    block: Any
    end: Callable[[], None]
    head: Callable[[], bytes]
    seconds: float | None
    """How long it will be, if that is known."""
    sample_type: str


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    from gnss_icd.blocks.io.writer_sinks import WriterSink

    radio.check(options)
    if options.base_position and not options.base:
        raise InputError("--base-position is for a --base, and there is none")
    if options.chrony and options.files:
        raise InputError("--chrony is for a --device, whose samples are timed as they arrive")
    if options.record and (options.files or sigmf.stem_of(options.record) is None):
        raise InputError(
            "--record is for a --device, and needs a name that ends in .sigmf-meta, "
            "or in .sigmf for an archive"
        )
    feeds = _file_feeds(options) if options.files else [_radio_feed(options)]
    receiver = _receiver(options, feeds)
    receiver._leave_the_diagnosis()
    read = inputs.files_read([each.source for each in feeds]) if options.files else []
    written = [
        options.state,
        options.dump,
        *(sigmf.files_of(options.record) if options.record else ()),
    ]
    writers = outputs.open_writers(
        options,
        [
            *read,
            *(options.nav or ()),
            options.base,
            *(options.products or ()),
            *(options.osnma or ()),
        ],
        written,
        feeds[0].seconds,
    )

    flowgraph = gr.top_block()
    for port, feed in enumerate(feeds):
        flowgraph.connect(feed.block, (receiver, port))
    if options.record:
        own = feeds[0].source.recording
        tuning = own.sample_rate or 0, own.center_hz or 0
        sink = gnss_icd.sample_sink(
            options.record, "cf32", *tuning, own.start, feeds[0].sample_type
        )
        flowgraph.connect(feeds[0].block, sink)
    if options.dump:
        flowgraph.msg_connect(receiver, "loops", gnss_icd.loop_dump_sink(options.dump), "loops")
    if options.monitor:
        monitor = gnss_icd.monitor_sink(options.monitor)
        print(f"The status page is at {monitor.url}", file=sys.stderr)
        for name in ("records", "observables", "correlations", "spectra"):
            flowgraph.msg_connect(receiver, name, monitor, name)
    told = [writers.pop(name) for name in ("records", "report") if name in writers]
    known = [check_signedness(each.head(), each.source.recording) for each in feeds]
    writers["records"] = diagnosing = Diagnosing(
        told,
        functools.partial(_examine, feeds, options),
        [*filter(None, known)],
        LONG_PATIENCE_S if all(map(_is_costly, feeds)) else PATIENCE_S,
    )
    for name, writer in writers.items():
        sink = WriterSink(writer, on_time=diagnosing.note_time if name == "records" else None)
        flowgraph.msg_connect(receiver, "records", sink, "records")
        if name in ("rinex_obs", "rtcm") or (name == "records" and outputs.is_watched(options)):
            flowgraph.msg_connect(receiver, "observables", sink, "records")
        if name == "records" and options.report:
            flowgraph.msg_connect(receiver, "spectra", sink, "records")
    if options.files and not options.live:
        scheduling.favour_throughput()
    with interrupts.ending_streams([each.end for each in feeds]):
        gnss_icd.run(flowgraph)


def _limit(options: argparse.Namespace, source: Input) -> int:
    from gnss_icd.simulation.durations import sample_limit

    first_search_s = max(each.search_s[0] for each in source.signals)
    if options.duration and options.duration <= first_search_s:
        raise InputError(
            f"--duration must be more than the {first_search_s} s that the first search takes"
        )
    return int(sample_limit(options.duration, source.band.sample_rate)) if options.duration else 0


def _file_feeds(options: argparse.Namespace) -> list[_Feed]:
    return [_file_feed(options, each) for each in inputs.resolve(options, options.files)]


def _file_feed(options: argparse.Namespace, source: Input) -> _Feed:
    rate, limit, reader = (
        source.band.sample_rate,
        _limit(options, source),
        SampleReader(source.recording),
    )
    least = round(max(each.search_s[0] for each in source.signals) * rate) + 1
    sample_type = reader.format.narrowest_type.name
    block = gnss_icd.sample_source(
        reader, max_samples=limit, min_samples=least, sample_type=sample_type
    )
    head, seconds = reader.peek(round(_EXAMINED_S * rate)), options.duration
    if os.path.isfile(source.recording.path):
        size = source.recording.size_bytes or os.path.getsize(source.recording.path)
        units = size // reader.format.unit_bytes
        seconds = min(seconds or float("inf"), units * reader.format.unit_samples / rate)
    return _Feed(source, block, block._end_stream, lambda: head, seconds, sample_type)


def _radio_feed(options: argparse.Namespace) -> _Feed:
    sample_type = "ci16" if parse_device(options.device).fits_16_bits else "cf32"
    block, source = radio.open_radio(
        options,
        functools.partial(gnss_icd.radio_source, gain_db=options.gain, sample_type=sample_type),
    )
    head = block._limit_and_keep(
        _limit(options, source), round(_EXAMINED_S * source.band.sample_rate)
    )
    return _Feed(source, block, block.end, lambda: bytes(head), options.duration, sample_type)


def _receiver(options: argparse.Namespace, feeds: Sequence[_Feed]) -> Any:
    """The input's own time gives the week, and with a place the satellites in view."""
    sources = [each.source for each in feeds]
    own_start, given = sources[0].recording.start, arguments.given(options, *_SETTINGS)
    if options.position or options.state:
        given.setdefault("start", own_start)
    # A user who dates the signal knows that it is not of the recording's time or of the present.
    if not options.date and options.start in (None, "now"):
        given.setdefault("trusted_start", own_start or ("now" if options.live else None))
    return gnss_icd.receiver(
        options.signals,
        [each.band.sample_rate for each in sources],
        center_hz=[each.band.center_hz for each in sources],
        prns=options.prns,
        date=options.date or options.start or own_start,
        sample_type=[each.sample_type for each in feeds],
        live=options.live,
        **given,
    )


def _is_costly(feed: _Feed) -> bool:
    return all(is_costly(each.searched, feed.source.band) for each in feed.source.signals)


def _examine(
    feeds: Sequence[_Feed],
    options: argparse.Namespace,
    acquired: dict[str, set[int]],
    has_searched: bool,
) -> list[Finding]:
    from gnss_icd.cli.commands.doctor import examiner_for

    # The examination may take longer than someone who has pressed Ctrl-C will wait.
    if options.files and interrupts.was_interrupted():
        return []
    findings = []
    for feed in feeds:
        if not all(each.has_long_code for each in feed.source.signals):
            # A deep search for absent satellites would take longer than a short run itself.
            seen = sorted(acquired.get((first := likeliest(feed.source.signals)).name, ()))
            # What is seen on frequency channels has no PRN yet.
            prns = seen if len(seen) >= ENOUGH_FOR_A_FIX and not first.channels else options.prns
            examiner, _ = examiner_for(feed.source, prns)
            findings += examiner.examine(
                feed.head(), clock=None, is_blank=has_searched and not seen
            ).findings
    return findings
