# SPDX-License-Identifier: GPL-3.0-or-later
"""From files, their metadata and the flags to the bands that a command reads."""

import argparse
import dataclasses
import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.cli import band_arguments
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.samples.descriptions import describe, nearest_band
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.signals.band import Band, assign_bands
from gnss_icd.signals.catalog import find_signals, is_all, tuned_band, usual_signals
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Input:
    recording: Recording
    band: Band
    signals: list[Signal]


def resolve(
    options: argparse.Namespace, files: Sequence[str], kind: type[Band] = Band
) -> list[Input]:
    """Fills in `options.signals` if it is "all", or if the metadata says which bands there are."""
    if list(files).count("-") > 1:
        raise InputError("standard input can be only one of the files")
    described = [describe(each) for each in files]
    options.signals = options.signals or _usual_signals([e for bands in described for e in bands])
    if not options.signals:
        raise InputError("the following arguments are required: --signals")
    if any(map(is_all, options.signals.split(","))):
        tuned = _tuned_bands(options, [each for own in described for each in own], kind)
        options.signals = ",".join(each.name for each in find_signals(options.signals, tuned))
    signals = find_signals(options.signals)
    carriers = list(dict.fromkeys(signal.carrier_hz for signal in signals))
    if len(described) == 1 and len(described[0]) > 1:
        described *= len(carriers)
    chosen = map(nearest_band, described, carriers + carriers[:1] * len(described))

    flags = band_arguments.sampling(options, len(described))
    recordings = [_flagged(*each) for each in zip(chosen, *flags, strict=True)]
    if options.conjugate:
        recordings = [each.inverted(carriers) for each in recordings]
    bands = assign_bands(
        signals,
        [each.sample_rate or 0 for each in recordings],
        [each.center_hz for each in recordings],
        [bool(each.format and each.format.real) for each in recordings],
        kind,
    )
    return [Input(recording, *band) for recording, band in zip(recordings, bands, strict=True)]


def files_read(inputs: Sequence[Input]) -> list[Pathname | None]:
    return [path for each in inputs for path in (each.recording.path, each.recording.described_in)]


def _tuned_bands(
    options: argparse.Namespace, recordings: Sequence[Recording], kind: type[Band]
) -> list[Band]:
    flags = band_arguments.sampling(options, len(recordings))
    bands = []
    for known, name, rate, center_hz in zip(recordings, *flags, strict=True):
        sample_format = find_format(name) if name else known.format
        if rate := rate or known.sample_rate:  # If there is none, `_flagged` says so.
            is_real = bool(sample_format and sample_format.real)
            bands.append(tuned_band(rate, center_hz or known.center_hz, is_real, kind))
    if len({each.center_hz for each in bands}) < len(bands):
        raise InputError('with "all", each file needs its own --center, to tell its signals')
    return bands


def _usual_signals(recordings: Sequence[Recording]) -> str:
    def is_in(signal: Signal, each: Recording) -> bool:
        rate, center_hz = each.sample_rate or 0, each.center_hz or 0
        is_aliased = each.format and each.format.real and Band(rate, center_hz, True).holds(signal)
        return bool(abs(signal.carrier_hz - center_hz) < rate / 2 or is_aliased)

    names = [own.name for each in recordings for own in usual_signals() if is_in(own, each)]
    return ",".join(dict.fromkeys(names))


def _flagged(
    known: Recording, name: str | None, rate: float | None, center_hz: float | None
) -> Recording:
    """A flag overrules the metadata, with a warning."""
    sample_format = find_format(name) if name else known.format
    for flag, given, own in (
        ("format", sample_format and sample_format.name, known.format and known.format.name),
        ("rate", rate, known.sample_rate),
        ("center", center_hz, known.center_hz),
    ):
        if given is None and not own and flag != "center":
            raise InputError(
                f"the following arguments are required: --{flag}, "
                f"since {input_name(known.path)} does not say"
            )
        is_near = isinstance(given, float) and isinstance(own, float) and math.isclose(given, own)
        if given and own and given != own and not is_near:
            source = input_name(known.described_in or known.path)
            _log.warning(
                "--%s %s contradicts %s, which says %s; the flag is used", flag, given, source, own
            )
    return dataclasses.replace(
        known,
        format=sample_format,
        sample_rate=known.sample_rate if rate is None else rate,
        center_hz=center_hz or known.center_hz,
    )
