# SPDX-License-Identifier: GPL-3.0-or-later
"""Write the signal of a whole constellation to a file, or its observations."""

import argparse
import dataclasses
import sys
from typing import Any

import gnss_icd
from gnss_icd.cli import arguments, band_arguments, impairments, outputs, scheduling
from gnss_icd.display.terminal import progress
from gnss_icd.errors import InputError
from gnss_icd.formats.files import check_distinct
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sigmf import files_of
from gnss_icd.navigation.systems import SYSTEMS, reference_system
from gnss_icd.options import options_of
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.effects import Effects, FrontEnd
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import ScenarioFile, Setup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    to = parser.add_mutually_exclusive_group().add_argument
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
    band_arguments.add_band_arguments(parser)
    where, noise = parser.add_mutually_exclusive_group(), parser.add_mutually_exclusive_group()
    groups = {"position": where, "trajectory": where, "cn0_dbhz": noise}
    for each in options_of(Setup):
        if each.name != "prns":
            arguments.add_option(groups.get(each.name, parser), each)
        if each.name == "cn0_dbhz":
            noise.add_argument("--no-noise", action="store_true")
    add("--truth", metavar="FILE", help="write the true state and ranges, one JSON object a line")
    add(
        "--rinex-obs",
        metavar="OUT",
        help="write what a receiver would measure at each --truth-interval; it needs no samples",
    )
    add("--rinex-nav", metavar="OUT", help="write the orbits that are sent")
    outputs.add_rinex_version(
        parser, "3 if that has all the signals and one of their messages, else 4"
    )
    impairments.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    has_samples = bool(options.output or options.device)
    if not (has_samples or options.rinex_obs or options.rinex_nav or options.truth):
        raise InputError("one of the arguments -o/--output --device --rinex-obs is required")
    scenario = load_scenario(options.scenario, impairments.tables(options))
    scenario = dataclasses.replace(scenario, settings=(settings := _settings(options, scenario)))
    if options.device and scenario.effects.interference:
        from gnss_icd.blocks.transmit.radio_gate import REFUSAL

        raise InputError(REFUSAL)
    options.signals = options.signals or settings.get("signals")
    for name in ("format", "rate", "center"):
        if name in settings and not getattr(options, name):
            setattr(options, name, [settings[name]])
    sampling = _band(options) if has_samples else None
    if not options.signals:
        raise InputError("the following arguments are required: --signals")
    if not settings.keys() & {"duration", "trajectory"}:
        raise InputError("give a --duration, or a trajectory that has one")
    written = [*(files_of(options.output) if options.output else []), options.truth]
    written.append(settings.get("osnma"))
    check_distinct(
        [*scenario.files, options.scenario], [*written, options.rinex_obs, options.rinex_nav]
    )
    if options.rinex_obs or options.rinex_nav or not sampling:
        from gnss_icd.cli.observing import write_observations

        signals = sampling[1] if sampling else find_signals(options.signals)
        truth = None if sampling else options.truth
        write_observations(options, signals, Setup().overlaid(scenario), truth)
    if sampling:
        _write_samples(options, scenario, *sampling)


def _write_samples(
    options: argparse.Namespace,
    scenario: ScenarioFile,
    band: Band,
    signals: tuple[Signal, ...],
    format_name: str,
) -> None:
    from gnuradio import gr

    stored = find_format(format_name)
    sample_type = stored.native_type.name if options.output else "cf32"
    source = gnss_icd.constellation_source(
        signals,
        band.sample_rate,
        center_hz=band.center_hz,
        real=band.real,
        scenario=ScenarioFile(scenario.settings, _with_quantizer(scenario.effects, stored)),
        truth=options.truth,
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
            noun = "satellites" if len(prns) > 1 else "satellite"
            name = noun if system is reference_system() else f"{system.title} {noun}"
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
    (name,), (rate,), (center_hz,) = band_arguments.sampling(options, 1)
    real = find_format(name).real
    signals = find_signals(options.signals, [tuned_band(rate, center_hz, real)])
    return Band.holding(signals, rate, center_hz, real), signals, name


def _settings(options: argparse.Namespace, scenario: ScenarioFile) -> dict[str, Any]:
    """A flag overrules the file."""
    given = arguments.given(options, Setup)
    flags = {each.key: given[each.name] for each in options_of(Setup) if each.name in given}
    if options.no_noise or options.cn0_dbhz is not None:
        flags["noise"] = not options.no_noise
    overruled = {"position", "trajectory"} if options.position or options.trajectory else set()
    overruled |= {"speed", "smoothing"} if options.position else set()
    return {key: value for key, value in scenario.settings.items() if key not in overruled} | flags
