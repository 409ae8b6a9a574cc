# SPDX-License-Identifier: GPL-3.0-or-later
"""From what a user asks for to each system's scenario."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.key_files import write_test_keys
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.formats.logs.waypoints import Waypoints
from gnss_icd.formats.products.reader import read_orbit_products
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.broadcast.constellation import DEFAULT_START, Service
from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.messages.broadcast.true_orbits import TrueOrbits
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place, checked_place
from gnss_icd.navigation.prn_lists import Prns, is_unnamed, share_prns
from gnss_icd.navigation.systems import SYSTEMS, system_of
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.options import Settings, option, options_of
from gnss_icd.scoring.limits import Limits
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.altered import AlteredConstellation, after_leap
from gnss_icd.simulation.orbits.orbit_sources import check_prns, load_sky
from gnss_icd.simulation.scenario.effects import Effects
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, Scenario
from gnss_icd.simulation.scenario.steering import Steering
from gnss_icd.simulation.scenario.trajectory import FASTEST_MPS, Trajectory


@dataclass(frozen=True, kw_only=True)
class Restart:
    """In a batch: before the scenario, the receiver ran under an open sky and was switched off."""

    ran_s: float = option(60.0, span=(1, 1e5))
    off_s: float = option(span=(0, 1e9))


@dataclass(frozen=True)
class ScenarioFile:
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The settings that the file gives, by the names of the flags of `simulate`."""
    effects: Effects = field(default_factory=Effects)
    limits: Limits | None = None
    restart: Restart | None = None

    @property
    def files(self) -> list[str]:
        """Those of the orbits, the trajectory and the buildings."""
        given = [self.settings.get(each) for each in ("nav", "products")]
        named = [e for own in given for e in (own if isinstance(own, list) else [own])]
        named.append(self.settings.get("trajectory"))
        named += [self.effects.buildings.file] if self.effects.buildings else []
        return [each for each in named if isinstance(each, str)]


