# SPDX-License-Identifier: GPL-3.0-or-later
"""The fields that I/NAV and F/NAV share (Galileo OS SIS ICD, 5.1)."""

import dataclasses
import math

from gnss_icd.messages.items import SEMICIRCLE, Angle, Flag, Item, Repeated, Signed, Unsigned
from gnss_icd.messages.layout import Layout

FIRST_GPS_WEEK = 1024
DUMMY_TYPE = 63
ALMANAC_STEP_S = 600
# The almanac counts from these. Issue 1.1 omits the first; real almanacs bear it out.
NOMINAL_SQRT_A = math.sqrt(29_600e3)
NOMINAL_INCLINATION = math.radians(56)

IOD_NAV = Unsigned("iod_nav", 10)
SV_ID = Unsigned("sv_id", 6)
SISA = Unsigned("sisa_index", 8)
WEEK = Unsigned("week", 12, unit="weeks")
TOW = Unsigned("tow", 20, unit="s")
"""The time at which the page begins (5.1.2)."""

ORBIT = Layout(  # Table 61
    Unsigned("t_oe", 14, 60, "s"),
    Unsigned("sqrt_a", 32, 2**-19, "m^0.5"),
    Unsigned("e", 32, 2**-33),
    *(Angle(name, 32) for name in ("m0", "omega0", "i0", "omega")),
    Signed("delta_n", 16, 2**-43 * SEMICIRCLE, "rad/s"),
    Signed("omega_dot", 24, 2**-43 * SEMICIRCLE, "rad/s"),
    Signed("i_dot", 14, 2**-43 * SEMICIRCLE, "rad/s"),
    *(Signed(name, 16, 2**-29, "rad") for name in ("cuc", "cus", "cic", "cis")),
    *(Signed(name, 16, 2**-5, "m") for name in ("crc", "crs")),
)

CLOCK = Layout(  # Table 64
    Unsigned("t_oc", 14, 60, "s"),
    Signed("af0", 31, 2**-34, "s"),
    Signed("af1", 21, 2**-46, "s/s"),
    Signed("af2", 6, 2**-59, "s/s^2"),
)

BGD_E5A = Signed("bgd_e1_e5a", 10, 2**-32, "s")  # Table 66
BGD_E5B = Signed("bgd_e1_e5b", 10, 2**-32, "s")

IONOSPHERE = Layout(  # Table 68
    Unsigned("ai0", 11, 2**-2, "sfu"),
    Signed("ai1", 11, 2**-8, "sfu/deg"),
    Signed("ai2", 14, 2**-15, "sfu/deg^2"),
    Repeated(Flag("disturbed_regions"), 5),
)

UTC = Layout(  # Table 69
    Signed("a0", 32, 2**-30, "s"),
    Signed("a1", 24, 2**-50, "s/s"),
    Signed("delta_t_ls", 8, unit="s"),
    Unsigned("t_ot", 8, 3600, "s"),
    Unsigned("wn_ot", 8, unit="weeks"),
    Unsigned("wn_lsf", 8, unit="weeks"),
    Unsigned("dn", 3, unit="days"),
    Signed("delta_t_lsf", 8, unit="s"),
)

GGTO = Layout(  # Table 70
    Signed("a0g", 16, 2**-35, "s"),
    Signed("a1g", 12, 2**-51, "s/s"),
    Unsigned("t0g", 8, 3600, "s"),
    Unsigned("wn0g", 6, unit="weeks"),
)


def health_status(signal: str) -> Unsigned:
    """Table 78."""
    return Unsigned(f"{signal}_hs", 2, default=0)


def data_validity(signal: str) -> Flag:
    """Set while the signal works without guarantee (Table 75)."""
    return Flag(f"{signal}_dvs")


IOD_A = Unsigned("iod_a", 4)
ALMANAC_TIME = Layout(Unsigned("wn_a", 2, unit="weeks"), Unsigned("t_oa", 10, ALMANAC_STEP_S, "s"))

ALMANAC = Layout(  # Table 79, in the order of both messages
    Unsigned("sv_id", 6),
    Signed("delta_sqrt_a", 13, 2**-9, "m^0.5"),
    Unsigned("e", 11, 2**-16),
    Angle("omega", 16),
    Signed("delta_i", 11, 2**-14 * SEMICIRCLE, "rad"),
    Angle("omega0", 16),
    Signed("omega_dot", 11, 2**-33 * SEMICIRCLE, "rad/s"),
    Angle("m0", 16),
    Signed("af0", 16, 2**-19, "s"),
    Signed("af1", 13, 2**-38, "s/s"),
)


def select(layout: Layout, names: str) -> Layout:
    return Layout(*(layout.items[name] for name in names.split()))


def almanac_items(number: int, signals: tuple[str, ...]) -> list[Item]:
    """The fields of the first, second or third almanac of a run of pages, such as `e_2`."""
    items = [*ALMANAC.items.values(), *map(health_status, signals)]
    return [_renamed(each, f"{each.name}_{number}") for each in items]


def _renamed(item: Item, name: str) -> Item:
    assert isinstance(item, Unsigned)
    return (
        Angle(name, item.width) if isinstance(item, Angle) else dataclasses.replace(item, name=name)
    )
