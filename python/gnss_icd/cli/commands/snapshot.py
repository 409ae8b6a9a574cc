"""Find a position from 0.1 s or less, given the orbits and a rough time and place."""

import argparse
import contextlib

from gnss_icd.cli import arguments, inputs, outputs, receiver_arguments, searching
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.navigator import Settings
from gnss_icd.reception.pvt.snapshot_fix import snapshot_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    searching.add_arguments(parser)
    add("--nav", required=True, metavar="RINEX", help="the orbits of that time")
    add("--start", required=True, metavar="TIME", help="of the first sample, within ten minutes")
    arguments.add_position(parser, "--position", "within about 70 km", required=True)
    receiver_arguments.add_solver_arguments(parser, filters=False)
    outputs.add_fix_outputs(parser)


def run(options: argparse.Namespace) -> None:
    settings = Settings(**receiver_arguments.solver_settings(options))
    navigation = read_navigation(options.nav).with_ephemerides()
    assistance = Assistance(navigation, position=options.position, start=options.start)
    assistance.check_start()
    sources = inputs.resolve(options, [options.file])
    writers = outputs.open_writers(options, [*inputs.files_read(sources), options.nav])
    searches = searching.search(options, sources, assistance)
    found, seconds = {e.signal: e.found for e in searches}, max(e.seconds for e in searches)
    records = [each.to_record(signal, 0.0) for signal, own in found.items() for each in own]
    records += snapshot_records(found, seconds, assistance, settings)
    for writer in writers.values():
        with contextlib.closing(writer):
            writer.add(records)
