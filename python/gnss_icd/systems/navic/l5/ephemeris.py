# SPDX-License-Identifier: GPL-3.0-or-later
"""The data set of NavIC L5, and how two subframes make one."""

from dataclasses import dataclass

from gnss_icd.messages.assembler import Assembler, LatestParts, time_within
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.signals.carriers import L5_HZ, S_HZ
from gnss_icd.signals.description import Signal

GAMMA = (S_HZ / L5_HZ) ** 2
_UPDATE_INTERVALS_S = {range(24, 30): 4 * 3600, range(160, 256): 1800}  # Table 22
_USUAL_UPDATE_INTERVAL_S = 2 * 3600


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NavicL5Ephemeris(KeplerianEphemeris):
    """Its clock is that of the pair of L5 and S. `health` holds their flags, S lowest."""

    message = "navic-l5"
    host = "navic"
    unhealthy = 0b11

    iodec: int

    def delays(self) -> dict[str, float]:
        """6.2.1.5. T_GD is the delay of the S band."""
        t_gd = self.t_gd or 0.0
        return {"t_gd": t_gd, "isc_s": 0.0, "isc_l5": t_gd * (1 - GAMMA)}

    def is_healthy(self, signal: Signal) -> bool:
        return not self.health & (0b01 if signal.carrier_hz == S_HZ else 0b10)

    def is_marginal(self) -> bool:
        """6.2.1.4 warns of the indexes above 4."""
        return self.ura_index > 4

    @classmethod
    def from_message(cls, prn: int, week: int, fields: Fields) -> "NavicL5Ephemeris":
        health, fit_s = (
            2 * fields["l5_health"] + fields["s_health"],
            l5_fit_interval_s(fields["iodec"]),
        )
        return cls.from_fields(
            fields | {"prn": prn, "week": week, "health": health, "fit_interval_s": fit_s}
        )

    def to_message(self) -> Fields:
        return self.to_fields() | {"l5_health": self.health >> 1 & 1, "s_health": self.health & 1}


def l5_fit_interval_s(iodec: int) -> int:
    """Twice the time between updates, which may begin at `t_oe`."""
    told = (seconds for issues, seconds in _UPDATE_INTERVALS_S.items() if iodec in issues)
    return 2 * next(told, _USUAL_UPDATE_INTERVAL_S)


class NavicL5Assembler(Assembler):
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts = LatestParts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        if fields["subframe"] > 2 or "idle" in fields:
            return None
        held = self._parts.add(fields["subframe"], fields)
        # Subframe 2 has no issue of data, so the reference times must match (6.1.2).
        if len(held) < 2 or held[1]["t_oc"] != held[2]["t_oe"]:
            return None
        values = held[1] | held[2]
        # NavIC's weeks differ from GPS's by 1024, so their ten bits are the same.
        sent = time_within(self.weeks.resolve(values["week"], 10), held[1]["tow"])
        return NavicL5Ephemeris.from_message(self.prn, sent.nearest(values["t_oe"]).week, values)
