# SPDX-License-Identifier: GPL-3.0-or-later
"""Where and when the simulated receiver is, and what is in its sky."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.true_orbits import TrueOrbits
from gnss_icd.navigation.geodesy import Place
from gnss_icd.simulation.scenario.effects import Effects
from gnss_icd.simulation.scenario.steering import Steering
from gnss_icd.simulation.scenario.trajectory import Trajectory

DEFAULT_CN0_DBHZ = 45.0


@dataclass(frozen=True)
class Scenario:
    """One system's scenario. The others in the same sky differ only in their constellation."""

    constellation: Constellation
    start: Fraction
    """The GPS time of the first sample, in seconds since the epoch."""
    antenna: Place | Trajectory
    ionosphere: bool = True
    troposphere: bool = True
    effects: Effects = field(default_factory=Effects)
    steering: Steering = field(default_factory=Steering)
    """From its first command on, it overrules the antenna."""
    true_orbits: TrueOrbits | None = None
    """With them, the world also has the tides and the paths that precise corrections presume."""

    @property
    def is_moving(self) -> bool:
        return isinstance(self.antenna, Trajectory) or self.steering.is_expected

    def place(self, seconds: float) -> Place:
        """`seconds` into the output, which the receiver's oscillator counts."""
        if self.steering.is_active:
            return self.steering.place(seconds)
        if isinstance(self.antenna, Place):
            return self.antenna
        return self.antenna.place(seconds - self.effects.oscillator.bias_s(seconds))

    def velocity_mps(self, seconds: float) -> Vector:
        if self.steering.is_active:
            return self.steering.velocity_mps(seconds)
        if isinstance(self.antenna, Place):
            return np.zeros(3)
        return self.antenna.velocity_mps(seconds - self.effects.oscillator.bias_s(seconds))

    def motion(self, seconds: Vector) -> tuple[Vector, Vector]:
        """The positions and the velocities at many times."""
        if self.steering.is_active:
            states = [
                (self.place(e).ecef_m, self.velocity_mps(e)) for e in map(float, seconds.flat)
            ]
            both = np.reshape(states, (*seconds.shape, 2, 3))
            return both[..., 0, :], both[..., 1, :]
        if isinstance(self.antenna, Place):
            return np.tile(self.antenna.ecef_m, (*seconds.shape, 1)), np.zeros((*seconds.shape, 3))
        return self.antenna.motion(seconds - self.effects.oscillator.biases_s(seconds))

    def steer(self, seconds: float) -> None:
        """Applies the steering commands that are due."""
        if self.steering.is_expected:
            self.steering.advance(seconds, self.place(seconds).ecef_m, self.velocity_mps(seconds))
