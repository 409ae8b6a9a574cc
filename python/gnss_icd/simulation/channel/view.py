# SPDX-License-Identifier: GPL-3.0-or-later
"""The satellites of a scenario as the antenna sees them, whether or not samples are made."""

import math
from collections.abc import Mapping, Sequence

from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.channel.link import Delay, Link
from gnss_icd.simulation.channel.surroundings import Surroundings
from gnss_icd.simulation.scenario.scenario import Scenario


class View:
    def __init__(
        self,
        scenarios: Mapping[str, Scenario],
        prns: Mapping[Signal, Sequence[int]],
        band: Band | None,
    ) -> None:
        """The PRNs of a system that has no scenario are left out."""
        self.scenario = next(iter(scenarios.values()))
        self.surroundings = Surroundings(self.scenario)
        self.signals: dict[Satellite, list[Signal]] = {}
        for signal, own in prns.items():
            for prn in own:
                if (satellite := Satellite.of(signal.system, prn)).system in scenarios:
                    self.signals.setdefault(satellite, []).append(signal)
        self.links = {own: Link(scenarios[own.system], own.prn) for own in sorted(self.signals)}
        self._band = band

    def advance(self, time: GpsTime) -> list[Satellite]:
        """Returns the satellites above the horizon."""
        return [e for e, link in self.links.items() if link.advance(time) and self.signals_of(e)]

    def signals_of(self, satellite: Satellite) -> list[Signal]:
        """As it sends them, but for a frequency channel that lies outside the band."""
        channel, band = self.links[satellite].frequency_channel, self._band
        own = (each.of(satellite.prn).on(channel) for each in self.signals[satellite])
        return [each for each in own if each.channel is None or not band or band.holds(each)]

    def cn0_dbhz(
        self, satellite: Satellite, seconds: float, usual_dbhz: float, path: Delay | None = None
    ) -> float:
        """Of the direct signal, if nothing were in its way."""
        scenario = self.scenario
        cn0_dbhz = scenario.effects.cn0_dbhz(*satellite, seconds, usual_dbhz)
        if not (antenna := scenario.effects.antenna):
            return cn0_dbhz
        path = path or self.links[satellite].delay(GpsTime.from_seconds(scenario.start) + seconds)
        radius_m = math.hypot(*scenario.place(seconds).ecef_m)
        return cn0_dbhz + antenna.gain_db(path.elevation, path.range_m, radius_m)
