# SPDX-License-Identifier: GPL-3.0-or-later
"""Find positions from another receiver's observations."""

import argparse
import contextlib
import itertools
import os

from gnss_icd.cli import arguments, outputs
from gnss_icd.errors import InputError
from gnss_icd.formats.files import input_name, open_input
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rinex.obs_reader import read_observations
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.logged_messages import LoggedMessages
from gnss_icd.reception.observables.logged_observables import observables_from
from gnss_icd.reception.pvt.augmentation import AUGMENTATIONS
from gnss_icd.reception.pvt.navigator import Navigator
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.signals.catalog import find_signals, usual_signals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "obs",
        metavar="OBS",
        help="RINEX 2, 3 or 4 observations, or a u-blox or SBF log; - is standard input",
    )
    add(
        "nav",
        metavar="NAV",
        nargs="*",
        help="RINEX orbits, or a u-blox or SBF log (default: OBS, if it is such a log)",
    )
    add(
        "--signals",
        default=usual_signals()[0].name,
        metavar="S",
        help="a list, or all (default: %(default)s)",
    )
    for system in map(SYSTEMS.find, AUGMENTATIONS):
        text = f"corrections: a log of {system.title} messages, as RTKLIB or `decode` has them"
        add(f"--{system.name}", metavar="FILE", help=text)
    arguments.add_prns(parser)
    arguments.add_options(parser, PvtSettings)
    outputs.add_fix_outputs(parser)
    arguments.add_json(parser)


def run(options: argparse.Namespace) -> None:
    options.nav = options.nav or [_own_orbits(options.obs)]
    signals = find_signals(options.signals)
    settings = PvtSettings(**arguments.given(options, PvtSettings))
    epochs = read_observations(options.obs, share_prns(signals, options.prns))
    if (first := next(epochs, None)) is None:
        raise InputError(f"{input_name(options.obs)} holds no observations")
    navigator = Navigator(settings, Assistance(read_navigation(options.nav).with_ephemerides()))
    paths = {name: path for name in AUGMENTATIONS if (path := getattr(options, name))}
    messages = (each for each in MESSAGES.values() if each.system in paths)
    logs = [LoggedMessages(paths[each.system], each, first.time) for each in messages]
    writers = outputs.open_writers(options, [options.obs, *options.nav, *paths.values()]).values()
    is_corrected = False
    with contextlib.ExitStack() as stack:
        for writer in writers:
            stack.callback(writer.close)
        for observables in observables_from(itertools.chain([first], epochs), signals):
            for record in (each for log in logs for each in log.until(observables[0]["t"])):
                navigator.store.add(record)
            results = navigator.solve_epoch(observables)
            is_corrected |= any(each.get("corrected_by") for each in results)
            for writer in writers:
                writer.add(observables + results)
        for writer in writers:
            writer.add([navigator.summary()])
    for log in logs:
        log.report(is_corrected)


def _own_orbits(path: str) -> str:
    if os.path.isfile(path):
        with open_unpacked(path) as file:
            if receiver_log(file):
                return path
    elif path != "-" and not os.path.exists(path):
        open_input(path)  # to say why it cannot be read
    raise InputError(
        "the following arguments are required: NAV, unless OBS is a u-blox or SBF log in a file"
    )
