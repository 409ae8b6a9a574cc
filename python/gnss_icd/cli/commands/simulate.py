"""Write the signal of a whole constellation to a file."""

import argparse
import dataclasses
import sys
from typing import Any

import gnss_icd
from gnss_icd.cli import arguments, roughness, scheduling
from gnss_icd.display.terminal import progress
from gnss_icd.errors import InputError
from gnss_icd.formats.files import check_distinct
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sigmf import files_of
from gnss_icd.navigation.systems import reference_system
from gnss_icd.registry import SYSTEMS
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.constellation import DEFAULT_START
from gnss_icd.simulation.scenario.effects import Effects, FrontEnd
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, DEFAULT_POSITION
from gnss_icd.simulation.scenario.scenario_file import ScenarioFile, files_named, load_scenario

_PLAIN_FLAGS = (
    "position",
    "trajectory",
    "speed",
    "smoothing",
    "start",
    "duration",
    "nav",
    "prns",
    "cn0",
    "seed",
)
_SWITCHES = ("iono", "tropo", "l2p_data")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    to = parser.add_mutually_exclusive_group(required=True).add_argument
    to(
        "-o",
        "--output",
        metavar="FILE",
        help="- is standard output; .sigmf-meta or .sigmf is SigMF",
    )
    to("--device", metavar="OSMOSDR_ARGS", help="a radio, on a cable or in a shielded box")
    add(
        "--cabled-or-shielded",
        action="store_true",
        help="confirm that the radio will not radiate, which is illegal almost everywhere",
    )
    add("--gain", type=arguments.number, default=0.0, metavar="DB", help="above the radio's lowest")
    add("--scenario", metavar="TOML", help="any of these settings, and fades, echoes and faults")
    arguments.add_band_arguments(parser)
    add(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help="(default: that of the trajectory)",
    )
    where = parser.add_mutually_exclusive_group()
    default_position = ",".join(map(str, DEFAULT_POSITION))
    arguments.add_position(where, "--position", f"degrees and metres (default: {default_position})")
    where.add_argument(
        "--trajectory",
        metavar="FILE",
        help="GPX, KML, NMEA GGA, or rows of t,x,y,z or t,lat,lon,height",
    )
    add(
        "--speed",
        type=arguments.positive_number,
        metavar="M/S",
        help="drive the trajectory at this speed, whatever its times",
    )
    add(
        "--smoothing",
        type=arguments.number,
        metavar="METRES",
        help="the noise of the trajectory's points; 0 for none (default: estimated)",
    )
    add(
        "--start",
        metavar="TIME",
        help="now, or ISO 8601: GPS time unless it ends in Z "
        f"(default: {DEFAULT_START}, or from --nav)",
    )
    add(
        "--nav",
        action="append",
        metavar="FILE",
        help="real orbits: RINEX, a u-blox log or an almanac; repeat it for more files "
        "(default: a built-in constellation)",
    )
    noise = parser.add_mutually_exclusive_group()
    noise.add_argument(
        "--cn0",
        type=arguments.number,
        metavar="DBHZ",
        help=f"each satellite's C/N0 (default: {DEFAULT_CN0_DBHZ:.0f})",
    )
    noise.add_argument("--no-noise", action="store_true")
    add("--seed", type=int, metavar="N", help="of the noise (default: 0)")
    arguments.add_switch(parser, "--l2p-data", "send LNAV on gps-l2p")
    arguments.add_atmosphere_arguments(parser, "add")
    add("--truth", metavar="FILE", help="write the true state and ranges, one JSON object a line")
    add(
        "--truth-interval",
        type=arguments.positive_number,
        default=1.0,
        metavar="SECONDS",
        help="(default: 1)",
    )
    roughness.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    from gnss_icd.blocks.transmit.radio_gate import REFUSAL

    scenario = load_scenario(options.scenario, roughness.tables(options))
    if options.output is None and scenario.effects.interference:
        raise InputError(REFUSAL)
    settings = _settings(options, scenario)
    options.signals = options.signals or settings.get("signals")
    for name in ("format", "rate", "center"):
        if name in settings and not getattr(options, name):
            setattr(options, name, [settings[name]])
    band, signals, format_name = _band(options)
    if not settings.keys() & {"duration", "trajectory"}:
        raise InputError("give a --duration, or a trajectory that has one")
    written = files_of(options.output) if options.output else []
    check_distinct([*files_named(settings), options.scenario], [*written, options.truth])

    stored = find_format(format_name)
    sample_type = stored.native_type.name if options.output else "cf32"
    source = gnss_icd.constellation_source(
        signals,
        band.sample_rate,
        center_hz=band.center_hz,
        real=band.real,
        scenario=ScenarioFile(settings, _with_quantizer(scenario.effects, stored)),
        truth=options.truth,
        truth_interval_s=options.truth_interval,
        sample_type=sample_type,
    )
    tuning = band.sample_rate, band.center_hz
    if options.output is None:
        sink = gnss_icd.radio_sink(
            options.device, *tuning, options.cabled_or_shielded, options.gain
        )
    else:
        sink = gnss_icd.sample_sink(
            options.output, format_name, *tuning, source.start_time(), sample_type
        )
        scheduling.favour_throughput()
    for system in SYSTEMS.values():
        if prns := source.prns_at_start(system.name):
            name = "satellites" if system is reference_system() else f"{system.title} satellites"
            print(f"{len(prns)} {name} in view: PRN {', '.join(map(str, prns))}", file=sys.stderr)
    flowgraph = gr.top_block()
    flowgraph.connect(source, sink)
    with progress(*source._progress()):
        gnss_icd.run(flowgraph)


def _with_quantizer(effects: Effects, stored: SampleFormat) -> Effects:
    """Few levels need an AGC to use them well. One bit needs none."""
    front_end = effects.front_end or FrontEnd()
    if not isinstance(stored, BitFields) or stored.bits == 1 or front_end.bits:
        return effects
    return dataclasses.replace(effects, front_end=dataclasses.replace(front_end, bits=stored.bits))


def _band(options: argparse.Namespace) -> tuple[Band, tuple[Signal, ...], str]:
    options.format = options.format or (["cf32"] if options.device else None)
    if missing := [name for name in ("signals", "format", "rate") if not getattr(options, name)]:
        raise InputError(f"the following arguments are required: --{', --'.join(missing)}")
    (name,), (rate,), (center_hz,) = arguments.sampling(options, 1)
    real = find_format(name).real
    signals = find_signals(options.signals, [tuned_band(rate, center_hz, real)])
    return Band.holding(signals, rate, center_hz, real), signals, name


def _settings(options: argparse.Namespace, scenario: ScenarioFile) -> dict[str, Any]:
    """A flag overrules the file."""
    flags = {name: value for name in _PLAIN_FLAGS if (value := getattr(options, name)) is not None}
    flags |= {name: value == "on" for name in _SWITCHES if (value := getattr(options, name))}
    if options.no_noise or options.cn0 is not None:
        flags["noise"] = not options.no_noise
    overruled = {"position", "trajectory"} if options.position or options.trajectory else set()
    overruled |= {"speed", "smoothing"} if options.position else set()
    return {key: value for key, value in scenario.settings.items() if key not in overruled} | flags
