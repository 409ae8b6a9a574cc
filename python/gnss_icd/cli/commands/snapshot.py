# SPDX-License-Identifier: GPL-3.0-or-later
"""Find positions from snapshots of a few milliseconds, given the orbits and a rough time."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence

from gnss_icd.cli import arguments, outputs, searching, snapshot_inputs
from gnss_icd.errors import InputError
from gnss_icd.formats.logs import snappergps
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.reception.snapshot.receiver import SnapshotReceiver, SnapshotSettings
from gnss_icd.reception.snapshot.smoothing import TrackSmoother
from gnss_icd.records import Record


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a SnapperGPS log (.json), or a recording, of which the start is one snapshot",
    )
    searching.add_arguments(parser, "0.1, and all of that if there is no fix")
    add(
        "--nav",
        action="append",
        required=True,
        metavar="RINEX",
        help="the orbits of that time; repeat it for more files",
    )
    add(
        "--start",
        metavar="TIME",
        help="of the first sample, within ten minutes; one for all recordings or a list "
        "(default: the file's own)",
    )
    arguments.add_position(
        parser, "--position", "within about 70 km; without it the time must be within a minute"
    )
    arguments.add_options(parser, SnapshotSettings, SolverSettings)
    outputs.add_fix_outputs(parser)


def run(options: argparse.Namespace) -> None:
    searching.check_duration(options)
    if options.height_sigma_m and options.height_m is None:
        raise InputError("--height-sigma needs --height")
    is_single = len(options.files) == 1 and not snappergps.is_log(options.files[0])
    navigation = read_navigation(options.nav).with_ephemerides()
    assistance = Assistance(
        navigation, position=options.position, start=options.start if is_single else None
    )
    assistance.check_start()
    files = snapshot_inputs.open_files(options)
    options.signals = ",".join(dict.fromkeys(e.name for each in files for e in each.signals))
    given = arguments.given(options, SnapshotSettings, SolverSettings, SearchSettings)
    receiver = SnapshotReceiver(assistance, options.prns, given)
    writers = outputs.open_writers(
        options, [*(e for each in files for e in each.paths), *options.nav]
    )
    batches = _records(receiver, files, is_single)
    with contextlib.ExitStack() as stack:
        for writer in writers.values():
            stack.callback(writer.close)
        for records in _smoothed(batches) if options.smooth else batches:
            for writer in writers.values():
                writer.add(records)


def _records(
    receiver: SnapshotReceiver, files: Sequence[snapshot_inputs.SnapshotFile], is_single: bool
) -> Iterator[list[Record]]:
    for file in files:
        try:
            for each in file.captures():
                yield (
                    receiver.skip(each)
                    if isinstance(each, str)
                    else receiver.receive(each, is_single)
                )
        except InputError as error:
            if len(files) == 1:
                raise
            yield receiver.skip(str(error))
    yield [receiver.summary()]


def _smoothed(batches: Iterator[list[Record]]) -> Iterator[list[Record]]:
    smoother = TrackSmoother()
    for each in batches:
        yield from smoother.add(each)
    yield from smoother.finish()
