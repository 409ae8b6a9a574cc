# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives each output of `solve` what it needs of another receiver's epochs."""

import argparse
import contextlib
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from gnss_icd.cli import outputs
from gnss_icd.formats.files import input_name
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.outputs.rtcm import RtcmWriter
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rinex.obs_writer import ObservationWriter
from gnss_icd.formats.rtcm.recording import is_rtcm
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.pvt.reporter import Batch
from gnss_icd.records import Record, Summary


class LogOutputs(contextlib.ExitStack):
    def __init__(
        self, options: argparse.Namespace, first: ObservationTable, other_inputs: Sequence[str]
    ) -> None:
        super().__init__()
        seen = dict.fromkeys(signal for signal, _ in first.channels()[0]) or first.signals
        options.signals = ",".join(each.name for each in seen)
        inputs = [options.obs, *options.nav, *other_inputs]
        self._writers = outputs.open_writers(options, inputs, is_live=False)
        for writer in self._writers.values():
            self.callback(writer.close)
        self._nav, self._date, version = options.nav, options.date, outputs.rinex_version(options)
        self._signals = [e for e in first.signals if e in seen or e.rinex_version <= version]
        self.is_detailed = bool(options.json or options.nmea or options.report)
        """Whether any of them shows the sky or the protection levels."""
        self.fills_terminal = sys.stdout.isatty() or "-" in vars(options).values()

    def add(self, table: ObservationTable, batch: Batch, records: list[Record]) -> None:
        for name, writer in self._writers.items():
            if name == "report":
                writer.add([*_observables(table, batch.ts)])
            writer.add(records)
            if isinstance(writer, ObservationWriter):
                writer.add_epochs(table.epochs(), self._signals)
            elif isinstance(writer, RtcmWriter):
                writer.add([_record(each.ephemeris) for each in batch.plan.selection.links])
                writer.add_epochs(table.epochs())

    def finish(self, summary: Summary) -> None:
        if writer := self._writers.get("rinex_nav"):
            for path in self._nav:
                for records in _navigation_records(path, self._date):
                    writer.add(records)
        for writer in self._writers.values():
            writer.add([summary])


def _record(ephemeris: Ephemeris) -> Record:
    return {"type": "ephemeris", **ephemeris.to_record()}


def _navigation_records(path: str, date: str) -> Iterator[Sequence[Record]]:
    with open_unpacked(path) as file:
        if receiver_log(file) and not is_rtcm(file):
            yield from decoded(frames_in(file, input_name(path), None))
            return
    yield [_record(each.ephemeris) for each in read_navigation(path, None, date).data_sets]


def _observables(table: ObservationTable, ts: Sequence[float]) -> Iterator[Record]:
    """As far as the report draws them."""
    for t, epoch in zip(ts, table.epochs(), strict=True):
        satellites: dict[str, list[dict[str, Any]]] = {each.name: [] for each in table.signals}
        for each in epoch.observations:
            keys = satellite_keys(each.signal.system, each.prn, each.channel)
            measured = {"cn0_dbhz": each.cn0_dbhz or 0.0, "doppler_hz": each.doppler_hz}
            satellites[each.signal.name].append({**keys, **measured, "phase_locked": True})
        for signal, own in satellites.items():
            yield {"type": "observables", "t": t, "signal": signal, "satellites": own}
