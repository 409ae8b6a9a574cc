"""Chooses each system's constellation: a navigation file's, or the built-in one."""

import logging
from collections.abc import Iterable, Sequence
from fractions import Fraction

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.time.gps_time import parse_time
from gnss_icd.registry import SYSTEMS
from gnss_icd.simulation.orbits.constellation import Constellation

_log = logging.getLogger(__name__)


def load_constellations(
    nav: Pathname | None, systems: Iterable[str], date: str | None = None
) -> dict[str, Constellation]:
    """The `date` resolves an almanac's week."""
    file = read_navigation(nav) if nav else None
    return {system: SYSTEMS[system].constellation(file, date) for system in dict.fromkeys(systems)}


def load_constellation(nav: Pathname | None, system: str, date: str | None = None) -> Constellation:
    return load_constellations(nav, [system], date)[system]


def warn_of_built_in(file: NavigationFile | None, system: str) -> None:
    """For a system that cannot take its orbits from the user's file."""
    if file:
        text = "%s has no records of %s that can be flown; its orbits are the built-in ones"
        _log.warning(text, file.name, system)


def start_time(constellation: Constellation, start: str | None) -> Fraction:
    return parse_time(start) if start else Fraction(constellation.default_start)


def check_prns(constellation: Constellation, prns: Sequence[int]) -> None:
    """Raises if there is an orbit for none of them. A real constellation may lack some."""
    if not set(prns) & set(constellation.prns):
        raise InputError(
            f"there is no orbit for PRN {', '.join(map(str, prns))}; "
            f"the constellation has PRN {', '.join(map(str, constellation.prns))}"
        )
