# SPDX-License-Identifier: GPL-3.0-or-later
"""The 18 s frame that CNAV-2 and NavIC L1 share: a TOI and two subframes, each with a CRC.

Its fields are "toi", "subframe2" and "subframe3". One that could not be read is None.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import TOI_BITS, ToiCode
from gnss_icd.fec.bits import to_bits, to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Fields, Layout, as_fields
from gnss_icd.messages.long_frame_coding import (
    FRAME_S,
    FRAMES_IN_INTERVAL,
    INTERVAL_S,
    SUBFRAME2_BITS,
    SUBFRAME3_BITS,
    long_frame_stages,
)

_INTERVALS_IN_WEEK = 84
SUBFRAME2_DATA_BITS = SUBFRAME2_BITS - CRC_BITS
SUBFRAME3_DATA_BITS = SUBFRAME3_BITS - CRC_BITS

TOI = Unsigned("toi", TOI_BITS)
ITOW = Unsigned("itow", 8)

_PARTS = ("toi", "subframe2", "subframe3")


class Subframe(NamedTuple):
    layout_for: Callable[[Mapping[str, Any]], Layout]
    parse_data: Callable[[int], Fields]

    def build(self, fields: Any) -> Bits:
        layout = self.layout_for(as_fields(fields))
        return append_crc(to_bits(layout.build(fields), layout.width))

    def parse(self, symbols: Soft) -> Fields | None:
        """A zero among the symbols is a bit that is not known."""
        if not symbols.all() or not crc_holds(bits := to_hard(symbols)):
            return None
        return self.parse_data(to_int(bits[:-CRC_BITS]))


def parse_subframes(subframe2: Subframe, subframe3: Subframe, second: Soft, third: Soft) -> Fields:
    # Zeros pass every check, so they show a dead input more often than a message.
    fields2 = subframe2.parse(second) if to_hard(second).any() else None
    fields3 = subframe3.parse(third) if fields2 or to_hard(third).any() else None
    return {"subframe2": fields2, "subframe3": fields3}


class LongFrame(NamedTuple):
    toi_code: ToiCode
    tables: Path
    subframe2: Subframe
    subframe3: Subframe
    last_toi: int
    """What the last frame of an interval sends. The first sends 1."""

    def stages(self) -> tuple[CodingStage, ...]:
        return long_frame_stages(self.toi_code, self.tables, self.toi_at)

    def build(self, fields: Mapping[str, Any]) -> Bits:
        """883 bits: the TOI, then each subframe with its CRC."""
        if as_fields(fields).keys() != set(_PARTS):
            raise InputError(f"a frame has the fields {', '.join(_PARTS)}, not {list(fields)}")
        return np.concatenate(
            (
                to_bits(TOI.encode(fields["toi"]), TOI_BITS),
                self.subframe2.build(fields["subframe2"]),
                self.subframe3.build(fields["subframe3"]),
            )
        )

    def parse(self, symbols: Soft) -> Fields:
        toi, second, third = np.split(symbols, (TOI_BITS, -SUBFRAME3_BITS))
        subframes = parse_subframes(self.subframe2, self.subframe3, second, third)
        # An inverted GPS frame has a perfect TOI that is wrong, so a CRC must vouch for it.
        is_known = toi.all() and any(subframes.values())
        return {"toi": to_int(to_hard(toi)) if is_known else None, **subframes}

    def toi_at(self, start_tow: int) -> int:
        count = start_tow % INTERVAL_S // FRAME_S + 1
        return self.last_toi if count == FRAMES_IN_INTERVAL else count

    def end_tow(self, fields: Fields) -> int | None:
        """The time of week at which the frame ends, if it tells."""
        toi, itow = fields["toi"], (fields["subframe2"] or {}).get("itow")
        if toi is None or itow is None or itow >= _INTERVALS_IN_WEEK:
            return None
        count = FRAMES_IN_INTERVAL if toi == self.last_toi else toi
        end: int = itow * INTERVAL_S + count * FRAME_S
        is_count = self.toi_at(end - FRAME_S) == toi
        return end % (_INTERVALS_IN_WEEK * INTERVAL_S) if is_count else None


def frame_parts(prn: int, fields: Fields) -> list[Fields]:
    """The subframes that were read, without a subframe 3 that names another sender."""
    second, third = fields.get("subframe2"), fields.get("subframe3")
    is_own = third and third.get("prn", prn) == prn
    return [each for each in (second, third if is_own else None) if each]
