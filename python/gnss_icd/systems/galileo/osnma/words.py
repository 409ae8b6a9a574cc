# SPDX-License-Identifier: GPL-3.0-or-later
"""The bits of I/NAV that tags cover, and the words of each satellite's recent subframes."""

import collections
from collections.abc import Mapping
from typing import NamedTuple

from gnss_icd.messages.layout import Fields
from gnss_icd.systems.galileo import inav
from gnss_icd.systems.galileo.osnma.chain import TIMING, Tag
from gnss_icd.systems.galileo.osnma.subframes import SUBFRAME_S

ORBIT_TYPES, TIMING_TYPES = (1, 2, 3, 4, 5), (6, 10)
# By word type: the first bit and the end.
_SPANS = {
    1: (6, 126),
    2: (6, 126),
    3: (6, 128),
    4: (6, 126),
    5: (6, 73),
    6: (6, 105),
    10: (86, 128),
}
_KEPT_S = 50 * SUBFRAME_S
# A satellite sets word 5's two flags of data validity by itself, and the tags follow later.
VALIDITY_FLAGS = 0b11
_UNCOUNTED = {5: VALIDITY_FLAGS}


def types_of(adkd: int) -> tuple[int, ...]:
    return TIMING_TYPES if adkd == TIMING else ORBIT_TYPES


def covered_bits(fields: Fields) -> int:
    first, end = _SPANS[fields["word_type"]]
    return inav.word_of(fields) >> 128 - end & (1 << end - first) - 1


def joined(words: Mapping[int, int]) -> int:
    """From the covered bits of each word type, in order."""
    data = 0
    for kind, bits in words.items():
        data = data << _SPANS[kind][1] - _SPANS[kind][0] | bits
    return data


class Word(NamedTuple):
    gst: int
    bits: int
    fields: Fields

    def covered_fields(self) -> Fields:
        kind, (_, end) = self.fields["word_type"], _SPANS[self.fields["word_type"]]
        fields = inav.fields_of(kind << inav.BITS_AFTER_TYPE | self.bits << 128 - end)
        offsets = {part.item.name: offset for offset, part in [*inav.TYPES[kind].parts()][::-1]}
        # A page has two flags before the word, and two more after its first 112 bits.
        first, end = (each + 2 + 2 * (each > 112) for each in _SPANS[kind])
        return {name: value for name, value in fields.items() if first <= offsets[name] < end}


class WordHistory:
    def __init__(self) -> None:
        self._words: dict[tuple[int, int], collections.deque[Word]] = collections.defaultdict(
            collections.deque
        )

    def add(self, prn: int, gst: int, fields: Fields) -> None:
        if (kind := fields["word_type"]) in _SPANS:
            own = self._words[prn, kind]
            own.append(Word(gst, covered_bits(fields), fields))
            while not 0 <= gst - own[0].gst < _KEPT_S:
                own.popleft()

    def before(self, tag: Tag) -> dict[int, Word] | None:
        """The last word of each type from before the tag's subframe, if all have come."""
        words = {}
        for kind in types_of(tag.adkd):
            own = reversed(self._words.get((tag.prn, kind), ()))
            if not (word := next((each for each in own if each.gst < tag.gst), None)):
                return None
            words[kind] = word
        return words

    @staticmethod
    def are_covered(words: Mapping[int, Word], tag: Tag) -> bool:
        """Whether the tag must be for just these words, which else may be out of date."""
        return all(
            each.gst >= tag.gst - SUBFRAME_S * (1 if kind in _UNCOUNTED else tag.cop)
            for kind, each in words.items()
        )

    def take_contradiction(self, words: Mapping[int, Word], tag: Tag) -> Word | None:
        """A word that differs from these, from the time in which the tag says that none did."""
        first = tag.gst - SUBFRAME_S * tag.cop
        for kind, proved in words.items():
            own, counted = self._words[tag.prn, kind], ~_UNCOUNTED.get(kind, 0)
            for each in reversed(own):
                if each.gst < first:
                    break
                if each.gst < tag.gst and (each.bits ^ proved.bits) & counted:
                    own.remove(each)
                    return each
        return None
