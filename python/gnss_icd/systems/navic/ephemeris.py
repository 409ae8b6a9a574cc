# SPDX-License-Identifier: GPL-3.0-or-later
"""The data set of NavIC L1, which subframe 2 holds whole."""

import math
from dataclasses import dataclass

from gnss_icd.messages.assembler import Assembler, time_within
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.signals.carriers import L1_HZ, L5_HZ, S_HZ
from gnss_icd.systems.navic import layout as navic


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NavicEphemeris(KeplerianEphemeris):
    """Its times are on NavIC's scale. `rsf` is 1 if the clock refers to the S band, 0 if to L1."""

    message = "navic-l1"
    host = "navic"

    iodec: int
    rsf: int = 0
    isc_l1p_or_s: float = 0.0
    isc_l1d: float = 0.0

    def delays(self) -> dict[str, float]:
        """NavIC L1 SPS ICD, Appendix C."""
        t_gd, reference_hz = self.t_gd or 0.0, S_HZ if self.rsf else L1_HZ
        return {
            "t_gd": t_gd,
            "isc_l1p": self.isc_l1p_or_s if self.rsf else 0.0,
            "isc_s": 0.0 if self.rsf else self.isc_l1p_or_s,
            "isc_l1d": self.isc_l1d,
            # The clock is that of the pair of the reference signal and L5.
            "isc_l5": t_gd * (1 - (reference_hz / L5_HZ) ** 2),
        }

    def is_marginal(self) -> bool:
        """6.2.1.8 warns of the indexes above 4."""
        return super().is_marginal() or self.ura_index > 4


def navic_fit_interval_s(iodec: int) -> int:
    """Twice the validity period (NavIC L1 SPS ICD, Table 19), which may begin at `t_oe`."""
    return 2 * (4 * 3600 if iodec <= 5 else 6 * 3600 if iodec >= 14 else 1800)


class NavicAssembler(Assembler):
    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        values = fields["subframe2"]
        if "t_oe" not in values or values["prn"] != self.prn % navic.PRN_MODULUS:
            return None
        sent = time_within(values["week"] + navic.FIRST_GPS_WEEK, tow)
        values = values | {
            "prn": self.prn,
            "week": sent.nearest(values["t_oe"]).week,
            "t_oc": values["t_oe"],
            "sqrt_a": math.sqrt(navic.A_REF_M + values["delta_a"]),
            "health": int(values["l1_health"]),
            "fit_interval_s": navic_fit_interval_s(values["iodec"]),
        }
        return NavicEphemeris.from_fields(values)
