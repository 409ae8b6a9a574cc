# SPDX-License-Identifier: GPL-3.0-or-later
"""One run of the simulator: a setup's sky in a band, from its first sample to its last."""

import logging
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from gnss_icd.datatypes import Values
from gnss_icd.navigation.prn_lists import is_unnamed
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.durations import sample_limit
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.synthesis.sky import Sky

_log = logging.getLogger(__name__)


class Simulator:
    def __init__(
        self, signals: Sequence[Signal], band: Band, setup: Setup, keeps_truth: bool
    ) -> None:
        self.band = band
        self.length = sample_limit(setup.length_s, band.sample_rate)
        """In samples; infinite if it runs for ever."""
        self.sent = 0
        scenarios, numbers = setup.sky(signals)
        first = next(iter(scenarios.values()))
        self.steering = first.steering
        time = GpsTime.from_seconds(first.start)
        self.sky = Sky(scenarios, numbers, band, setup.cn0_dbhz, setup.seed)
        self.start_time = first.constellation.utc(time).to_iso(time)
        self.satellites_at_start = self.sky.visible_satellites()
        for system in scenarios:
            is_asked_for = not (is_unnamed(setup.prns) and SYSTEMS[system].guest_of)
            if is_asked_for and all(each.system != system for each in self.satellites_at_start):
                _log.warning("none of the %s satellites is above the horizon at the start", system)
        if keeps_truth:
            self.sky.keep_truth(setup.truth_interval_s)

    def render(self, out: NDArray[Any]) -> int:
        """Fills `out`, of any sample type, until the run ends. Returns how many samples it made."""
        count = int(min(len(out), self.length - self.sent))
        self.sky.render(out[:count])
        self.sent += count
        return count

    def take_truth(self) -> list[Values]:
        """The truth records that the samples made so far cover."""
        return self.sky.take_truth((self.sent + 0.5) / self.band.sample_rate)
