"""Find position, velocity and time from a recording."""

import argparse

import gnss_icd
from gnss_icd.cli import arguments, outputs
from gnss_icd.errors import InputError
from gnss_icd.reception.doppler_plan import DEFAULT_MAX_PPM


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="raw samples; - is standard input. With one file for each band, in the order of "
        "--signals, --format, --rate and --center may be lists too",
    )
    arguments.add_search_arguments(parser)
    add(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help="stop after this much of the input",
    )
    add(
        "--interval",
        type=arguments.positive_number,
        default=1.0,
        metavar="SECONDS",
        help="between fixes (default: 1)",
    )
    add("--nav", metavar="RINEX", help="orbits to use until the satellites have sent their own")
    add("--date", metavar="YYYY-MM-DD", help="of the recording, within nine years")
    add("--state", metavar="FILE", help="for a warm start: read if it exists, and then saved")
    arguments.add_position(parser, "--position", "roughly, to search only what is in view")
    add("--start", metavar="TIME", help="roughly that of the first sample, for the same")
    add(
        "--max-ppm",
        type=arguments.number,
        default=DEFAULT_MAX_PPM,
        metavar="PPM",
        help="if too little is found, allow for this error of the oscillator (default: 100)",
    )
    arguments.add_solver_arguments(parser)
    outputs.add_fix_outputs(parser)
    outputs.add_measurement_outputs(parser)


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    from gnss_icd.blocks.durations import sample_limit
    from gnss_icd.blocks.writer_sinks import WriterSink

    inputs = arguments.bands(options, len(options.files))
    first_search_s = max(signal.search_s[0] for _, signals in inputs for signal in signals)
    if options.duration and options.duration <= first_search_s:
        raise InputError(
            f"--duration must be more than the {first_search_s} s that the first search takes"
        )
    if options.files.count("-") > 1:
        raise InputError("standard input can be only one of the files")
    receiver = gnss_icd.receiver(
        options.signals,
        [band.sample_rate for band, _ in inputs],
        center_hz=[band.center_hz for band, _ in inputs],
        prns=options.prns,
        max_doppler_hz=options.max_doppler,
        interval_s=options.interval,
        date=options.date,
        nav=options.nav,
        max_ppm=options.max_ppm,
        state=options.state,
        position=options.position,
        start=options.start,
        **arguments.solver_settings(options),
    )
    flowgraph = gr.top_block()
    formats = arguments.for_each_file(options, "format", len(inputs))
    for port, (band, _) in enumerate(inputs):
        source = gnss_icd.sample_source(
            options.files[port],
            formats[port],
            options.conjugate,
            max_samples=sample_limit(options.duration, band.sample_rate) if options.duration else 0,
            min_samples=round(first_search_s * band.sample_rate) + 1,
        )
        flowgraph.connect(source, (receiver, port))
    writers = outputs.open_writers(options, [*options.files, options.nav], [options.state])
    for name, writer in writers.items():
        sink = WriterSink(writer)
        flowgraph.msg_connect(receiver, "records", sink, "records")
        if name in ("rinex_obs", "rtcm"):
            flowgraph.msg_connect(receiver, "observables", sink, "records")
    gnss_icd.run(flowgraph)
