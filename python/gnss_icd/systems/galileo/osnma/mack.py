# SPDX-License-Identifier: GPL-3.0-or-later
"""A subframe's MACK message: its tags, and the key for earlier ones."""

from dataclasses import dataclass

from gnss_icd.systems.galileo.osnma.chain import (
    DATA_BITS,
    FLEXIBLE,
    INFO_BITS,
    ORBIT,
    Chain,
    Tag,
)
from gnss_icd.systems.galileo.osnma.subframes import Subframe


@dataclass
class Mack:
    subframe: Subframe
    tags: dict[Tag, int]
    """Those that have come whole and in their right slot, with their values."""
    flexible: list[Tag]
    macseq: int | None
    """It covers the flexible tags' descriptions, so it is None if one of those is missing."""
    key: bytes | None

    @classmethod
    def of(cls, subframe: Subframe, chain: Chain, status: int) -> "Mack":
        slots, size = chain.slots(subframe.gst), chain.tag_bits + INFO_BITS
        tags, flexible, macseq = {}, [], None
        for n, slot in enumerate(slots):
            if (bits := subframe.mack_bits(n * size, size)) is None:
                continue
            value, info = divmod(bits, 1 << INFO_BITS)
            prn, adkd = (info >> 8, info >> 4 & 15) if n else (subframe.prn, ORBIT)
            macseq = macseq if n else info >> 4
            tag = Tag(subframe.prn, subframe.gst, n + 1, status, prn, adkd, info & 15)
            flexible += [tag] if slot == FLEXIBLE else []
            is_in_slot = slot == FLEXIBLE or slot == f"{adkd:02}{'SE'[prn != subframe.prn]}"
            if adkd in DATA_BITS and (is_in_slot or (not tag.cop and slot[:2] == f"{adkd:02}")):
                tags[tag] = value
        if len(flexible) < slots.count(FLEXIBLE):
            macseq = None
        key = subframe.mack_bits(len(slots) * size, chain.key_bits)
        as_bytes = None if key is None else key.to_bytes(chain.key_bits // 8, "big")
        return cls(subframe, tags, flexible, macseq, as_bytes)
