# SPDX-License-Identifier: GPL-3.0-or-later
"""Say what is wrong with a recording or a radio, and what to try."""

import argparse
import contextlib
import statistics
from collections.abc import Callable, Iterator

import numpy as np

from gnss_icd.cli import arguments, band_arguments, inputs, radio
from gnss_icd.cli.inputs import Input
from gnss_icd.datatypes import Samples, Values
from gnss_icd.diagnostics.examination import STRETCH_S, Examination, Examiner
from gnss_icd.diagnostics.findings import finding, in_words
from gnss_icd.errors import InputError
from gnss_icd.formats.outputs.records import to_json
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.radio.presets import parse_device
from gnss_icd.radio.radio import Radio
from gnss_icd.signals.catalog import likeliest
from gnss_icd.signals.description import Signal

_FILE_S, _DEVICE_S = 30.0, 3.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a recording; - is standard input")
    radio.add_arguments(parser)
    band_arguments.add_input_arguments(parser)
    parser.add_argument(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help=f"how much to examine (default: {_FILE_S:g} of a file, {_DEVICE_S:g} of a radio)",
    )


def examiner_for(source: Input, prns: Prns) -> tuple[Examiner, Signal]:
    first = likeliest(source.signals)
    signals = [first, *(each for each in source.signals if each is not first)]
    return Examiner(source.recording, source.band, signals, share_prns(signals, prns)[first]), first


def run(options: argparse.Namespace) -> None:
    radio.check(options)
    if options.files:
        results = [_of_file(each, options) for each in inputs.resolve(options, options.files)]
    else:
        results = [_of_radio(options)]
    findings = [each | {"signal": signal.name} for signal, own in results for each in own.findings]
    notes = [_note(*each) for each in results]
    if options.json:
        found = [each.to_record(signal, 0.0) for signal, own in results for each in own.found]
        summary: Values = {"type": "summary", "fixes": 0, "satellites": len(found)}
        summary |= {
            "findings": len(findings),
            "diagnosis": in_words(findings) or "No fault was found.",
        }
        print(*map(to_json, [*found, *findings, summary]), sep="\n")
    else:
        lines = [f"{each['signal']}: {each['text']}\n  {each['advice']}" for each in findings]
        print(*notes, *(lines or ["No fault was found."]), sep="\n")


def _note(signal: Signal, result: Examination) -> str:
    if not result.found:
        return f"{signal.name}: no satellites"
    load = f"; tracking would take {result.load:.0%} of a core" if result.load else ""
    ppm = -1e6 * statistics.median(each.doppler_hz for each in result.found) / signal.carrier_hz
    return (
        f"{signal.name}: {len(result.found)} satellites, up to "
        f"{max(each.cn0_dbhz for each in result.found):.0f} dB-Hz; the oscillator is about "
        f"{round(ppm):+d} ppm off{load}"
    )


def _stretches(read: Callable[[int], Samples], source: Input, seconds: float) -> Iterator[Samples]:
    left = round(seconds * source.band.sample_rate)
    size = min(round(STRETCH_S * source.band.sample_rate), left)
    while left > 0 and len(samples := read(size)):
        left -= size
        yield samples


def _of_file(source: Input, options: argparse.Namespace) -> tuple[Signal, Examination]:
    examiner, signal = examiner_for(source, options.prns)
    with contextlib.closing(SampleReader(source.recording)) as reader:
        least = round(2 * max(float(signal.period_s), 0.005) * source.band.sample_rate)
        reader.require(least, "a check-up")
        seconds = max(options.duration or _FILE_S, least / source.band.sample_rate)
        head = reader.peek(round(min(STRETCH_S, seconds) * source.band.sample_rate))
        first = reader.read(len(head) // reader.format.unit_bytes * reader.format.unit_samples)
        later = _stretches(reader.read, source, seconds - len(first) / source.band.sample_rate)
        return signal, examiner.examine(head, later)


def _of_radio(options: argparse.Namespace) -> tuple[Signal, Examination]:
    """The samples are taken first, so that the examination cannot hold the radio up."""
    device, source = radio.open_radio(
        options,
        lambda text, rate, center_hz: Radio(parse_device(text), rate, center_hz, options.gain),
    )

    def read(count: int) -> Samples:
        samples, filled = np.empty(count, np.complex64), 0
        while filled < count and (more := device.read_into(samples[filled:])) is not None:
            filled += more
        return samples[:filled]

    seconds = options.duration or _DEVICE_S
    if seconds * source.band.sample_rate > 2e8:
        raise InputError(
            f"--duration can be at most {2e8 / source.band.sample_rate:.0f} s at this rate"
        )
    device.start()
    try:
        stretches = list(_stretches(read, source, seconds))
    finally:
        device.close()
    if device.failure:
        raise device.failure
    examiner, signal = examiner_for(source, options.prns)
    result = examiner.examine(b"".join(each.tobytes() for each in stretches[:1]), stretches[1:])
    if device.dropped:
        result.findings.append(finding("overrun", "The processor could not take all the samples."))
    if device.log.overflows:
        text = f"The radio's driver lost samples {device.log.overflows} times."
        result.findings.append(finding("dropped_samples", text))
    return signal, result
