# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the best of the known models for each line of sight."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gnss_icd.navigation.delays.ionosphere import TYPICAL, IonosphereModel, share_above
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.carriers import L1_HZ

# How a model's error divides into a part common to all satellites and an independent part.
_RESIDUAL_PARTS = (0.8, 0.6)
# The common and the independent error of the default coefficients, as fractions of their delay.
_TYPICAL_SIGMA_SHARES = (1.5, 0.6)


class IonosphereDelay(NamedTuple):
    """On L1."""

    model: str
    delay_m: float = 0.0
    common_sigma_m: float = 0.0
    own_sigma_m: float = 0.0
    sender: str = ""
    """The system whose model it is. Two systems' models err independently."""


@SYSTEMS.cached
def _senders(system: str) -> list[str]:
    return [system, *(each.host for each in SYSTEMS.values())]


@dataclass(frozen=True)
class Atmosphere:
    ionosphere: bool = True
    troposphere: bool = True
    models: Mapping[str, IonosphereModel] = field(default_factory=dict)
    """By the system that sent them."""
    grids: Mapping[str, IonosphereGrid] = field(default_factory=dict)
    measured: IonosphereGrid | None = None
    """An augmentation system's grid, which serves all satellites."""

    def ionosphere_delay(
        self, system: str, place: Place, azimuth: float, elevation: float, time: GpsTime
    ) -> IonosphereDelay:
        """The satellite's own system is preferred to the others, and a grid to a model."""
        if not self.ionosphere:
            return IonosphereDelay("off")
        share = share_above(place.height_m)
        for sender in _senders(system):
            for grid in (self.measured if sender == system else None, self.grids.get(sender)):
                if grid and (found := grid.delay_m(place, azimuth, elevation, L1_HZ)):
                    delay_m, sigma_m = found
                    return IonosphereDelay("grid", share * delay_m, (1 - share) * delay_m, sigma_m)
            if (model := self.models.get(sender)) and model.covers(place):
                name, (common, own), left = "broadcast", _RESIDUAL_PARTS, model.residual_share
                break
        else:
            name, (common, own), left = "typical", _TYPICAL_SIGMA_SHARES, 1.0
            model, sender = TYPICAL, ""
        delay_m = model.delay_m(place, azimuth, elevation, time, L1_HZ)
        return IonosphereDelay(
            name, share * delay_m, left * common * delay_m, left * own * delay_m, sender
        )
