# SPDX-License-Identifier: GPL-3.0-or-later
"""Moves a satellite's observables to an instant shortly before their own."""

import math
from typing import NamedTuple

from gnss_icd.records import Observed

_NODES = 4
_NOW = [0.0, 0.0, 0.0, 0.0]


class Change(NamedTuple):
    range_m: float
    phase_cycles: float
    doppler_hz: float
    span_s: float
    """How far back the measurements go that it rests on."""


def interpolate(satellite: Observed, seconds: float) -> Change | None:
    """By a cubic through its `history`. None if that does not reach back to these `seconds`."""
    rows = satellite.get("history") or []
    # Two nodes that lie close together would amplify their noise.
    if len(rows) > 1 and -rows[0][0] < (rows[0][0] - rows[1][0]) / 2:
        rows = rows[1:]
    if not rows or rows[-1][0] > seconds:
        return None
    nodes = sorted([_NOW, *rows], key=lambda row: abs(row[0] - seconds))[:_NODES]
    weights = [
        math.prod((seconds - other[0]) / (own[0] - other[0]) for other in nodes if other is not own)
        for own in nodes
    ]
    range_m, cycles, doppler_hz = (
        sum(weight * row[column] for weight, row in zip(weights, nodes, strict=True))
        for column in (1, 2, 3)
    )
    return Change(range_m, cycles, doppler_hz, -min(row[0] for row in nodes))
