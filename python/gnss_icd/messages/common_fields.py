# SPDX-License-Identifier: GPL-3.0-or-later
"""Groups of fields that several systems have taken over from IS-GPS-800J, by its tables."""

from gnss_icd.messages.items import SEMICIRCLE, Angle, Signed, Unsigned
from gnss_icd.messages.layout import Layout

TIME_STEP_S = 300


def reference_time(name: str) -> Unsigned:
    return Unsigned(name, 11, TIME_STEP_S, "s")


def week(name: str) -> Unsigned:
    return Unsigned(name, 13, unit="weeks")


ANOMALY_AND_SHAPE = Layout(  # Table 3.5-1
    Signed("delta_n_dot", 23, 2**-57 * SEMICIRCLE, "rad/s^2"),
    Angle("m0", 33),
    Unsigned("e", 33, 2**-34),
    Angle("omega", 33),
)
SMALL_CORRECTIONS = Layout(
    Signed("i_dot", 15, 2**-44 * SEMICIRCLE, "rad/s"),
    Signed("cis", 16, 2**-30, "rad"),
    Signed("cic", 16, 2**-30, "rad"),
    Signed("crs", 24, 2**-8, "m"),
    Signed("crc", 24, 2**-8, "m"),
    Signed("cus", 21, 2**-30, "rad"),
    Signed("cuc", 21, 2**-30, "rad"),
)


def time_offset(suffix: str = "", terms: int = 3, default: float | None = None) -> Layout:
    return Layout(
        *(
            Signed(f"a0{suffix}", 16, 2**-35, "s", default),
            Signed(f"a1{suffix}", 13, 2**-51, "s/s", default),
            Signed(f"a2{suffix}", 7, 2**-68, "s/s^2", default),
        )[:terms]
    )


LEAP_SECONDS = Signed("delta_t_ls", 8, unit="s")
NEXT_LEAP_SECOND = Layout(
    week("wn_lsf"), Unsigned("dn", 4, unit="days"), Signed("delta_t_lsf", 8, unit="s")
)


def _earth_orientation(ut1: Signed) -> Layout:
    return Layout(  # Table 3.5-5
        Unsigned("t_eop", 16, 2**4, "s"),
        Signed("pm_x", 21, 2**-20, "arcsec"),
        Signed("pm_x_dot", 15, 2**-21, "arcsec/day"),
        Signed("pm_y", 21, 2**-20, "arcsec"),
        Signed("pm_y_dot", 15, 2**-21, "arcsec/day"),
        ut1,
        Signed("ut1_dot", 19, 2**-25, "s/day"),
    )


EOP_FROM_GPS = _earth_orientation(Signed("ut1_minus_gps", 31, 2**-23, "s"))
EOP_FROM_UTC = _earth_orientation(Signed("ut1_minus_utc", 31, 2**-24, "s"))

CLOCK_CORRECTION = Layout(  # Table 3.5-8
    Signed("delta_af0", 13, 2**-35, "s"),
    Signed("delta_af1", 8, 2**-51, "s/s"),
    Signed("udra_index", 5, default=0),
)
ORBIT_CORRECTION = Layout(
    Signed("delta_alpha", 14, 2**-34),
    Signed("delta_beta", 14, 2**-34),
    Signed("delta_gamma", 15, 2**-32 * SEMICIRCLE, "rad"),
    Signed("delta_i", 12, 2**-32 * SEMICIRCLE, "rad"),
    Signed("delta_omega", 12, 2**-32 * SEMICIRCLE, "rad"),
    Signed("delta_a", 12, 2**-9, "m"),
    Signed("udra_dot_index", 5, default=0),
)

KLOBUCHAR = Layout(  # Table 3.5-3
    Signed("alpha0", 8, 2**-30, "s"),
    Signed("alpha1", 8, 2**-27, "s/semicircle"),
    Signed("alpha2", 8, 2**-24, "s/semicircle^2"),
    Signed("alpha3", 8, 2**-24, "s/semicircle^3"),
    Signed("beta0", 8, 2.0**11, "s"),
    Signed("beta1", 8, 2.0**14, "s/semicircle"),
    Signed("beta2", 8, 2.0**16, "s/semicircle^2"),
    Signed("beta3", 8, 2.0**16, "s/semicircle^3"),
)
