"""One description for each constellation: what its satellites' messages leave unsaid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from gnss_icd.messages.items import SEMICIRCLE
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ

_HOUR_S = 3600


@dataclass(frozen=True)
class NominalOrbit:
    """Full and midi almanacs count from `e_ref` and `i_ref`. Reduced ones assume the rest."""

    e_ref: float
    i_ref: float
    e: float
    i0: float
    omega: float
    omega_dot: float


@dataclass(frozen=True, kw_only=True)
class System:
    name: str
    host: str
    """The system whose signals, list of PRNs and time it uses."""
    prns: range
    letter: str
    """RINEX's."""
    ism_id: int
    first_ism_prn: int
    a_ref_m: int
    data_set_s: int
    """For how long a data set is sent."""
    fit_interval_s: Mapping[str, int] = field(default_factory=dict)
    """In normal operations, by message."""
    long_fit_hours: Mapping[int, set[int]] = field(default_factory=dict)
    """The IODCs that stand for each longer one in LNAV."""
    lnav_data_id: int = 1
    lnav_health_masks: Mapping[float, int] = field(default_factory=dict)
    """The bits that concern each carrier, where not all do."""
    orbits: Mapping[range, NominalOrbit] = field(default_factory=dict)

    @property
    def prn_offset(self) -> int:
        """What is taken off a PRN where satellites are numbered from 1."""
        return self.prns[0] - 1

    def nominal_orbit(self, prn: int) -> NominalOrbit | None:
        return next((orbit for prns, orbit in self.orbits.items() if prn in prns), None)


GPS = System(
    name="gps",
    host="gps",
    prns=range(1, 64),
    letter="G",
    ism_id=0b0100,
    first_ism_prn=1,
    a_ref_m=26_559_710,
    data_set_s=2 * _HOUR_S,
    fit_interval_s={"lnav": 4 * _HOUR_S, "cnav": 3 * _HOUR_S},
    long_fit_hours={  # ICD-GPS-200C, Table 20-XII
        8: {*range(240, 248)},
        14: {*range(248, 256), 496},
        26: {*range(497, 504), *range(1021, 1024)},
        50: {*range(504, 511)},
        74: {511, *range(752, 757)},
        98: {*range(757, 764)},
        122: {*range(764, 768), *range(1008, 1011)},
        146: {*range(1011, 1021)},
    },
    orbits={  # IS-GPS-705J, Tables 20-V and 20-VI
        range(1, 64): NominalOrbit(
            0.0, 0.3 * SEMICIRCLE, 0.0, 0.3056 * SEMICIRCLE, 0.0, -2.6e-9 * SEMICIRCLE
        )
    },
)

# These values fit the real frames and RINEX records; IS-QZSS-PNT itself was not at hand.
QZSS = System(
    name="qzss",
    host="gps",
    prns=range(193, 203),
    letter="J",
    ism_id=0b0110,
    first_ism_prn=183,
    a_ref_m=42_164_200,
    data_set_s=_HOUR_S,
    fit_interval_s={"lnav": 2 * _HOUR_S, "cnav": 2 * _HOUR_S},
    lnav_data_id=3,
    lnav_health_masks={L1_HZ: 0b110000, L2_HZ: 0b1000, L5_HZ: 0b100},
    orbits={
        range(193, 199): NominalOrbit(
            0.06, 0.25 * SEMICIRCLE, 0.075, math.radians(41), -math.pi / 2, -2.7e-9
        ),
        range(199, 203): NominalOrbit(0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    },
)

NAVIC = System(
    name="navic",
    host="navic",
    prns=range(1, 65),
    letter="I",
    ism_id=0b0111,
    first_ism_prn=1,
    a_ref_m=42_164_200,
    data_set_s=2 * _HOUR_S,
)

SYSTEMS = {each.name: each for each in (GPS, QZSS, NAVIC)}
BY_LETTER = {each.letter: each for each in SYSTEMS.values()}


def system_of(host: str, prn: int) -> System:
    """A PRN that no guest claims is the host's."""
    for each in SYSTEMS.values():
        if each.host == host and prn in each.prns:
            return each
    return SYSTEMS[host]
