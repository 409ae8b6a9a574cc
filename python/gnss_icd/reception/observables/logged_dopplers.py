# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts another receiver's epochs in order, and gives them the Dopplers that they lack."""

import dataclasses
import logging
from collections.abc import Iterable, Iterator

import numpy as np

from gnss_icd.formats.observation_table import ObservationTable

_log = logging.getLogger(__name__)

_LONGEST_PARABOLA_S = 61.0


def in_order(tables: Iterable[ObservationTable]) -> Iterator[ObservationTable]:
    last = None
    for table in tables:
        first = 0
        for n, time in enumerate(table.times):
            if last is None or time - last > 0:
                last = time
                continue
            _log.warning("the epoch of %s is repeated or out of order, and is left out", time)
            yield table[first:n]
            first = n + 1
        yield table[first:]


def with_dopplers(tables: Iterable[ObservationTable]) -> Iterator[ObservationTable]:
    """An epoch without any waits for the next. None of the tables is empty."""
    held, given = None, 0
    for table in filter(None, tables):
        held = held + table if held else table
        rows = held.rows
        waits = bool((np.isnan(rows["doppler_hz"]) & ~np.isnan(rows["phase_cycles"])).any())
        if waits and len(held) < 3:
            continue
        if ready := (_differentiated(held) if waits else held)[given : len(held) - waits]:
            yield ready
        held = held[-3:]
        given = len(held) - waits
    if held and given < len(held):
        yield (_differentiated(held) if len(held) > 2 else held)[given:]


def _differentiated(table: ObservationTable) -> ObservationTable:
    """A missing Doppler is the slope of a parabola through three phases."""
    rows, (channels, columns) = table.rows.copy(), table.channels()
    epochs = np.repeat(np.arange(len(table)), np.diff(table.starts))
    phases, slips = (
        np.full((len(table), len(channels)), np.nan),
        np.zeros((len(table), len(channels)), bool),
    )
    phases[epochs, columns], slips[epochs, columns] = rows["phase_cycles"], rows["slipped"]
    steps = np.where(slips[1:], np.nan, np.diff(phases, axis=0))
    times = np.array([each - table.times[0] for each in table.times])[:, None]
    slopes = steps / np.diff(times, axis=0)
    first = (np.arange(len(table)) - 1).clip(0, len(table) - 3)
    spans = times[first + 2] - times[first]
    bends = np.where(
        spans > _LONGEST_PARABOLA_S, np.nan, (slopes[first + 1] - slopes[first]) / spans
    )
    derived = slopes[first] + bends * (2 * times - times[first] - times[first + 1])
    is_missing = np.isnan(rows["doppler_hz"])
    rows["doppler_hz"][is_missing] = -derived[epochs, columns][is_missing]
    return dataclasses.replace(table, rows=rows)
