"""Where and when the simulated receiver is, and what is in its sky."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import parse_time
from gnss_icd.simulation.built_in import BuiltInConstellation
from gnss_icd.simulation.built_in_navic import BuiltInNavic
from gnss_icd.simulation.constellation import Constellation
from gnss_icd.simulation.effects import Effects
from gnss_icd.simulation.from_almanac import AlmanacConstellation
from gnss_icd.simulation.recorded import RecordedConstellation
from gnss_icd.simulation.trajectory import Trajectory

DEFAULT_POSITION = (48.1372, 11.5756, 520.0)
DEFAULT_CN0_DBHZ = 45.0


@dataclass(frozen=True)
class Scenario:
    """Of one system. The others in the same sky differ only in their constellation."""

    constellation: Constellation
    start: Fraction
    """The GPS time of the first sample, in seconds since the epoch."""
    antenna: Place | Trajectory
    ionosphere: bool = True
    troposphere: bool = True
    effects: Effects = field(default_factory=Effects)

    @property
    def is_moving(self) -> bool:
        return isinstance(self.antenna, Trajectory)

    def place(self, seconds: float) -> Place:
        """`seconds` into the output, which the receiver's oscillator counts."""
        if isinstance(self.antenna, Place):
            return self.antenna
        return self.antenna.place(seconds - self.effects.oscillator.bias_s(seconds))

    def velocity_mps(self, seconds: float) -> Vector:
        if isinstance(self.antenna, Place):
            return np.zeros(3)
        return self.antenna.velocity_mps(seconds - self.effects.oscillator.bias_s(seconds))


def load_constellation(
    nav: Pathname | None, system: str = "gps", date: str | None = None
) -> Constellation:
    """The `date` resolves an almanac's week."""
    if system == "navic":
        return BuiltInNavic()
    if not nav:
        return BuiltInConstellation()
    if (file := read_navigation(nav)).almanacs:
        return AlmanacConstellation(file.name, file.almanacs_near(date))
    return RecordedConstellation(file)


def start_time(constellation: Constellation, start: str | None) -> Fraction:
    return parse_time(start) if start else Fraction(constellation.default_start)


def check_prns(constellation: Constellation, prns: Sequence[int]) -> None:
    """Raises if there is an orbit for none of them. A real constellation may lack some."""
    if not set(prns) & set(constellation.prns):
        raise InputError(
            f"there is no orbit for PRN {', '.join(map(str, prns))}; "
            f"the constellation has PRN {', '.join(map(str, constellation.prns))}"
        )
