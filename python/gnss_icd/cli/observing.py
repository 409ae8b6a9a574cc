# SPDX-License-Identifier: GPL-3.0-or-later
"""What `simulate` writes without samples."""

import argparse
import contextlib
from collections.abc import Sequence

from gnss_icd.cli import outputs
from gnss_icd.display.terminal import progress
from gnss_icd.errors import InputError
from gnss_icd.formats.outputs.records import RecordWriter
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.rinex.obs_writer import ObservationWriter
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.observation.observer import Observer
from gnss_icd.simulation.scenario.setup import Setup


def write_observations(
    options: argparse.Namespace, signals: Sequence[Signal], setup: Setup, truth: str | None
) -> None:
    if options.rinex_obs and (setup.effects.interference or setup.effects.tone):
        raise InputError("--rinex-obs knows no interference or tone; lower the C/N0 in their place")
    observer = Observer(signals, setup)
    options.signals = ",".join(each.name for each in signals)
    version = outputs.rinex_version(options)
    observations = ObservationWriter(options.rinex_obs, version) if options.rinex_obs else None
    orbits = NavigationWriter(options.rinex_nav, version) if options.rinex_nav else None
    truths = RecordWriter(truth, "json") if truth else None
    with contextlib.ExitStack() as stack:
        for writer in (observations, orbits, truths):
            if writer:
                stack.callback(writer.close)
        stack.enter_context(progress(lambda: observer.done, observer.count, "epochs"))
        if observations:
            observations.set_position(observer.scenario.place(0).ecef_m.tolist())
        for span in observer.spans(bool(observations), bool(truths)):
            if observations:
                observations.add_epochs(span.epochs, observer.signals)
            if truths:
                truths.add(span.truths)
            if orbits:
                orbits.add([each for records in span.orbits for each in records])
