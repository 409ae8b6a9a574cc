"""Chooses each system's constellation: a navigation file's, or the built-in one."""

import logging
from collections.abc import Iterable, Sequence
from fractions import Fraction

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.navigation.gps_time import parse_time
from gnss_icd.navigation.systems import GPS, SYSTEMS
from gnss_icd.simulation.built_in import BuiltInConstellation
from gnss_icd.simulation.built_in_navic import BuiltInNavic
from gnss_icd.simulation.built_in_qzss import BuiltInQzss
from gnss_icd.simulation.constellation import Constellation
from gnss_icd.simulation.from_almanac import AlmanacConstellation
from gnss_icd.simulation.recorded import RecordedConstellation

_log = logging.getLogger(__name__)

_BUILT_IN: dict[str, type[Constellation]] = {
    "gps": BuiltInConstellation,
    "qzss": BuiltInQzss,
    "navic": BuiltInNavic,
}


def load_constellations(
    nav: Pathname | None, systems: Iterable[str], date: str | None = None
) -> dict[str, Constellation]:
    """The `date` resolves an almanac's week."""
    file = read_navigation(nav) if nav else None
    return {system: _constellation(file, system, date) for system in dict.fromkeys(systems)}


def load_constellation(
    nav: Pathname | None, system: str = "gps", date: str | None = None
) -> Constellation:
    return load_constellations(nav, [system], date)[system]


def _constellation(file: NavigationFile | None, system: str, date: str | None) -> Constellation:
    if file is None:
        return _BUILT_IN[system]()
    if file.almanacs and system == GPS.name:
        return AlmanacConstellation(file.name, file.almanacs_near(date))
    if file.lnav_sets(system) or system == GPS.name:
        return RecordedConstellation(file, SYSTEMS[system])
    _log.warning(
        "%s has no LNAV records of %s; its orbits are the built-in ones", file.name, system
    )
    return _BUILT_IN[system]()


def start_time(constellation: Constellation, start: str | None) -> Fraction:
    return parse_time(start) if start else Fraction(constellation.default_start)


def check_prns(constellation: Constellation, prns: Sequence[int]) -> None:
    """Raises if there is an orbit for none of them. A real constellation may lack some."""
    if not set(prns) & set(constellation.prns):
        raise InputError(
            f"there is no orbit for PRN {', '.join(map(str, prns))}; "
            f"the constellation has PRN {', '.join(map(str, constellation.prns))}"
        )
