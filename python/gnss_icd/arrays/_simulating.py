# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellation source as a function."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.arrays._samples import Signals, signals_and_band
from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.options import takes
from gnss_icd.simulation.scenario.scenario_file import ScenarioSource, load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.simulator import Simulator


@takes(Setup)
def simulate(
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    duration_s: float = 0,
    *,
    center_hz: float | None = None,
    real: bool = False,
    scenario: ScenarioSource = None,
    truth: list[Values] | None = None,
    sample_type: str = "cf32",
    **options: Any,
) -> NDArray[Any]:
    """The complex samples that an antenna receives from every satellite in view.

    The arguments are those of the constellation source. `duration_s` is needed unless the
    trajectory or the scenario gives one. `scenario`, a file or a dictionary, adds echoes, fades and
    the like. The list `truth` is extended by the true state and ranges. With `real` the array is
    real. The `sample_type` "ci8" or "ci16" gives rows of I and Q.
    """
    chosen, band = signals_and_band(signals, sample_rate, center_hz, real)
    setup = Setup(duration_s=duration_s, **options).overlaid(load_scenario(scenario))
    simulator = Simulator(chosen, band, setup, truth is not None)
    if math.isinf(simulator.length):
        raise InputError("give a duration_s, or a trajectory that has one")
    simulator.render(samples := np.empty(int(simulator.length), find_sample_type(sample_type).item))
    if truth is not None:
        truth += simulator.take_truth()
    if real:
        return (samples.real if samples.ndim == 1 else samples[:, 0]).copy()
    return samples
