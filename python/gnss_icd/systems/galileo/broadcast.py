# SPDX-License-Identifier: GPL-3.0-or-later
"""The I/NAV and F/NAV streams of one satellite. Their times are on Galileo's scale."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.systems.galileo import fields as common
from gnss_icd.systems.galileo import fnav, inav, outer_code
from gnss_icd.systems.galileo.ephemeris import (
    FnavEphemeris,
    GalileoEphemeris,
    InavEphemeris,
    in_message,
)
from gnss_icd.systems.galileo.signals import SV_IDS

# Table 41, with the outer code's words and spare ones in the reserved places. Every other subframe
# has 9 and 10 for 7 and 8, and 18 and 20 for 17 and 19.
_E1_WORDS = (2, 4, 6, 7, 8, 17, 19, 0, 0, 0, 1, 3, 5, 0, 0)
_E5B_WORDS = (1, 3, 5, 7, 8, 0, 0, 0, 0, 0, 2, 4, 6, 0, 0)
_E1_FIRST_ALMANAC = 18  # Table 42
_FNAV_PAGES = 5  # Table 30
_SPARE_SAR = {"sar_start": True, "sar_data": "aaaaa"}  # Table 60


class _Contents:
    """All that a satellite could send in one page, of which the page's layout picks its own."""

    def __init__(
        self, constellation: Constellation, prn: int, kind: type[GalileoEphemeris]
    ) -> None:
        self._constellation, self._prn, self._kind = constellation, prn, kind

    def is_dummy(self, time: GpsTime) -> bool:
        return "default-data" in self._constellation.faults(self._prn, time)

    def own(self, subframe_start: GpsTime, time: GpsTime) -> Fields:
        constellation = self._constellation
        ephemeris = in_message(self._kind, own_data_set(constellation, self._prn, subframe_start))
        utc = constellation.utc(time)
        fields = {
            **ephemeris.to_message(),
            **constellation.ionosphere(time).to_fields(),
            **dataclasses.asdict(utc),
            "wn_ot": utc.wn_ot % 256,
            "wn_lsf": utc.wn_lsf % 256,
            "a0g": constellation.time_offset_s,
            "a1g": 0.0,
            "t0g": 0,
            "wn0g": time.week % 64,
            "week": (time.week - common.FIRST_GPS_WEEK) % 4096,
            "tow": int(time.tow),
        }
        # Galileo has no alert flag; its nearest is "working without guarantee".
        if "alert" in constellation.faults(self._prn, time):
            fields |= {f"{signal}_dvs": True for signal in self._kind.signals}
        return fields

    def almanacs(self, time: GpsTime, first: int) -> Fields:
        """Three, from place `first` among the SV IDs on."""
        reference = almanac_time(time, common.ALMANAC_STEP_S)
        issue = int(reference.seconds // 86400) % 16
        fields: Fields = {"iod_a": issue, "wn_a": reference.week % 4, "t_oa": reference.tow}
        for number in (1, 2, 3):
            own = self._almanac(SV_IDS[(first + number - 1) % len(SV_IDS)], time)
            fields |= {f"{name}_{number}": value for name, value in own.items()}
        return fields

    def _almanac(self, prn: int, time: GpsTime) -> Fields:
        # An orbit that the narrow fields cannot hold, as E14's and E18's, leaves its place empty.
        with contextlib.suppress(InputError):
            if orbit := almanac_orbit(self._constellation, prn, time, common.ALMANAC_STEP_S):
                fields = in_message(self._kind, orbit).to_message()
                fields["delta_sqrt_a"] = orbit.sqrt_a - common.NOMINAL_SQRT_A
                fields["delta_i"] = orbit.i0 - common.NOMINAL_INCLINATION
                health = {f"{each}_hs": fields[f"{each}_hs"] for each in self._kind.signals}
                return common.ALMANAC.quantize(fields) | health
        return dict.fromkeys(common.ALMANAC.items, 0)


def inav_broadcast(constellation: Constellation, prn: int, signal: Signal) -> UnitStream:
    """On E1 a page begins at each odd second, and on E5b at each even one. Only E1 has SAR data."""
    is_e1 = signal.carrier_hz == L1_HZ
    schedule = _E1_WORDS if is_e1 else _E5B_WORDS
    contents = _Contents(constellation, prn, InavEphemeris)
    osnma = _osnma_fields(constellation) if is_e1 else None

    def build(number: int) -> Bits:
        time = GpsTime.from_seconds(number * inav.PAGE_S + is_e1)
        subframe, place = divmod(number, len(schedule))
        start, kind = time + -(place * inav.PAGE_S + is_e1), schedule[place]
        values = contents.own(start, time)
        if kind in (7, 8):
            kind += 2 * (subframe % 2)
            values |= contents.almanacs(start, is_e1 * _E1_FIRST_ALMANAC + 3 * (subframe // 2))
        elif kind in outer_code.PARITY_TYPES and not contents.is_dummy(time):
            kind += subframe % 2
            words = (inav.TYPES[n].pick(values | {"word_type": n}) for n in outer_code.DATA_TYPES)
            values |= (outer_code.completed(words) or {})[kind]
        values |= _SPARE_SAR if is_e1 else {}
        if osnma and not contents.is_dummy(time):
            values["osnma"] = f"{osnma(prn, _gst(start), place):010x}"
        values["word_type"] = common.DUMMY_TYPE if contents.is_dummy(time) else kind
        return inav.build(inav.layout_for(values).pick(values))

    return UnitStream(build, inav.BITS, first_symbol=is_e1 * inav.CODINGS[-1].coded // inav.PAGE_S)


def _gst(time: GpsTime) -> int:
    return (time.week - common.FIRST_GPS_WEEK) * WEEK_S + int(time.tow)


@functools.lru_cache(maxsize=1)
def _osnma_fields(constellation: Constellation) -> Callable[[int, int, int], int] | None:
    """All satellites share one signer, if the scenario has keys."""
    if not (service := constellation.service) or service.key_seed is None:
        return None
    from gnss_icd.systems.galileo.osnma.signer import Signer

    def word(prn: int, gst: int, kind: int) -> Fields | None:
        subframe_s = len(_E1_WORDS) * inav.PAGE_S
        # Word 10 takes the place of word 8 in every other subframe.
        gst -= subframe_s * (kind == 10 and not gst // subframe_s % 2)
        start = GpsTime(common.FIRST_GPS_WEEK, 0) + gst
        time = start + (_E1_WORDS.index(min(kind, 8)) * inav.PAGE_S + 1)
        contents = _Contents(constellation, prn, InavEphemeris)
        if contents.is_dummy(time) or not constellation.nearest_data_set(prn, start):
            return None
        # No tag covers word 10's almanac.
        blank = inav.fields_of(kind << inav.BITS_AFTER_TYPE)
        return blank | inav.TYPES[kind].pick(contents.own(start, time))

    return Signer(service.key_seed, _gst(service.start), constellation.prns, word).field


def fnav_broadcast(constellation: Constellation, prn: int) -> UnitStream:
    contents = _Contents(constellation, prn, FnavEphemeris)

    def build(number: int) -> Bits:
        time = GpsTime.from_seconds(number * fnav.PAGE_S)
        subframe, place = divmod(number, _FNAV_PAGES)
        start, kind = time + -place * fnav.PAGE_S, place + 1
        values = contents.own(start, time)
        if kind == _FNAV_PAGES:
            kind += subframe % 2
            # Each satellite begins elsewhere in the list, so that together they are quicker.
            values |= contents.almanacs(start, 3 * (subframe // 2 + prn))
            values |= fnav.NODE_PIECES.parse(fnav.SPLIT_NODE.encode(values[fnav.SPLIT_NODE.name]))
        values["page_type"] = common.DUMMY_TYPE if contents.is_dummy(time) else kind
        return fnav.build(fnav.layout_for(values).pick(values))

    return UnitStream(build, fnav.BITS)
