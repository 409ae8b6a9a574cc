# SPDX-License-Identifier: GPL-3.0-or-later
"""The data sets of I/NAV and F/NAV, which differ in the clock and in whose health they give."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from gnss_icd.navigation.orbits.accuracy import Accuracy
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.carriers import E5B_HZ, L1_HZ, L5_HZ
from gnss_icd.signals.description import Signal

# Each signal's data validity, and above it two bits of health status, as RINEX packs them.
_HEALTH_SHIFTS = {"e1b": 0, "e5a": 3, "e5b": 6}
_CARRIERS = {L1_HZ: "e1b", L5_HZ: "e5a", E5B_HZ: "e5b"}
_STATUS_TEXTS = (
    "works without guarantee",
    "is out of service",
    "will be out of service",
    "is in test",
)

# Issue 1.1 leaves SISA's table to a later issue. RTKLIB and gnss-sdr have this one.
SISAS_M = (
    *(0.01 * n for n in range(50)),
    *(0.5 + 0.02 * n for n in range(25)),
    *(1 + 0.04 * n for n in range(25)),
    *(2 + 0.16 * n for n in range(26)),
)
USUAL_SISA_INDEX = 107  # 3.12 m
_LEAST_SIGMA_M = 0.25
# Real satellites send 3.12 m and err by about 0.3 m; GPS's send a URA of 2 m and err by about
# 0.6 m. This share gives the two systems weights in that proportion.
_NOMINAL_SHARE = 1 / 3
# A set is fitted from t_oe on. This long before, real orbits are 2 m off, as they are at its end.
_EARLY_S = 3600


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GalileoEphemeris(KeplerianEphemeris):
    """`ura_index` is SISA's index, and `t_gd` the BGD of the pair that the clock is for."""

    host = "galileo"
    unhealthy = 0b010_010_010
    no_accuracy = 255
    signals: ClassVar[tuple[str, ...]]
    """Those whose health its message gives."""
    own_bgd: ClassVar[str]

    iod_nav: int
    bgd_e1_e5a: float

    @classmethod
    def from_message(cls, prn: int, week: int, fields: Mapping[str, Any]) -> "GalileoEphemeris":
        health = sum(
            (2 * fields[f"{signal}_hs"] + fields[f"{signal}_dvs"]) << _HEALTH_SHIFTS[signal]
            for signal in cls.signals
        )
        own = {"t_gd": fields[cls.own_bgd], "ura_index": fields["sisa_index"], "health": health}
        return cls.from_fields({**fields, **own, "prn": prn, "week": week})

    def to_message(self) -> dict[str, Any]:
        """The fields of its message, but for the time."""
        fields = self.to_fields() | {"sv_id": self.prn, "sisa_index": self.ura_index}
        for signal, shift in _HEALTH_SHIFTS.items():
            fields[f"{signal}_hs"], fields[f"{signal}_dvs"] = divmod(self.health >> shift & 7, 2)
        return fields

    def delays(self) -> dict[str, float]:
        """5.1.5. E5a's own BGD gives its lag behind E1, whichever pair the clock is for."""
        return {"t_gd": self.t_gd or 0.0, "isc_e5a": (1 - (L1_HZ / L5_HZ) ** 2) * self.bgd_e1_e5a}

    def is_healthy(self, signal: Signal) -> bool:
        return not self._health_of(signal.carrier_hz)

    def health_text(self, signal: Signal) -> str:
        return f"its signal {_STATUS_TEXTS[self._health_of(signal.carrier_hz) >> 1]}"

    def _health_of(self, carrier_hz: float) -> int:
        """Where its message is silent on a signal, the others speak for it."""
        signal = _CARRIERS.get(carrier_hz, "")
        signals = [signal] if signal in self.signals else _HEALTH_SHIFTS
        return max(self.health >> _HEALTH_SHIFTS[each] & 7 for each in signals)

    def accuracy(self, time: GpsTime, elevation: float) -> Accuracy:
        if self.is_marginal():
            return Accuracy(8192.0, 8192.0)
        sisa_m = max(SISAS_M[self.ura_index], _LEAST_SIGMA_M)
        return Accuracy(_NOMINAL_SHARE * sisa_m, sisa_m)

    def is_marginal(self) -> bool:
        return not 0 <= self.ura_index < len(SISAS_M)

    @cached_property
    def fit_start(self) -> GpsTime:
        return self.reference_time

    def covers(self, time: GpsTime) -> bool:
        return -_EARLY_S <= time - self.reference_time <= self.fit_interval_s


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InavEphemeris(GalileoEphemeris):
    message = "inav"
    signals = ("e1b", "e5b")
    own_bgd = "bgd_e1_e5b"

    bgd_e1_e5b: float

    def delays(self) -> dict[str, float]:
        return super().delays() | {"isc_e5b": (1 - (L1_HZ / E5B_HZ) ** 2) * self.bgd_e1_e5b}


class FnavEphemeris(GalileoEphemeris):
    message = "fnav"
    signals = ("e5a",)
    own_bgd = "bgd_e1_e5a"


def in_message(kind: type[GalileoEphemeris], ephemeris: Ephemeris) -> GalileoEphemeris:
    """The same orbit, and a clock that leaves the time of E1 and E5a as it is (Table 67)."""
    if isinstance(ephemeris, kind):
        return ephemeris
    fields = ephemeris.to_fields()
    fields.setdefault("bgd_e1_e5b", fields["bgd_e1_e5a"])
    fields["af0"] += fields[kind.own_bgd] - fields["t_gd"]
    assert isinstance(ephemeris, GalileoEphemeris)
    health = sum(
        ephemeris._health_of(carrier_hz) << _HEALTH_SHIFTS[signal]
        for carrier_hz, signal in _CARRIERS.items()
        if signal in kind.signals
    )
    return kind.from_fields(fields | {"t_gd": fields[kind.own_bgd], "health": health})
