# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user may set of the solver."""

from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.options import Settings, option

DEFAULT_MASK_DEG = 5.0


@dataclass(frozen=True, kw_only=True)
class SolverSettings(Settings):
    ionosphere: bool = option(
        True, "Ionosphere", "correct the delay in the ionosphere", flag="iono"
    )
    troposphere: bool = option(
        True, "Troposphere", "correct the delay in the troposphere", flag="tropo"
    )
    allow_unhealthy: bool = option(
        False, "Allow unhealthy", "use unhealthy and marginal satellites"
    )
    allow_pre_operational: bool = option(
        False,
        "Allow pre-operational",
        "use real GPS L5, which is flagged as such, but no faulty satellite",
    )
    mask_deg: float = option(
        DEFAULT_MASK_DEG,
        "Elevation mask",
        "leave out the satellites below this elevation",
        span=(0, 90),
    )


@dataclass(frozen=True, kw_only=True)
class PvtSettings(SolverSettings):
    """Of a solver that takes one epoch after another."""

    solver: str = option(
        "kalman",
        "Solver",
        "a robust filter, that filter for an antenna at rest, or each epoch by itself",
        choices=("kalman", "static", "least-squares"),
    )
    base: Pathname | None = option(
        None,
        "Base",
        "for RTK: a base's observations or RTCM 3 in a file, or at tcp://HOST:PORT or "
        "ntrip://HOST:PORT/MOUNT",
        kind="input",
    )
    base_position: Sequence[float] | None = option(
        None, "Base position", "of the base's antenna, if not the one that it gives", kind="place"
    )
    products: NavigationPaths | None = option(
        None,
        "Precise products",
        "for PPP: SP3 orbits, RINEX clocks, SINEX biases or ANTEX",
        kind="inputs",
    )
    has: bool = option(
        False, "HAS", "PPP with Galileo's corrections in the input; a receiver of E6 needs no flag"
    )
    osnma: NavigationPaths | None = option(
        None,
        "OSNMA keys",
        "authenticate Galileo's E1 with this Merkle tree or public key, in the service's XML",
        kind="inputs",
    )
    authenticated_only: bool = option(
        False, "Authenticated only", "use no orbit, clock or model that OSNMA has not proved"
    )
    trusted_start: str | None = option(
        None,
        "Trusted start time",
        "the first sample's time by a clock that is good to a minute, to detect a replay",
        kind="time",
    )
    time_check: bool = option(
        True, "Time check", "take a signal that is behind that clock or the host's for a replay"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.products or self.has) and self.solver == "least-squares":
            raise InputError("PPP needs the filter, and least-squares solves each epoch by itself")
