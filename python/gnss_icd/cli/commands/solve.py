# SPDX-License-Identifier: GPL-3.0-or-later
"""Find positions from another receiver's observations."""

import argparse
import contextlib
import io
import itertools
import os
from collections.abc import Iterable, Sequence

from gnss_icd.cli import arguments, outputs
from gnss_icd.cli.log_outputs import LogOutputs
from gnss_icd.display import terminal
from gnss_icd.errors import InputError
from gnss_icd.formats.files import input_name, open_input
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.observation_file import observation_tables
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.products.antex import antenna_name
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rtcm.recording import is_rtcm
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.logged_messages import LoggedMessages
from gnss_icd.reception.observables.logged_dopplers import in_order, with_dopplers
from gnss_icd.reception.pvt.log_solver import LogSolver
from gnss_icd.reception.pvt.reporter import Batch
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.records import Record
from gnss_icd.signals.catalog import ALL, find_signals, is_all
from gnss_icd.signals.description import SIGNALS, Signal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "obs",
        metavar="OBS",
        help="RINEX 2, 3 or 4 observations, RTCM 3, or a u-blox or SBF log; - is standard input",
    )
    add(
        "nav",
        metavar="NAV",
        nargs="*",
        help="RINEX orbits, RTCM 3, or a u-blox or SBF log (default: OBS, if it is such a log)",
    )
    add("--signals", default=ALL, metavar="S", help="a list (default: all that OBS holds)")
    add("--date", metavar="YYYY-MM-DD", help="roughly, for RTCM that does not tell its year")
    add("--smooth", action="store_true", help="filter forward and back, once all has been read")
    for system in (each for each in SYSTEMS.values() if each.augments):
        text = f"corrections: a log of {system.title} messages, as RTKLIB or `decode` has them"
        add(f"--{system.name}", metavar="FILE", help=text)
    arguments.add_prns(parser)
    arguments.add_options(parser, PvtSettings)
    outputs.add_fix_outputs(parser)
    outputs.add_measurement_outputs(parser)
    arguments.add_json(parser)


def run(options: argparse.Namespace) -> None:
    options.nav = options.nav or [_own_orbits(options.obs)]
    settings = PvtSettings(**arguments.given(options, PvtSettings))
    if options.base_position and not options.base:
        raise InputError("--base-position is for a --base, and there is none")
    if options.smooth and settings.solver == "least-squares":
        raise InputError("--smooth needs the filter, and least-squares solves each epoch by itself")
    prns, name = _wanted(options), input_name(options.obs)
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(open_unpacked(options.obs))
        # RTCM has no week, so its orbits must come first.
        navigation = read_navigation(options.nav, None, options.date) if is_rtcm(file) else None
        near = navigation.with_ephemerides().middle if navigation else None
        tables = with_dopplers(in_order(observation_tables(file, name, prns, near)))
        if (first := next(tables, None)) is None:
            raise InputError(f"{name} holds no observations")
        options.date = str(first.times[0])
        hosts = {each.system for each in prns}
        navigation = navigation or read_navigation(options.nav, hosts, options.date)
        assistance = Assistance(navigation.with_ephemerides())
        sources = _correction_logs(options, settings)
        logs = [LoggedMessages(path, each, first.times[0]) for each, path in sources.items()]
        others = [
            *sources.values(),
            options.base,
            *(options.products or ()),
            *(options.osnma or ()),
        ]
        writers = stack.enter_context(LogOutputs(options, first, others))

        def until(t: float) -> list[Record]:
            return [each for log in logs for each in log.until(t)]

        solver = LogSolver(
            settings, assistance, until if logs else None, writers.is_detailed, options.smooth
        )
        stack.callback(solver.close)
        if solver.products:
            antenna = options.antenna or (first.marker.antenna if first.marker else "")
            solver.products.set_antenna(antenna_name(antenna))
        solved: Iterable[tuple[ObservationTable, Batch]] = (
            each for table in itertools.chain([first], tables) for each in solver.solve(table)
        )
        if options.smooth:
            with _progress(file):
                solved = [*solved]
            solver.smooth([batch for _, batch in solved])
        elif not writers.fills_terminal:
            stack.enter_context(_progress(file))
        is_corrected = False
        for table, batch in solved:
            is_corrected |= any(
                each.correction or each.precise for each in batch.plan.selection.links
            )
            writers.add(table, batch, solver.records(batch))
        writers.finish(solver.summary())
    for log, message in zip(logs, sources, strict=True):
        log.report(is_corrected or bool(message.authentication))


def _correction_logs(options: argparse.Namespace, settings: PvtSettings) -> dict[Message, str]:
    paths = {}
    for each in MESSAGES.values():
        if SYSTEMS[each.system].augments and (path := getattr(options, each.system)):
            paths[each] = path
        elif flag := _flag_for(each, settings):
            if not (path := next(filter(_is_log, [options.obs, *options.nav]), None)):
                raise InputError(f"{flag} needs a u-blox or SBF log in a file, as OBS or as a NAV")
            paths[each] = path
    return paths


def _flag_for(message: Message, settings: PvtSettings) -> str | None:
    """The flag that makes this message of the log itself needed."""
    if message.combiner and settings.has:
        return "--has"
    return "--osnma" if message.authentication and settings.osnma else None


def _is_log(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open_unpacked(path) as file:
        return bool(receiver_log(file))


def _wanted(options: argparse.Namespace) -> dict[Signal, Sequence[int]]:
    """A receiver may have tracked signals and PRNs that ours would not search for."""
    signals = find_signals(options.signals)
    if is_all(options.signals):
        signals = tuple(each for each in SIGNALS.values() if each.rinex_codes)
    if not (signals := tuple(each for each in signals if each.is_for_ranging)):
        raise InputError(f"{options.signals} gives no ranges; add a signal that does")
    if options.prns:
        return {**share_prns(signals, options.prns)}
    return {each: each.prns for each in signals}


def _progress(file: io.BufferedReader) -> contextlib.AbstractContextManager[None]:
    if not (size := os.fstat(descriptor := file.fileno()).st_size):
        return contextlib.nullcontext()
    return terminal.progress(lambda: 100 * os.lseek(descriptor, 0, os.SEEK_CUR) / size, 100, "%")


def _own_orbits(path: str) -> str:
    if os.path.isfile(path):
        with open_unpacked(path) as file:
            if receiver_log(file) or is_rtcm(file):
                return path
    elif path != "-" and not os.path.exists(path):
        open_input(path)  # to say why it cannot be read
    raise InputError(
        "the following arguments are required: NAV, unless OBS is a receiver's log in a file"
    )
