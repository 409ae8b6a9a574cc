"""From what a user asks for to each system's scenario."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.formats.logs.waypoints import Waypoints
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.navigation.geodesy import Place, checked_place
from gnss_icd.navigation.prn_lists import Prns, is_unnamed
from gnss_icd.navigation.systems import system_of
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.registry import SYSTEMS
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.altered import AlteredConstellation, after_leap
from gnss_icd.simulation.orbits.constellation import Service
from gnss_icd.simulation.orbits.orbit_sources import check_prns, load_sky
from gnss_icd.simulation.scenario.effects import Effects
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.simulation.scenario.scenario_file import ScenarioFile
from gnss_icd.simulation.scenario.steering import Steering
from gnss_icd.simulation.scenario.trajectory import Trajectory


@dataclass(frozen=True)
class Setup:
    """The names are those of a scenario file."""

    position: Sequence[float]
    trajectory: Pathname | Waypoints | None
    start: str | None
    duration: float
    nav: NavigationPaths | None
    prns: Prns
    cn0: float
    noise: bool
    seed: int
    iono: bool
    tropo: bool
    l2p_data: bool
    speed: float = 0
    smoothing: float | None = None
    effects: Effects = field(default_factory=Effects)

    def overlaid(self, scenario: ScenarioFile) -> "Setup":
        names = {each.name for each in dataclasses.fields(self)}
        settings = {name: value for name, value in scenario.settings.items() if name in names}
        if "position" in settings:
            settings = {"trajectory": None, "speed": 0, "smoothing": None} | settings
        return dataclasses.replace(self, **settings, effects=scenario.effects)

    @cached_property
    def _antenna(self) -> Place | Trajectory:
        if path := self.trajectory:
            points = path if isinstance(path, Waypoints) else read_trajectory(path, not self.speed)
            return Trajectory(points, self.speed, self.smoothing)
        if self.speed or self.smoothing:
            raise InputError("a speed and a smoothing are for a trajectory, and there is none")
        return checked_place(self.position, 0.0)

    @property
    def duration_s(self) -> float:
        """Zero is for ever."""
        if isinstance(path := self._antenna, Place):
            return self.duration
        if self.duration > path.limit_s:
            raise InputError(
                f"{path.name} ends after {path.end_s:g} s, so it cannot give {self.duration:g} s"
            )
        return self.duration or path.end_s

    def _place(self, seconds: float) -> Place:
        path = self._antenna
        return path if isinstance(path, Place) else path.place(min(seconds, path.end_s))

    def scenarios(self, prns: Mapping[Signal, Sequence[int]]) -> dict[str, Scenario]:
        """By system."""
        wanted: dict[str, set[int]] = {}
        for signal, numbers in prns.items():
            for prn in numbers:
                wanted.setdefault(system_of(signal.system, prn).name, set()).add(prn)
        unasked = [name for name in wanted if SYSTEMS[name].guest_of and is_unnamed(self.prns)]
        served = filter(None, (SYSTEMS[name].augments for name in wanted))
        systems = [*dict.fromkeys([*wanted, *served])]
        constellations, start, ionosphere = load_sky(self.nav, systems, self.start, unasked)
        wanted = {name: own for name, own in wanted.items() if name in constellations}
        start = after_leap(start, self.start, self.effects.leap_second)
        first = GpsTime.from_seconds(start)
        if not any(own & set(constellations[system].prns) for system, own in wanted.items()):
            check_prns(constellations[next(iter(wanted))], sorted(set().union(*wanted.values())))
        oscillator = dataclasses.replace(self.effects.oscillator, seed=self.seed)
        errors = self.effects.broadcast_errors
        errors = errors and dataclasses.replace(errors, seed=self.seed)
        effects = dataclasses.replace(self.effects, oscillator=oscillator, broadcast_errors=errors)
        scenarios, steering = {}, Steering()
        alteration = first, effects, self.l2p_data, ionosphere, self._place
        for name in wanted:
            if name not in unasked:
                constellations[name].check_span(first, first + self.duration_s)
            altered = AlteredConstellation(constellations[name], *alteration)
            scenarios[name] = Scenario(
                altered, start, self._antenna, self.iono, self.tropo, effects, steering
            )
            if other := SYSTEMS[name].augments:
                watched = AlteredConstellation(constellations[other], *alteration)
                altered.service = Service(watched, scenarios[name].place(0), errors, self.iono)
        return scenarios
