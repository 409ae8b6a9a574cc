# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's data sets in RINEX and in RTCM 3, and its frames in a u-blox log."""

from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np

from gnss_icd.datatypes import Bits, Soft, Values
from gnss_icd.fec.bits import to_soft
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.formats.rtcm.messages import BitField
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.accuracy import ura, ura_index
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SystemConstants
from gnss_icd.systems.beidou import bcnav1, subframes
from gnss_icd.systems.beidou.ephemeris import ACCURACY_FIELDS
from gnss_icd.systems.beidou.fields import FIRST_GPS_WEEK, PRN, SISAI_OC, SISAI_OE, SISMAI, WEEK
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.legacy import D1Ephemeris, D2Ephemeris
from gnss_icd.systems.beidou.signals import GEO_PRNS

_INDEXES = [e for e in Layout(SISMAI, SISAI_OE, SISAI_OC).items.values() if e.name != "t_op"]


class Bcnav1InRinex(RinexRecord):
    tag = "CNV1"
    lines = (
        *orbit_lines("a_dot", "t_oe"),
        "i_dot delta_n_dot sat_type t_op",
        "sisai_oe sisai_ocb sisai_oc1 sisai_oc2",
        "isc_b1cd isc_b2ad t_gd t_gd_b2ap",
        "sismai health integrity_flags iodc",
        "sent_tow - - iode",
    )
    whole_numbers: ClassVar[tuple[str, ...]] = (
        "sat_type",
        "integrity_flags",
        "iodc",
        "iode",
        *ACCURACY_FIELDS,
    )
    optional = ("isc_b1cd", "isc_b2ad")
    model_tag = "CNVX"

    def ionosphere(self, system: SystemConstants, terms: Sequence[float]) -> Bdgim:
        return Bdgim.from_terms(terms)

    def more_fields(self, values: Values) -> Values:
        """One file may hold the same bits of an accuracy index with a sign and without."""
        return {each.name: each.decode(values[each.name] % (1 << each.width)) for each in _INDEXES}


class Bcnav2InRinex(Bcnav1InRinex):
    tag = "CNV2"


class Bcnav3InRinex(Bcnav1InRinex):
    tag = "CNV3"
    lines = (*Bcnav1InRinex.lines[:7], "sismai health integrity_flags t_gd", "sent_tow")


class D1InRinex(RinexRecord):
    tag = "D1"
    lines = (
        *orbit_lines("aode", "t_oe"),
        "i_dot - week",
        "accuracy_m health t_gd t_gd2",
        "sent_tow aodc",
    )
    whole_numbers = ("aode", "aodc")
    model_tag = "D1D2"
    is_in_version_3 = True

    def is_own(self, numbers: Values) -> bool:
        return numbers["prn"] not in GEO_PRNS

    def more_numbers(self, ephemeris: D1Ephemeris) -> Values:
        week = ephemeris.week - FIRST_GPS_WEEK
        return {"accuracy_m": ura(ephemeris.ura_index).nominal_m, "week": week}

    def more_fields(self, values: Values) -> Values:
        return {"ura_index": ura_index(values["accuracy_m"])}


class D2InRinex(D1InRinex):
    tag = "D2"

    def is_own(self, numbers: Values) -> bool:
        return not super().is_own(numbers)


_RTCM = Layout(  # Message 1042
    PRN,
    WEEK,
    *(
        subframes.DATA_SET.items[name]
        for names in (
            "ura_index i_dot aode t_oc af2 af1 af0 aodc crs delta_n m0 cuc e cus sqrt_a t_oe cic",
            "omega0 cis i0 crc omega omega_dot t_gd t_gd2 health",
        )
        for name in names.split()
    ),
)


def rtcm_ephemeris(ephemeris: Ephemeris) -> list[BitField]:
    if not isinstance(ephemeris, D1Ephemeris):
        return []
    values = ephemeris.to_fields() | {"week": ephemeris.week - FIRST_GPS_WEEK}
    return [(1042, 12), (_RTCM.build(_RTCM.pick(values)), _RTCM.width)]


def read_rtcm(parse: Callable[[Layout], Fields], weeks: object, near: object) -> Ephemeris | None:
    values = parse(_RTCM)
    kind = D2Ephemeris if values["prn"] in GEO_PRNS else D1Ephemeris
    week = values["week"] + FIRST_GPS_WEEK
    return kind.from_fields(values | {"week": week}) if values["prn"] else None


def ubx_subframe(bits: Bits) -> tuple[str, Bits] | None:
    """Each word of D1 or D2 fills the low 30 bits."""
    return ("d1", bits.reshape(10, 32)[:, 2:].ravel()) if len(bits) == 320 else None


def ubx_bcnav1(bits: Bits) -> tuple[str, Soft] | None:
    """Each subframe comes by itself and decoded, and shows only by its length which it is."""
    known, end = np.zeros(bcnav1.BITS, np.float32), bcnav1.BITS
    for code in reversed(bcnav1.LDPC_CODES.values()):
        if 0 <= len(bits) - code.data_bits < 32:
            known[end - code.data_bits : end] = to_soft(bits[: code.data_bits])
            return "bcnav1", known
        end -= code.data_bits
    return None
