"""Where and when the simulated receiver is, and what is in its sky."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import parse_time
from gnss_icd.simulation.built_in import BuiltInConstellation
from gnss_icd.simulation.built_in_navic import BuiltInNavic
from gnss_icd.simulation.constellation import Constellation
from gnss_icd.simulation.recorded import RecordedConstellation

DEFAULT_POSITION = (48.1372, 11.5756, 520.0)

_HEIGHTS_M = (-1e3, 2e6)


@dataclass(frozen=True)
class Scenario:
    """Of one system. The others in the same sky differ only in their constellation."""

    constellation: Constellation
    start: Fraction
    """The GPS time of the first sample, in seconds since the epoch."""
    place: Place
    ionosphere: bool = True
    troposphere: bool = True
    l2p_data: bool = True


def load_constellation(nav: Pathname | None, system: str = "gps") -> Constellation:
    if system == "navic":
        return BuiltInNavic()
    return RecordedConstellation(read_navigation(nav)) if nav else BuiltInConstellation()


def start_time(constellation: Constellation, start: str | None) -> Fraction:
    return parse_time(start) if start else Fraction(constellation.default_start)


def checked_place(position: Sequence[float]) -> Place:
    try:
        lat_deg, lon_deg, height_m = (float(value) for value in position)
    except (TypeError, ValueError):
        raise InputError(
            f"a position is latitude, longitude and height, such as 48.1,11.6,520, not {position!r}"
        ) from None
    if not (abs(lat_deg) <= 90 and -180 <= lon_deg <= 360):
        raise InputError(
            f"there is no place at latitude {lat_deg:g}, longitude {lon_deg:g}; "
            "give degrees, latitude first"
        )
    if not _HEIGHTS_M[0] <= height_m <= _HEIGHTS_M[1]:
        raise InputError(
            f"the height must be {_HEIGHTS_M[0]:.0f} to {_HEIGHTS_M[1]:.0f} m, not {height_m:g}"
        )
    return Place(lat_deg, math.remainder(lon_deg, 360), height_m)


def check_prns(constellation: Constellation, prns: Sequence[int]) -> None:
    """Raises if there is an orbit for none of them. A real constellation may lack some."""
    if not set(prns) & set(constellation.prns):
        raise InputError(
            f"there is no orbit for PRN {', '.join(map(str, prns))}; "
            f"the constellation has PRN {', '.join(map(str, constellation.prns))}"
        )
