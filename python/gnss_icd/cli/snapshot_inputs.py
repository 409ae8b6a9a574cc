# SPDX-License-Identifier: GPL-3.0-or-later
"""From logs and recordings to the snapshots that `snapshot` takes, one at a time."""

import argparse
import contextlib
import copy
import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.cli import arguments, band_arguments, inputs
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name, open_input
from gnss_icd.formats.logs import snappergps
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.snapshot.baseband import BandSamples
from gnss_icd.reception.snapshot.captures import (
    Capture,
    band_and_signals,
    lengths_s,
    ranging_signals,
)
from gnss_icd.signals.band import Band, FoldedBand
from gnss_icd.signals.catalog import ALL
from gnss_icd.signals.description import Signal

_BAND_FLAGS = ("format", "bit_order", "coding", "rate", "center")


@dataclass(frozen=True)
class SnapshotFile:
    paths: list[Pathname | None]
    signals: list[Signal]
    captures: Callable[[], Iterator[Capture | str]]
    """A snapshot that cannot be read gives the cause instead."""


def open_files(options: argparse.Namespace) -> list[SnapshotFile]:
    """One of several files may be damaged, but not all: that is a mistake in the flags."""
    count = len(options.files)
    if options.files.count("-") > 1:
        raise InputError("standard input can be only one of the files")
    files, errors = [], []
    for n, path in enumerate(options.files):
        own = copy.copy(options)
        own.signals = options.signals or ALL
        if count > 1:
            own.start = options.start and options.start.split(",")
            own.start = band_arguments.for_each_file(own, "start", count)[n]
            for flag in _BAND_FLAGS:
                setattr(own, flag, [band_arguments.for_each_file(options, flag, count)[n]])
        try:
            files.append((_log if snappergps.is_log(path) else _recording)(path, own))
        except InputError as error:
            errors.append(error)
            files.append(SnapshotFile([path], [], functools.partial(iter, [str(error)])))
    if len(errors) == count:
        raise errors[0]
    return files


def _log(path: str, options: argparse.Namespace) -> SnapshotFile:
    for flag in (*_BAND_FLAGS, "start"):
        if getattr(options, flag) not in (None, [None]):
            name = flag.replace("_", "-")
            raise InputError(f"--{name} is not for {path}: a SnapperGPS log has its own")
    open_input(path).close()
    band, signals = band_and_signals(
        options.signals, snappergps.SAMPLE_RATE, snappergps.CENTER_HZ, real=True
    )
    count = round(_lengths_s(options, signals)[-1] * band.sample_rate)

    def captures() -> Iterator[Capture | str]:
        for each in snappergps.read_log(path):
            if isinstance(each, str):
                yield each
            else:
                yield Capture.of(each.start, BandSamples(band, signals, each.samples[:count]))

    return SnapshotFile([path], signals, captures)


def _recording(path: str, options: argparse.Namespace) -> SnapshotFile:
    sources = inputs.resolve(options, [path], FoldedBand)
    for each in sources:
        # Real samples without a centre are a flag forgotten, not a carrier at 0 Hz.
        if not each.recording.center_hz:
            Band.holding(each.signals, each.band.sample_rate, None, each.band.real)
    signals = ranging_signals([signal for each in sources for signal in each.signals])
    if not (start := options.start or sources[0].recording.start):
        raise InputError(
            f"the following arguments are required: --start, since {input_name(path)} does not say"
        )
    time, seconds = GpsTime.from_seconds(parse_time(start)), _lengths_s(options, signals)

    def captures() -> Iterator[Capture | str]:
        with contextlib.ExitStack() as stack:
            readers = [
                stack.enter_context(contextlib.closing(SampleReader(e.recording))) for e in sources
            ]
            for each, reader in zip(sources, readers, strict=True):
                reader.require(round(Capture.LEAST_S * each.band.sample_rate), "a snapshot")
            yield Capture(time, _growing(sources, readers, signals, seconds))

    return SnapshotFile(inputs.files_read(sources), signals, captures)


def _growing(
    sources: Sequence[inputs.Input],
    readers: Sequence[SampleReader],
    signals: Sequence[Signal],
    lengths: Sequence[float],
) -> Iterator[list[BandSamples]]:
    held = [np.empty(0, np.complex64) for _ in sources]
    for seconds in lengths:
        before = len(held[0])
        held = [
            np.concatenate((own, reader.read(round(seconds * each.band.sample_rate) - len(own))))
            for each, reader, own in zip(sources, readers, held, strict=True)
        ]
        if len(held[0]) > 1.2 * before:
            yield [
                BandSamples(each.band, [e for e in each.signals if e in signals], own)
                for each, own in zip(sources, held, strict=True)
            ]


def _lengths_s(options: argparse.Namespace, signals: Sequence[Signal]) -> list[float]:
    return lengths_s(
        signals, options.duration, SearchSettings(**arguments.given(options, SearchSettings))
    )
