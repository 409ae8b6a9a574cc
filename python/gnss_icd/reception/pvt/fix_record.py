# SPDX-License-Identifier: GPL-3.0-or-later
"""A solution as the record that blocks publish."""

import collections
import math
from collections.abc import Sequence
from typing import NamedTuple

from gnss_icd import _kernels
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import Satellite, reference_system, satellite_keys
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.pvt.links import Clock, Link
from gnss_icd.reception.pvt.model import Model, Table
from gnss_icd.records import Fix, Protection, SkyEntry

UNPROTECTED: Protection = {"hpl_m": None, "vpl_m": None, "integrity": None, "time_is_rough": True}
"""For a fix whose time was an unknown of its own, and is known only to some milliseconds."""


class Solution(NamedTuple):
    """As in tables.h."""

    position_m: list[float]
    place: list[float]
    covariance_enu_m2: list[list[float]]
    velocity_mps: list[float]
    velocity_sigma_mps: float
    clock_drift: float
    dops: list[float]
    hpl_m: float = math.nan
    vpl_m: float = math.nan
    later_s: float = 0.0
    failure: int = 0
    satellites: int = 0
    needed: int = 0
    mode: int = 0
    base_use: int = 0
    integers: int = 0
    base_age_s: float = 0.0
    baseline_m: float = 0.0
    is_precisely_corrected: bool = False


def solutions_in(table: Table) -> list[Solution]:
    columns = (table[name].tolist() for name in _kernels.SOLUTION.names or ())
    return [*map(Solution._make, zip(*columns, strict=True))]


class Member(NamedTuple):
    """What a link adds to a fix."""

    satellite: Satellite
    signal: str
    clock: Clock
    ionosphere: str
    known_band: tuple[Satellite, float] | None
    """Unless its group delay has not been received."""
    corrected_by: Satellite | None
    is_supported: bool

    @classmethod
    def of(cls, link: Link, model: Model) -> "Member":
        satellite, signal, support = link.satellite, link.signal, model.supports.get(link.satellite)
        return cls(
            satellite,
            signal.name,
            link.clock,
            model.paths[satellite].ionosphere.model,
            None if link.delay_sigma_m else (satellite, signal.carrier_hz),
            link.correction.provider if link.correction else None,
            bool(support and support.prns),
        )


class Composition:
    """What a fix says of the links that went into it. Many epochs share one."""

    def __init__(self, used: Sequence[Member]) -> None:
        satellites, signals, clocks, models, bands, providers, supports = zip(*used, strict=True)
        by_satellite = dict(zip(satellites, models, strict=True))
        self.prns: dict[str, list[int]] = {}
        for system, prn in sorted(by_satellite):
            self.prns.setdefault(system, []).append(prn)
        self.satellites = len(by_satellite)
        self.signals = sorted(set(signals))
        self.clocks: list[tuple[Clock, int]] = [(e, clocks.index(e)) for e in sorted(set(clocks))]
        """Each with the place of one of its links."""
        self.ionosphere = max(sorted(set(models)), key=[*by_satellite.values()].count)
        self.ionosphere_free = 0
        if len(used) > self.satellites and self.ionosphere != "off":
            counts = collections.Counter(band[0] for band in set(bands) if band)
            self.ionosphere_free = sum(count > 1 for count in counts.values())
        provider = next(filter(None, providers), None)
        self.corrected_by = str(provider) if provider else None
        self.mode = provider.system if provider else "single"
        self.integrity = "ism" if any(supports) else "default"


def sky_entry(link: Link) -> SkyEntry:
    """With the keys that change from epoch to epoch still empty."""
    ephemeris = link.ephemeris
    return {
        "signal": link.signal.name,
        **satellite_keys(ephemeris.time_system, ephemeris.prn, ephemeris.frequency_channel),
        "azimuth_deg": 0.0,
        "elevation_deg": 0.0,
        "cn0_dbhz": 0.0,
        "residual_m": None,
        "corrected": link.correction is not None,
    }


class Calendar:
    """What the messages say of the time scales, about one instant."""

    def __init__(self, models: SystemModels, system: str, time: GpsTime) -> None:
        self.utc = models.utc(system, time)
        self.offset = models.time_offset(system, time)
        self.system = reference_system().name if self.offset else system
        self.is_assumed = not models.knows_utc(time)


def fix_record(
    t: float,
    time: GpsTime,
    solution: Solution,
    composition: Composition,
    clocks_m: Sequence[float],
    calendar: Calendar,
    sky: list[SkyEntry],
) -> Fix:
    """`time` is on the receiver's clock, and `clocks_m` are those of the composition."""
    bias_s = clocks_m[0] / SPEED_OF_LIGHT - solution.later_s
    true_time = time + -bias_s
    utc = calendar.utc.to_iso(true_time)
    if calendar.offset:
        bias_s += calendar.offset.at(time)
        true_time = time + -bias_s
    lat_deg, lon_deg, height_m = solution.place
    gdop, pdop, hdop, vdop, tdop = solution.dops
    has_velocity, is_protected = solution.velocity_sigma_mps >= 0, solution.hpl_m >= 0
    return {
        "type": "fix",
        "t": t,
        "week": true_time.week,
        "tow": true_time.tow,
        "time_system": calendar.system,
        "utc": utc,
        "utc_is_assumed": calendar.is_assumed,
        "clock_bias_s": bias_s,
        "clocks": [
            {"system": clock.system, "carrier_hz": -clock.negated_hz, "bias_s": m / SPEED_OF_LIGHT}
            for (clock, _), m in zip(composition.clocks, clocks_m, strict=True)
        ],
        "mode": composition.mode,
        "lat_deg": lat_deg,
        "lon_deg": lon_deg,
        "height_m": height_m,
        "ecef_m": solution.position_m,
        "velocity_ecef_mps": solution.velocity_mps if has_velocity else None,
        "clock_drift": solution.clock_drift if has_velocity and solution.clock_drift < 1 else None,
        "covariance_enu_m2": solution.covariance_enu_m2,
        "velocity_sigma_mps": solution.velocity_sigma_mps if has_velocity else None,
        "gdop": gdop,
        "pdop": pdop,
        "hdop": hdop,
        "vdop": vdop,
        "tdop": tdop,
        "satellites": composition.satellites,
        "signals": composition.signals.copy(),
        "prns": {system: prns.copy() for system, prns in composition.prns.items()},
        "ionosphere": composition.ionosphere,
        "ionosphere_free": composition.ionosphere_free,
        "corrected_by": composition.corrected_by,
        "sky": sky,
        "suspect": False,
        "hpl_m": solution.hpl_m if is_protected else None,
        "vpl_m": solution.vpl_m if is_protected else None,
        "integrity": composition.integrity,
    }
