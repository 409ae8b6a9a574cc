"""Find position, velocity and time from a recording."""

import argparse

import gnss_icd
from gnss_icd.cli import arguments
from gnss_icd.errors import InputError
from gnss_icd.reception.search_schedule import QUICK_S


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_search_arguments(parser)
    add = parser.add_argument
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
    arguments.add_atmosphere_arguments(parser, "correct")
    add("--allow-unhealthy", action="store_true", help="use satellites that are flagged unhealthy")


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    from gnss_icd.blocks.durations import sample_limit

    signals, band = arguments.signals_and_band(options)
    if options.duration and options.duration <= QUICK_S:
        raise InputError(
            f"--duration must be more than the {QUICK_S} s that the first search takes"
        )
    receiver = gnss_icd.receiver(
        signals,
        band.sample_rate,
        center_hz=band.center_hz,
        prns=options.prns,
        max_doppler_hz=options.max_doppler,
        interval_s=options.interval,
        date=options.date,
        nav=options.nav,
        ionosphere=options.iono == "on",
        troposphere=options.tropo == "on",
        allow_unhealthy=options.allow_unhealthy,
    )
    source = gnss_icd.sample_source(
        options.file,
        options.format,
        options.conjugate,
        max_samples=sample_limit(options.duration, band.sample_rate) if options.duration else 0,
        min_samples=round(QUICK_S * band.sample_rate) + 1,
    )
    sink = gnss_icd.record_sink("-", "json" if options.json else "text")
    flowgraph = gr.top_block()
    flowgraph.connect(source, receiver)
    flowgraph.msg_connect(receiver, "records", sink, "records")
    gnss_icd.run(flowgraph)
