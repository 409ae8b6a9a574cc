# SPDX-License-Identifier: GPL-3.0-or-later
"""The groups of fields that CNAV and CNAV-2 share. Tables are those of IS-GPS-800J."""

from collections.abc import Mapping
from typing import Any

from gnss_icd.messages.common_fields import (
    ANOMALY_AND_SHAPE,
    CLOCK_CORRECTION,
    LEAP_SECONDS,
    NEXT_LEAP_SECOND,
    ORBIT_CORRECTION,
    SMALL_CORRECTIONS,
    reference_time,
    time_offset,
    week,
)
from gnss_icd.messages.items import SEMICIRCLE, Angle, Choice, Flag, Raw, Repeated, Signed, Unsigned
from gnss_icd.messages.layout import Fields, Layout, Packets

OMEGA_DOT_REF = -2.6e-9 * SEMICIRCLE


def group_delays(*names: str) -> Layout:
    return Layout(*(Signed(name, 13, 2**-35, "s", missing=1 << 12) for name in names))


URA_ED = Signed("ura_ed_index", 5, default=0)
URA_NED = Layout(
    Signed("ura_ned0_index", 5, default=0),
    Unsigned("ura_ned1_index", 3, default=0),
    Unsigned("ura_ned2_index", 3, default=0),
)
WN_OP = Unsigned("wn_op", 8, unit="weeks")
HEALTH = Layout(Flag("l1_health"), Flag("l2_health"), Flag("l5_health"))
OTHER_SIGNALS_ISC = group_delays("isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5")

ORBIT_1 = Layout(
    Signed("delta_a", 26, 2**-9, "m"),
    Signed("a_dot", 25, 2**-21, "m/s"),
    Signed("delta_n", 17, 2**-44 * SEMICIRCLE, "rad/s"),
    ANOMALY_AND_SHAPE,
)
ORBIT_2 = Layout(
    Angle("omega0", 33),
    Angle("i0", 33),
    Signed("delta_omega_dot", 17, 2**-44 * SEMICIRCLE, "rad/s"),
    SMALL_CORRECTIONS,
)
CLOCK = Layout(
    Signed("af0", 26, 2**-35, "s"),
    Signed("af1", 20, 2**-48, "s/s"),
    Signed("af2", 10, 2**-60, "s/s^2"),
)


UTC = Layout(  # Table 3.5-3
    time_offset(), LEAP_SECONDS, Unsigned("t_ot", 16, 2**4, "s"), week("wn_ot"), NEXT_LEAP_SECOND
)

GGTO_GNSS_ID = Unsigned("gnss_id", 3)  # Table 3.5-4
GGTO_TIME = Layout(Unsigned("t_ggto", 16, 2**4, "s"), week("wn_ggto"))
GGTO = time_offset("_ggto")


def counts_ut1_from_utc(fields: Mapping[str, Any]) -> bool:
    return "ut1_minus_utc" in fields


def with_meaning_of_ut1(fields: Fields) -> Fields:
    """The J revisions send UT1 less GPS time; earlier ones, and satellites in 2025, UT1 less UTC.

    The second stays within 0.9 s, and the first has been below -2 s since 1983. So the bits tell.
    """
    if abs(fields.get("ut1_minus_gps", 2)) >= 2:
        return fields
    from_utc = {"ut1_minus_utc": fields["ut1_minus_gps"] / 2}
    return {name: value for name, value in fields.items() if name != "ut1_minus_gps"} | from_utc


ALMANAC_TIME = Layout(week("wn_a"), Unsigned("t_oa", 8, 2**12, "s"))


def reduced_almanac(prn_bits: int) -> Layout:
    return Layout(  # Table 3.5-6
        Unsigned("prn", prn_bits),
        Signed("delta_a", 8, 2.0**9, "m"),
        Angle("omega0", 7),
        Angle("phi0", 7),
        HEALTH,
    )


def reduced_almanacs(count: int, prn_bits: int) -> Layout:
    return Layout(ALMANAC_TIME, Packets("almanacs", reduced_almanac(prn_bits), count, no_prn=0))


def midi_almanac(prn_bits: int) -> Layout:
    """Its clock terms have their own names, because CNAV sends them beside the sender's."""
    return Layout(  # Table 3.5-7
        ALMANAC_TIME,
        Unsigned("prn_a", prn_bits),
        HEALTH,
        Unsigned("e", 11, 2**-16),
        Signed("delta_i", 11, 2**-14 * SEMICIRCLE, "rad"),
        Signed("omega_dot", 11, 2**-33 * SEMICIRCLE, "rad/s"),
        Unsigned("sqrt_a", 17, 2**-4, "m^0.5"),
        Angle("omega0", 16),
        Angle("omega", 16),
        Angle("m0", 16),
        Signed("af0_a", 11, 2**-20, "s"),
        Signed("af1_a", 10, 2**-37, "s/s"),
    )


DC_TIME = Layout(reference_time("t_op_d"), reference_time("t_od"))  # Table 3.5-8
DC_TYPE = Unsigned("dc_data_type", 1, default=0)
DC_PRN = Unsigned("prn", 8)
NO_DC_PRN = 0xFF
CLOCK_PACKET = Layout(DC_TYPE, DC_PRN, CLOCK_CORRECTION)
ORBIT_PACKET = Layout(DC_TYPE, DC_PRN, ORBIT_CORRECTION)
PAIR_PACKET = Layout(DC_TYPE, DC_PRN, CLOCK_CORRECTION, Unsigned("edc_prn", 8), ORBIT_CORRECTION)


def corrections(packet: Layout, count: int) -> Layout:
    return Layout(DC_TIME, Packets("corrections", packet, count, NO_DC_PRN))


TEXT_PAGE = Unsigned("text_page", 4, default=0)

# 3.5.4.7.1
_CORRELATION_H = (
    0.25, 0.33, 0.5, 0.67, 0.83, 1.0, 1.17, 1.33, 1.5, 2.1, 3.0, 4.2, 6.0, 8.5, 12.0, None
)  # fmt: skip
_BIASES = (
    0.0, 0.13, 0.25, 0.38, 0.5, 0.63, 0.75, 0.88, 1.0, 1.13, 1.25, 1.38, 1.5, 1.63, 1.75, 2.0
)  # fmt: skip
_CHANCES = (*(float(f"{'1' if n % 2 else '3.16'}e-{3 + n // 2}") for n in range(15)), None)
_FAULT_DURATIONS_H = (
    0.25, 0.33, 0.5, 0.67, 0.83, 1.0, 1.25, 1.5, 1.75, 2.0, 3.0, 4.0, 7.0, 10.0, 17.0, 24.0
)  # fmt: skip
ISM_PRNS = range(1, 64)


def integrity_support(filler_bits: int) -> Layout:
    return Layout(
        Unsigned("gnss_id", 4),
        week("wn_ism"),
        Unsigned("tow_ism", 6, 4 * 3600, "s"),
        Choice("t_correl", _CORRELATION_H, "h"),
        Choice("b_nom", _BIASES, "m"),
        Choice("gamma_nom", _BIASES),
        Choice("r_sat", _CHANCES, "1/h"),
        Choice("p_const", _CHANCES),
        Choice("mfd", _FAULT_DURATIONS_H, "h"),
        Choice("service_level", tuple(range(1, 9))),
        Repeated(Flag("mask"), len(ISM_PRNS)),
        Raw("filler", filler_bits, alternating=True),
        # Another document defines this CRC, so it is neither computed nor checked.
        Raw("ism_crc", 32),
    )
