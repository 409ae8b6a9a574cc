# SPDX-License-Identifier: GPL-3.0-or-later
"""What GPS's messages leave unsaid, and differs between the systems that send them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gnss_icd.navigation.systems import system_of
from gnss_icd.systems.description import System


@dataclass(frozen=True)
class NominalOrbit:
    """Full and midi almanacs count from `e_ref` and `i_ref`. Reduced ones assume the rest."""

    e_ref: float
    i_ref: float
    e: float
    i0: float
    omega: float
    omega_dot: float


@dataclass(frozen=True, kw_only=True, eq=False)
class GpsLikeSystem(System):
    ism_id: int
    first_ism_prn: int
    a_ref_m: int
    data_set_s: int
    """For how long a data set is sent."""
    fit_interval_s: Mapping[str, int]
    """In normal operations, by message."""
    orbits: Mapping[range, NominalOrbit]
    long_fit_hours: Mapping[int, set[int]] = field(default_factory=dict)
    """The IODCs that stand for each longer fit interval in LNAV."""
    rinex_fit_is_flag: bool = False
    """Whether RINEX has LNAV's flag in place of the hours."""
    lnav_data_id: int = 1
    lnav_health_masks: Mapping[str, int] = field(default_factory=dict)
    """The bits that concern each signal, where not all do."""
    lnav_choice_bits: int = 0
    """Those that only say which of two signals a satellite does not send."""

    def nominal_orbit(self, prn: int) -> NominalOrbit | None:
        return next((orbit for prns, orbit in self.orbits.items() if prn in prns), None)


def parameters_of(prn: int) -> GpsLikeSystem:
    system = system_of("gps", prn)
    assert isinstance(system, GpsLikeSystem)
    return system


def lnav_prn_offset(sender: int) -> int:
    """What a sender's pages add to an SV ID. PRN 33-63 tell of each other (IS-GPS-200N, 40.3)."""
    return parameters_of(sender).prn_offset + 32 * (33 <= sender <= 63)