@dataclass(frozen=True, kw_only=True)
class Setup(Settings):
    position: Sequence[float] = option(
        DEFAULT_POSITION,
        "Position",
        "degrees, and metres above the ellipsoid",
        kind="place",
        is_prominent=True,
    )
    duration_s: float = option(
        0, "Duration", "by default, that of the trajectory", span=(1e-9, 1e12), is_prominent=True
    )
    cn0_dbhz: float | None = option(
        DEFAULT_CN0_DBHZ, "C/N0", "each satellite's C/N0", span=(0, 120), is_prominent=True
    )
    start: str | None = option(
        None,
        "Start time",
        "now, or ISO 8601: GPS time unless it ends in Z; "
        f"by default {DEFAULT_START}, or from the orbits",
        kind="time",
    )
    nav: NavigationPaths | None = option(
        None,
        "Navigation file",
        "real orbits in place of the built-in ones: RINEX, a u-blox or SBF log or an almanac",
        kind="inputs",
    )
    products: NavigationPaths | None = option(
        None,
        "True orbits",
        "SP3 orbits and RINEX clocks that the satellites fly, while they send those of nav",
        kind="inputs",
    )
    prns: Prns = option(None, "PRNs", "such as 1-32,193 or G05,J01; by default the system's own")
    trajectory: Pathname | Waypoints | None = option(
        None,
        "Trajectory file",
        "GPX, KML, NMEA GGA, or rows of t,x,y,z or t,lat,lon,height",
        kind="input",
    )
    speed_mps: float = option(
        0,
        "Speed",
        "drive the trajectory at this speed, whatever its times",
        span=(1e-3, FASTEST_MPS),
    )
    smoothing_m: float | None = option(
        None,
        "Smoothing",
        "the noise of the trajectory's points, or 0; by default estimated",
        span=(0, 1e3),
    )
    seed: int = option(0, "Seed", "the seed of the noise", span=(0, 2**64 - 1))
    ionosphere: bool = option(True, "Ionosphere", "add the delay in the ionosphere", flag="iono")
    troposphere: bool = option(
        True, "Troposphere", "add the delay in the troposphere", flag="tropo"
    )
    l2p_data: bool = option(True, "Data on L2 P", "send LNAV on gps-l2p")
    osnma: Pathname | None = option(
        None,
        "OSNMA test keys",
        "sign Galileo's E1 with test keys, and write their Merkle tree and public key to this file",
        kind="output",
    )
    truth_interval_s: float = option(
        1.0, "Truth interval", "between the records of the truth", span=(0.001, 3600)
    )
    effects: Effects = field(default_factory=Effects)

    def overlaid(self, scenario: ScenarioFile) -> "Setup":
        given = scenario.settings
        changes = {e.name: given[e.key] for e in options_of(Setup) if e.key in given}
        if "position" in changes:
            changes = {"trajectory": None, "speed_mps": 0, "smoothing_m": None} | changes
        if not given.get("noise", self.cn0_dbhz is not None):
            changes["cn0_dbhz"] = None
        elif self.cn0_dbhz is None:
            changes.setdefault("cn0_dbhz", DEFAULT_CN0_DBHZ)
        return dataclasses.replace(self, **changes, effects=scenario.effects)

    @cached_property
    def _antenna(self) -> Place | Trajectory:
        if path := self.trajectory:
            points = (
                path if isinstance(path, Waypoints) else read_trajectory(path, not self.speed_mps)
            )
            return Trajectory(points, self.speed_mps, self.smoothing_m)
        if self.speed_mps or self.smoothing_m:
            raise InputError("a speed and a smoothing are for a trajectory, and there is none")
        return checked_place(self.position, 0.0)

    @property
    def length_s(self) -> float:
        """Zero is for ever."""
        if isinstance(path := self._antenna, Place):
            return self.duration_s
        if self.duration_s > path.limit_s:
            raise InputError(
                f"{path.name} ends after {path.end_s:g} s, so it cannot give {self.duration_s:g} s"
            )
        return self.duration_s or path.end_s

    def _place(self, seconds: float) -> Place:
        path = self._antenna
        return path if isinstance(path, Place) else path.place(min(seconds, path.end_s))

    def sky(
        self, signals: Sequence[Signal]
    ) -> tuple[dict[str, Scenario], Mapping[Signal, Sequence[int]]]:
        """Each system's scenario, and the PRNs that send each signal."""
        numbers = share_prns(signals, self.prns)
        scenarios = self.scenarios(numbers)
        time = GpsTime.from_seconds(next(iter(scenarios.values())).start)

        def is_sent(signal: Signal, prn: int) -> bool:
            own = scenarios.get(system_of(signal.system, prn).name)
            return own is not None and own.constellation.sends(signal, prn, time)

        if is_unnamed(self.prns):
            numbers = {
                e: tuple(prn for prn in own if is_sent(e, prn)) for e, own in numbers.items()
            }
        return scenarios, numbers

    def scenarios(self, prns: Mapping[Signal, Sequence[int]]) -> dict[str, Scenario]:
        """By system."""
        wanted: dict[str, set[int]] = {}
        for signal, numbers in prns.items():
            for prn in numbers:
                wanted.setdefault(system_of(signal.system, prn).name, set()).add(prn)
        unasked = [name for name in wanted if SYSTEMS[name].guest_of and is_unnamed(self.prns)]
        served = [*filter(None, (SYSTEMS[name].augments for name in wanted))]
        if any(MESSAGES[each.message].combiner for each in prns):
            known = {*wanted, *served}
            served += (more := [n for n, e in SYSTEMS.items() if e.is_corrected and n not in known])
            unasked += more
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
        orbits = self._true_orbits(first, errors)
        altered = {name: AlteredConstellation(e, *alteration) for name, e in constellations.items()}
        for name in wanted:
            if name not in unasked:
                constellations[name].check_span(first, first + self.length_s)
            world = self._antenna, self.ionosphere, self.troposphere, effects, steering, orbits
            scenarios[name] = Scenario(altered[name], start, *world)
            place = scenarios[name].place(0)
            altered[name].service = Service(
                altered,
                place,
                errors,
                self.ionosphere,
                orbits,
                first,
                self.seed if self.osnma else None,
            )
        if self.osnma:
            schemes = (MESSAGES[each.message].authentication for each in prns)
            if not (scheme := next(filter(None, schemes), None)):
                raise InputError("OSNMA is part of Galileo's E1, which is not among the signals")
            write_test_keys(self.osnma, scheme.test_keys(self.seed))
        return scenarios

    def _true_orbits(self, first: GpsTime, errors: BroadcastErrors | None) -> TrueOrbits | None:
        if not self.products:
            return TrueOrbits(errors, None) if errors else None
        if not self.nav or errors:
            raise InputError("true orbits need the real ones of a nav, and no broadcast errors")
        products = read_orbit_products(self.products)
        if gap := products.gap_at(first) or products.gap_at(first + self.length_s):
            raise InputError(gap)
        return TrueOrbits(None, products)
