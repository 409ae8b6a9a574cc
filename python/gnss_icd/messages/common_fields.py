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
