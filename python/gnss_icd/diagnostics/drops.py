# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds where samples were dropped or repeated: there all satellites' delays jump alike."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.diagnostics.lags import Lags
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_MOST_SATELLITES = 6
# The natural logarithm of the odds against a jump, beyond the number of places that it could go to.
_LOG_ODDS = 12.0
# A delay that lies between two lags, or creeps, moves by this many.
_LARGEST_CREEP = 1
# A wrong rate makes a staircase, which stays within this share of its height of a straight line.
_LEAST_STAIRS = 4
_STRAIGHTNESS = 0.06


class Drop(NamedTuple):
    t: float
    missing_s: float
    """The size of the drop, modulo the code period."""


class DelayChanges(NamedTuple):
    drops: list[Drop]
    drift: float | None
    """If the delays shrink steadily instead, by how many seconds in each second."""


def find_delay_changes(
    samples: Samples, band: Band, signal: Signal, found: Sequence[Detection]
) -> DelayChanges:
    lags_of = functools.cache(lambda channel: Lags(samples, band, signal.on(channel)))
    period_s = float(signal.period_s)
    evidence = np.zeros(1, np.float32)
    for each in sorted(found, key=lambda each: -each.cn0_dbhz)[:_MOST_SATELLITES]:
        lags = lags_of(signal.of(each.prn).channel)
        snr = 10 ** (each.cn0_dbhz / 10) * period_s
        powers = np.roll(
            lags.powers(each.prn, each.doppler_hz), -round(each.code_delay_s * lags.rate), 1
        )
        # A strong signal's own side lobes would count as evidence without the limit.
        evidence = evidence + np.minimum(powers, 2 + 2 * snr) * (snr / (1 + snr))

    path = _likeliest_path(evidence, math.log(evidence.size) + _LOG_ODDS)
    steps = (-np.diff(path) + lags.size // 2) % lags.size - lags.size // 2
    drops = [
        Drop((n + 1.5) * period_s, int(steps[n]) / lags.rate % period_s)
        for n in np.flatnonzero(np.abs(steps) > _LARGEST_CREEP).tolist()
    ]
    if len(drops) >= _LEAST_STAIRS:
        lead, periods = np.cumsum(steps), np.arange(len(steps))
        slope = float(np.polyfit(periods, lead, 1)[0])
        if np.std(lead - slope * periods) < _STRAIGHTNESS * abs(slope) * len(steps):
            return DelayChanges([], slope / lags.size)
    return DelayChanges(drops, None)


def _likeliest_path(evidence: NDArray[np.float32], cost: float) -> Vector:
    """Viterbi's, through one lag of each period. Any jump has the same cost."""
    scores, bests, jumps = np.zeros(evidence.shape[1]), [], []
    for row in evidence:
        bests.append(int(scores.argmax()))
        jumps.append(scores < scores[bests[-1]] - cost)
        scores = np.maximum(scores, scores[bests[-1]] - cost) + row
    path = [int(scores.argmax())]
    for best, jumped in zip(bests[:0:-1], jumps[:0:-1], strict=True):
        path.append(best if jumped[path[-1]] else path[-1])
    return np.array(path[::-1])
