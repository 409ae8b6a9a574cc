"""The constellation source as a function."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.arrays._samples import Signals, signals_and_band
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, DEFAULT_POSITION
from gnss_icd.simulation.scenario.scenario_file import ScenarioSource, load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.simulator import Simulator


def simulate(
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    duration_s: float = 0,
    *,
    center_hz: float | None = None,
    position: Sequence[float] = DEFAULT_POSITION,
    trajectory: Pathname | None = None,
    speed_mps: float = 0,
    smoothing_m: float | None = None,
    start: str | None = None,
    nav: NavigationPaths | None = None,
    prns: Prns = None,
    cn0_dbhz: float | None = DEFAULT_CN0_DBHZ,
    seed: int = 0,
    ionosphere: bool = True,
    troposphere: bool = True,
    real: bool = False,
    l2p_data: bool = True,
    scenario: ScenarioSource = None,
    truth: list[Record] | None = None,
    truth_interval_s: float = 1.0,
    sample_type: str = "cf32",
) -> NDArray[Any]:
    """The complex samples that an antenna receives from every satellite in view.

    The arguments are those of the constellation source. `duration_s` is needed unless the
    trajectory or the scenario gives one. `scenario`, a file or a dictionary, adds echoes, fades and
    the like. The list `truth` is extended by the true state and ranges. With `real` the array is
    real. The `sample_type` "ci8" or "ci16" gives rows of I and Q.
    """
    chosen, band = signals_and_band(signals, sample_rate, center_hz, real)
    setup = Setup(
        position, trajectory, start, duration_s, nav, prns,
        DEFAULT_CN0_DBHZ if cn0_dbhz is None else cn0_dbhz, cn0_dbhz is not None,
        seed, ionosphere, troposphere, l2p_data, speed_mps, smoothing_m,
    ).overlaid(load_scenario(scenario))  # fmt: skip
    simulator = Simulator(chosen, band, setup, truth is not None, truth_interval_s)
    if math.isinf(simulator.length):
        raise InputError("give a duration_s, or a trajectory that has one")
    simulator.render(samples := np.empty(int(simulator.length), find_sample_type(sample_type).item))
    if truth is not None:
        truth += simulator.take_truth()
    if real:
        return (samples.real if samples.ndim == 1 else samples[:, 0]).copy()
    return samples
