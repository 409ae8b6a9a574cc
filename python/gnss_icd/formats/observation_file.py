# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads observations from any kind of file that holds them."""

import io
import os
import select
import stat
from collections.abc import Iterator, Mapping, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.observations import ObservationEpoch
from gnss_icd.formats.rinex.obs_reader import rinex_tables
from gnss_icd.formats.rtcm.recording import is_rtcm, rtcm_tables
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal

_EPOCHS_IN_A_TABLE = 300

Prns = Mapping[Signal, Sequence[int]]


def observation_tables(
    file: io.BufferedReader, name: str, prns: Prns, near: GpsTime | None = None
) -> Iterator[ObservationTable]:
    """The observations of the given signals and PRNs, in the order of the file or log.

    RTCM has no week, and needs a time `near` its first epoch.
    """
    is_live = not stat.S_ISREG(os.fstat(file.fileno()).st_mode)

    def is_due(epochs: int) -> bool:
        """The epochs of a live stream do not wait for more."""
        return epochs >= _EPOCHS_IN_A_TABLE or (is_live and not select.select([file], [], [], 0)[0])

    if is_rtcm(file):
        yield from rtcm_tables(file, name, prns, near, is_due)
        return
    if not (log := receiver_log(file)):
        yield from rinex_tables(file, name, prns, is_due)
        return
    held = []
    try:
        for epoch in log.observations(file, name, prns):
            held.append(epoch)
            if is_due(len(held)):
                table, held = ObservationTable.of(held, [*prns]), []
                yield table
    except InputError:
        yield ObservationTable.of(held, [*prns])
        raise
    yield ObservationTable.of(held, [*prns])


def read_observations(path: Pathname, prns: Prns) -> Iterator[ObservationEpoch]:
    with open_unpacked(path) as file:
        for table in observation_tables(file, input_name(path), prns):
            yield from table.epochs()
