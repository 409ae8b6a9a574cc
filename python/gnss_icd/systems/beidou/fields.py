# SPDX-License-Identifier: GPL-3.0-or-later
"""The groups of fields that B-CNAV1 and B-CNAV2 share. Their times are on BeiDou's scale."""

from gnss_icd.messages.common_fields import (
    ANOMALY_AND_SHAPE,
    LEAP_SECONDS,
    SMALL_CORRECTIONS,
    reference_time,
    time_offset,
    week,
)
from gnss_icd.messages.items import SEMICIRCLE, Angle, Flag, Signed, Unsigned
from gnss_icd.messages.layout import Layout, Packets

FIRST_GPS_WEEK = 1356
BEHIND_GPS_S = 14
GEO, IGSO, MEO = 1, 2, 3
"""The values of `sat_type`."""
GNSS_IDS = {1: "gps", 2: "galileo", 3: "glonass"}


def reference_axis_m(sat_type: int) -> float:
    return 27_906_100.0 if sat_type == MEO else 42_162_200.0


def midi_inclination(sat_type: int) -> float:
    return 0.0 if sat_type == GEO else 0.3 * SEMICIRCLE


def group_delay(name: str) -> Signed:
    return Signed(name, 12, 2**-34, "s")


def integrity_flags(signal: str) -> Layout:
    """Of the data, the signal and its accuracy."""
    return Layout(*(Flag(f"{name}_{signal}") for name in ("dif", "sif", "aif")))


PRN = Unsigned("prn", 6)
WEEK = week("week")
IODE, IODC = Unsigned("iode", 8), Unsigned("iodc", 10)
HEALTH = Unsigned("hs", 2, default=0)
_SAT_TYPE = Unsigned("sat_type", 2)
# The accuracy indexes have a sign, as in cssrlib and in most RINEX records.
SISMAI = Signed("sismai", 4, default=0)
SISAI_OE = Signed("sisai_oe", 5, default=0)
SISAI_OC = Layout(
    reference_time("t_op"),
    Signed("sisai_ocb", 5, default=0),
    Signed("sisai_oc1", 3, default=0),
    Signed("sisai_oc2", 3, default=0),
)

ORBIT_1 = Layout(
    reference_time("t_oe"),
    _SAT_TYPE,
    Signed("delta_a", 26, 2**-9, "m"),
    Signed("a_dot", 25, 2**-21, "m/s"),
    Signed("delta_n", 17, 2**-44 * SEMICIRCLE, "rad/s"),
    ANOMALY_AND_SHAPE,
)
ORBIT_2 = Layout(
    Angle("omega0", 33),
    Angle("i0", 33),
    Signed("omega_dot", 19, 2**-44 * SEMICIRCLE, "rad/s"),
    SMALL_CORRECTIONS,
)
CLOCK = Layout(
    reference_time("t_oc"),
    Signed("af0", 25, 2**-34, "s"),
    Signed("af1", 22, 2**-50, "s/s"),
    Signed("af2", 11, 2**-66, "s/s^2"),
)

IONOSPHERE = Layout(
    Unsigned("alpha1", 10, 2**-3, "TECU"),
    Signed("alpha2", 8, 2**-3, "TECU"),
    Unsigned("alpha3", 8, 2**-3, "TECU"),
    Unsigned("alpha4", 8, 2**-3, "TECU"),
    Unsigned("alpha5", 8, -(2**-3), "TECU"),
    *(Signed(f"alpha{n}", 8, 2**-3, "TECU") for n in range(6, 10)),
)
UTC = Layout(
    time_offset(),
    LEAP_SECONDS,
    Unsigned("t_ot", 16, 2**4, "s"),
    week("wn_ot"),
    week("wn_lsf"),
    Unsigned("dn", 3, unit="days"),
    Signed("delta_t_lsf", 8, unit="s"),
)
BGTO = Layout(
    Unsigned("gnss_id", 3),
    week("wn_bgto"),
    Unsigned("t_bgto", 16, 2**4, "s"),
    time_offset("_bgto"),
)

ALMANAC_TIME = Layout(week("wn_a"), Unsigned("t_oa", 8, 2**12, "s"))
_ALMANAC_HEALTH = Unsigned("health", 8)
REDUCED_ALMANAC = Layout(
    PRN,
    _SAT_TYPE,
    Signed("delta_a", 8, 2.0**9, "m"),
    Angle("omega0", 7),
    Angle("phi0", 7),
    _ALMANAC_HEALTH,
)
MIDI_ALMANAC = Layout(
    Unsigned("prn_a", 6),
    _SAT_TYPE,
    ALMANAC_TIME,
    Unsigned("e", 11, 2**-16),
    Signed("delta_i", 11, 2**-14 * SEMICIRCLE, "rad"),
    Unsigned("sqrt_a", 17, 2**-4, "m^0.5"),
    Angle("omega0", 16),
    Signed("omega_dot", 11, 2**-33 * SEMICIRCLE, "rad/s"),
    Angle("omega", 16),
    Angle("m0", 16),
    Signed("af0_a", 11, 2**-20, "s"),
    Signed("af1_a", 10, 2**-37, "s/s"),
    _ALMANAC_HEALTH,
)


def reduced_almanacs(count: int) -> Packets:
    """One whose "prn" is 0 is empty."""
    return Packets("almanacs", REDUCED_ALMANAC, count)
