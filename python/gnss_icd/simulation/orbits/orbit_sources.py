# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses each system's constellation: a navigation file's, or the built-in one."""

import logging
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.formats.rinex.nav_reader import NavigationPaths, read_navigation
from gnss_icd.messages.broadcast.constellation import IONOSPHERE, Constellation
from gnss_icd.messages.broadcast.ionosphere import true_ionosphere
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.systems import SYSTEMS, reference_system
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.registry import Registry
from gnss_icd.simulation.orbits.recorded import RecordedConstellation

_log = logging.getLogger(__name__)

ConstellationSource = Callable[[NavigationFile | None, str | None], Constellation]
CONSTELLATIONS = Registry[ConstellationSource]("system")


def load_constellation(
    nav: NavigationPaths | None, system: str, date: str | None = None
) -> Constellation:
    """The `date` resolves an almanac's week."""
    file = read_navigation(nav, [SYSTEMS[system].host], date) if nav else None
    return CONSTELLATIONS[system](file, date)


def recorded_or_built_in(
    system: str, recorded: type[RecordedConstellation], built_in: type[Constellation]
) -> ConstellationSource:
    """A system's `constellation`, which flies the user's file if that has any of its records."""

    def choose(file: NavigationFile | None, date: str | None) -> Constellation:
        if file and recorded.sets_in(file, system):
            return recorded(file, system)
        return _built_in_instead(file, system, built_in()) if file else built_in()

    return choose


class LoadedSky(NamedTuple):
    constellations: dict[str, Constellation]
    start: Fraction
    ionosphere: Klobuchar


def load_sky(
    nav: NavigationPaths | None,
    systems: Sequence[str],
    start: str | None,
    unasked: Collection[str],
) -> LoadedSky:
    """An `unasked` system is left out if the file has no orbits for it."""
    hosts = {reference_system().name, *(SYSTEMS[name].host for name in systems)}
    file = read_navigation(nav, hosts, start) if nav else None
    if file:
        filed = {each.ephemeris.system for each in file.data_sets}
        systems = [name for name in systems if name in filed or name not in unasked]
    constellations = {name: CONSTELLATIONS[name](file, start) for name in systems}
    # The file's reference system sets the default start even if this band holds none of its
    # signals, so that all the bands of a scenario begin together.
    usual = reference_system().name
    leader = next((name for name in systems if SYSTEMS[name].host == usual), usual)
    if file and not file.almanacs and leader not in systems:
        leader = next((name for name in SYSTEMS if name in filed), usual)
    leading = constellations.get(leader) or CONSTELLATIONS[leader](file, start)
    seconds = start_time(leading, start)
    time = GpsTime.from_seconds(seconds)
    if file and _has_orbits(leading, time):
        for name, each in list(constellations.items()):
            if not isinstance(each, RecordedConstellation) or _has_orbits(each, time):
                continue
            if name in unasked:
                del constellations[name]
            else:
                built_in = CONSTELLATIONS[name](None, start)
                constellations[name] = _built_in_instead(file, name, built_in)
    model = file.ionosphere_at(time, usual) if file else None
    if file and file.data_sets and not model:
        text = "%s has no ionosphere model of %s; using the built-in one"
        _log.warning(text, file.name, reference_system().title)
    return LoadedSky(constellations, seconds, true_ionosphere(model or IONOSPHERE))


def _has_orbits(constellation: Constellation, time: GpsTime) -> bool:
    return any(constellation.data_set(prn, time) for prn in constellation.prns)


def _built_in_instead(file: NavigationFile, system: str, built_in: Constellation) -> Constellation:
    text = "%s has no records of %s that can be flown; its orbits are the built-in ones"
    _log.warning(text, file.name, system)
    return built_in


def start_time(constellation: Constellation, start: str | None) -> Fraction:
    return parse_time(start) if start else Fraction(constellation.default_start)


def check_prns(constellation: Constellation, prns: Sequence[int]) -> None:
    """Raises if there is an orbit for none of them. A real constellation may lack some."""
    if not set(prns) & set(constellation.prns):
        raise InputError(
            f"there is no orbit for PRN {', '.join(map(str, prns))}; "
            f"the constellation has PRN {', '.join(map(str, constellation.prns))}"
        )
