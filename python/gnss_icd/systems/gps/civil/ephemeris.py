# SPDX-License-Identifier: GPL-3.0-or-later
"""The data sets of CNAV and CNAV-2."""

import math
from dataclasses import dataclass
from typing import ClassVar

from gnss_icd.messages.assembler import time_within
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits import accuracy
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.systems.gps.civil import parts
from gnss_icd.systems.gps.parameters import parameters_of

_HEALTH_BITS = {L1_HZ: 0b100, L2_HZ: 0b010, L5_HZ: 0b001}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CnavEphemeris(KeplerianEphemeris):
    """`ura_index` is the elevation-dependent one. `health` holds L1, L2 and L5, L5 lowest."""

    message = "cnav"
    host = "gps"
    # Only message type 30 carries these.
    late_fields: ClassVar[tuple[str, ...]] = (
        "t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5", "wn_op"
    )  # fmt: skip

    t_op: int
    wn_op: int | None = None
    """The full week of `t_op`."""
    ura_ned0_index: int = 0
    ura_ned1_index: int = 0
    ura_ned2_index: int = 0
    isc_l1ca: float | None = None
    isc_l2c: float | None = None
    isc_l5i5: float | None = None
    isc_l5q5: float | None = None
    integrity_status: bool = False
    l2c_phasing: bool = False
    fit_interval_s: int = 3 * 3600

    def covers(self, time: GpsTime) -> bool:
        # A set is valid while it is on the air, and some simulators keep LNAV's earlier start.
        return super().covers(time) or 0 < self.reference_time - time <= 2 * 3600

    @property
    def is_flagged(self) -> bool:
        return bool(self.health) and not self._is_as_real_gps

    def is_healthy(self, signal: Signal) -> bool:
        return not self.health & _HEALTH_BITS[signal.carrier_hz]

    def is_pre_operational(self, signal: Signal) -> bool:
        return signal.carrier_hz == L5_HZ and self._is_as_real_gps

    @property
    def _is_as_real_gps(self) -> bool:
        """Every GPS satellite flags L5. One with a fault flags L1 and L2 too."""
        return (self.system, self.message, self.health) == ("gps", "cnav", _HEALTH_BITS[L5_HZ])

    def accuracy(self, time: GpsTime, elevation: float) -> accuracy.Accuracy:
        predicted = self.reference_time.nearest(self.t_op)
        if self.wn_op:
            predicted = GpsTime(self.wn_op, self.t_op)
        indexes = self.ura_ned0_index, self.ura_ned1_index, self.ura_ned2_index
        return accuracy.combined(
            accuracy.elevation_dependent_ura(self.ura_index, elevation),
            accuracy.non_elevation_dependent_ura(indexes, time - predicted),
        )

    def is_marginal(self) -> bool:
        return super().is_marginal() or self.ura_ned0_index in accuracy.NO_PREDICTION


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Cnav2Ephemeris(CnavEphemeris):
    """`health` is that of L1C."""

    message = "cnav2"
    late_fields = ()

    isc_l1cp: float | None = None
    isc_l1cd: float | None = None

    def is_healthy(self, signal: Signal) -> bool:
        return not self.health


def civil_terms(prn: int, values: Fields, end_tow: int) -> Fields:
    # The week sent is the one in which the set went on the air (IS-GPS-705J, 20.3.3.1.1.1).
    week = max(values["week"], time_within(values["week"], end_tow).nearest(values["t_oe"]).week)
    system = parameters_of(prn)
    return values | {
        "prn": prn,
        "week": week,
        "ura_index": values["ura_ed_index"],
        "wn_op": nearest_week(values["wn_op"], 8, week) if "wn_op" in values else None,
        "sqrt_a": math.sqrt(system.a_ref_m + values["delta_a"]),
        "fit_interval_s": system.fit_interval_s["cnav"],
        "omega_dot": parts.OMEGA_DOT_REF + values["delta_omega_dot"],
    }
