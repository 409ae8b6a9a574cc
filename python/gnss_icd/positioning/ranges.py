"""What the solver takes, and how it says no."""

from dataclasses import dataclass

from gnss_icd.navigation.accuracy import Accuracy
from gnss_icd.navigation.ephemeris import Ephemeris

ENOUGH_FOR_A_FIX = 4

Satellite = tuple[str, int]
"""Its system and PRN."""


class NoSolutionError(Exception):
    """The ranges give no position that can be trusted; the message says why."""


@dataclass(frozen=True)
class Range:
    signal: str
    ephemeris: Ephemeris
    carrier_hz: float
    pseudorange_m: float
    sigma_m: float
    """Of the tracking noise alone."""
    doppler_hz: float | None
    group_delay_s: float
    cn0_dbhz: float = 45.0
    noise_memory_s: float = 1.0
    """For how long the noise stays alike, which smoothing lengthens."""
    delay_doubt_m: float = 0.0
    """What a group delay that has not been received may amount to."""
    accuracy: Accuracy | None = None
    """Of differential corrections, in place of the ephemeris's own."""
    fading: tuple[Ephemeris, float] | None = None
    """The data set before, and the share that it still has."""

    @property
    def satellite(self) -> Satellite:
        return self.ephemeris.system, self.ephemeris.prn

    @property
    def clock(self) -> tuple[str, float]:
        """Each system has its own time, and each band its own delay. GPS L1 sorts first."""
        return self.ephemeris.time_system, -self.carrier_hz
