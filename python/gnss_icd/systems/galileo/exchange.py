# SPDX-License-Identifier: GPL-3.0-or-later
"""Galileo's data sets in RINEX and in RTCM 3, and its pages in SBF."""

import bisect
from collections.abc import Callable

import numpy as np

from gnss_icd.datatypes import Bits, Values
from gnss_icd.fec.page_coding import TAIL_BITS
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.formats.rtcm.messages import BitField, EphemerisReader
from gnss_icd.messages.layout import Fields, Fixed, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.systems.galileo import fields as common
from gnss_icd.systems.galileo import inav
from gnss_icd.systems.galileo.ephemeris import (
    SISAS_M,
    FnavEphemeris,
    GalileoEphemeris,
    InavEphemeris,
)
from gnss_icd.systems.galileo.signals import PRNS

# The bits of RINEX's "data sources": the signal that brought it, and the pair of its clock.
_FROM_E1B, _FROM_E5A, _CLOCK_E5A, _CLOCK_E5B = 1, 2, 1 << 8, 1 << 9
_NO_SISA_M = -1.0


class InavInRinex(RinexRecord):
    tag = "INAV"
    lines = (
        *orbit_lines("iod_nav", "t_oe"),
        "i_dot sources week",
        "sisa_m health bgd_e1_e5a bgd_e1_e5b",
        "sent_tow",
    )
    whole_numbers = ("iod_nav",)
    model_tag = "IFNV"
    is_in_version_3 = True
    _sources = _FROM_E1B | _CLOCK_E5B
    _bgd = "bgd_e1_e5b"

    def is_own(self, numbers: Values) -> bool:
        sources = round(numbers["sources"] or 0)
        is_fnav = sources & _CLOCK_E5A or (sources & _FROM_E5A and not sources & _CLOCK_E5B)
        return bool(is_fnav) == bool(self._sources & _CLOCK_E5A)

    def more_numbers(self, ephemeris: GalileoEphemeris) -> Values:
        return {
            "sources": self._sources,
            "sisa_m": _NO_SISA_M if ephemeris.is_marginal() else SISAS_M[ephemeris.ura_index],
            "bgd_e1_e5b": getattr(ephemeris, "bgd_e1_e5b", 0.0),
        }

    def more_fields(self, values: Values) -> Values:
        sisa_m = values["sisa_m"]
        above = min(bisect.bisect(SISAS_M, sisa_m, lo=1), len(SISAS_M) - 1)
        index = above - (sisa_m - SISAS_M[above - 1] <= SISAS_M[above] - sisa_m)
        is_known = 0 <= sisa_m < SISAS_M[-1] + 0.1
        return {
            "ura_index": index if is_known else GalileoEphemeris.no_accuracy,
            "t_gd": values[self._bgd],
        }


class FnavInRinex(InavInRinex):
    tag = "FNAV"
    _sources = _FROM_E5A | _CLOCK_E5A
    _bgd = "bgd_e1_e5a"


_RTCM_START = Layout(
    common.SV_ID,
    common.WEEK,
    common.IOD_NAV,
    common.SISA,
    common.select(common.ORBIT, "i_dot"),
    common.select(common.CLOCK, "t_oc af2 af1 af0"),
    common.select(
        common.ORBIT, "crs delta_n m0 cuc e cus sqrt_a t_oe cic omega0 cis i0 crc omega omega_dot"
    ),
    common.BGD_E5A,
)


def _health(signal: str) -> Layout:
    return Layout(common.health_status(signal), common.data_validity(signal))


_RTCM_MESSAGES = {
    "fnav": (1045, Layout(_RTCM_START, _health("e5a"), Fixed(7))),
    "inav": (1046, Layout(_RTCM_START, common.BGD_E5B, _health("e5b"), _health("e1b"), Fixed(2))),
}


def rtcm_ephemeris(ephemeris: Ephemeris) -> list[BitField]:
    assert isinstance(ephemeris, GalileoEphemeris)
    number, layout = _RTCM_MESSAGES[ephemeris.message]
    values = ephemeris.to_message() | {"week": (ephemeris.week - common.FIRST_GPS_WEEK) % 4096}
    return [(number, 12), (layout.build(layout.pick(values)), layout.width)]


def _reader(kind: type[GalileoEphemeris]) -> EphemerisReader:
    def read(parse: Callable[[Layout], Fields], weeks: object, near: object) -> Ephemeris | None:
        values = parse(_RTCM_MESSAGES[kind.message][1])
        week, prn = values["week"] + common.FIRST_GPS_WEEK, values["sv_id"]
        return kind.from_message(prn, week, values) if prn in PRNS else None

    return read


RTCM_READERS = {_RTCM_MESSAGES[e.message][0]: _reader(e) for e in (FnavEphemeris, InavEphemeris)}


def sbf_inav(bits: Bits) -> tuple[str, Bits]:
    """SBF leaves the tail of the even part out."""
    end, tail = inav.BITS // 2 - TAIL_BITS, np.zeros(TAIL_BITS, np.uint8)
    return "inav", np.concatenate((bits[:end], tail, bits[end:]))[: inav.BITS]
