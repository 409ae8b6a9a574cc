"""Write the signal of a whole constellation to a file."""

import argparse
import sys

import gnss_icd
from gnss_icd.cli import arguments
from gnss_icd.formats.files import check_distinct
from gnss_icd.simulation.built_in import DEFAULT_START
from gnss_icd.simulation.scenario import DEFAULT_POSITION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="- is standard output")
    arguments.add_band_arguments(parser)
    add("--duration", required=True, type=arguments.positive_number, metavar="SECONDS")
    add(
        "--position",
        type=lambda text: text.split(","),
        default=DEFAULT_POSITION,
        metavar="LAT,LON,HEIGHT",
        help=f"degrees and metres (default: {','.join(map(str, DEFAULT_POSITION))})",
    )
    add(
        "--start",
        metavar="TIME",
        help=f"ISO 8601; GPS time unless it ends in Z (default: {DEFAULT_START}, or from --nav)",
    )
    add("--nav", metavar="RINEX", help="real orbits (default: a built-in constellation)")
    noise = parser.add_mutually_exclusive_group()
    noise.add_argument(
        "--cn0",
        type=arguments.number,
        default=45.0,
        metavar="DBHZ",
        help="each satellite's C/N0 (default: %(default).0f)",
    )
    noise.add_argument("--no-noise", action="store_true")
    add("--seed", type=int, default=0, metavar="N", help="of the noise (default: 0)")
    arguments.add_switch(parser, "--l2p-data", "send LNAV on gps-l2p")
    arguments.add_atmosphere_arguments(parser, "add")


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    ((band, signals),) = arguments.bands(options)
    source = gnss_icd.constellation_source(
        signals,
        band.sample_rate,
        center_hz=band.center_hz,
        position=options.position,
        start=options.start,
        duration_s=options.duration,
        nav=options.nav,
        prns=options.prns,
        cn0_dbhz=None if options.no_noise else options.cn0,
        seed=options.seed,
        ionosphere=options.iono == "on",
        troposphere=options.tropo == "on",
        real=band.real,
        l2p_data=options.l2p_data == "on",
    )
    check_distinct([options.nav], [options.output])
    # The sink empties its file, so it is made only once everything else has been checked.
    sink = gnss_icd.sample_sink(options.output, options.format[0])
    for system, name in (("gps", "satellites"), ("navic", "NavIC satellites")):
        if prns := source.prns_at_start(system):
            print(f"{len(prns)} {name} in view: PRN {', '.join(map(str, prns))}", file=sys.stderr)
    flowgraph = gr.top_block()
    flowgraph.connect(source, sink)
    gnss_icd.run(flowgraph)
