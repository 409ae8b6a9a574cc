"""Chooses the best of the known models for each line of sight."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.ionosphere import TYPICAL, Klobuchar, share_above
from gnss_icd.navigation.ionosphere_grid import IonosphereGrid
from gnss_icd.signals.carriers import L1_HZ

# The share of a model's delay that is taken to be wrong: alike on all satellites, and on each by
# itself. Together they leave the half that IS-GPS-200D (20.3.3.5.2.5) does not promise to remove.
_BROADCAST_DOUBT = (0.4, 0.3)
_TYPICAL_DOUBT = (1.5, 0.6)


class IonosphereDelay(NamedTuple):
    """On L1."""

    model: str
    delay_m: float = 0.0
    common_sigma_m: float = 0.0
    own_sigma_m: float = 0.0


@dataclass(frozen=True)
class Atmosphere:
    ionosphere: bool = True
    troposphere: bool = True
    models: Mapping[str, Klobuchar] = field(default_factory=dict)
    """By the system that sent them."""
    grid: IonosphereGrid | None = None

    def ionosphere_delay(
        self, system: str, place: Place, azimuth: float, elevation: float, tow: float
    ) -> IonosphereDelay:
        """A satellite's own system is asked first, and of NavIC its grid."""
        if not self.ionosphere:
            return IonosphereDelay("off")
        share = share_above(place.height_m)
        for sender in ("navic", "gps") if system == "navic" else ("gps", "navic"):
            grid = self.grid if sender == "navic" else None
            if grid and (found := grid.delay_m(place, azimuth, elevation, L1_HZ)):
                return IonosphereDelay("grid", share * found[0], (1 - share) * found[0], found[1])
            if (model := self.models.get(sender)) and model.covers(place):
                name, doubt = "broadcast", _BROADCAST_DOUBT
                break
        else:
            name, model, doubt = "typical", TYPICAL, _TYPICAL_DOUBT
        delay_m = model.delay_m(place, azimuth, elevation, tow, L1_HZ)
        return IonosphereDelay(name, share * delay_m, doubt[0] * delay_m, doubt[1] * delay_m)
