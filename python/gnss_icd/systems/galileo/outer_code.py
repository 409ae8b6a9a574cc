# SPDX-License-Identifier: GPL-3.0-or-later
"""I/NAV's words 17 to 20: Reed-Solomon parity over the data set of words 1 to 4.

Any four of the eight give the data set (Galileo OS SIS ICD, issue 2.0, 5.1.13).
"""

from collections.abc import Iterable

from gnss_icd.fec import reed_solomon
from gnss_icd.messages.layout import Fields
from gnss_icd.systems.galileo import inav

DATA_TYPES, PARITY_TYPES = (1, 2, 3, 4), (17, 18, 19, 20)
_WORD_OCTETS, _BODY_OCTETS, _PARITY_OCTETS = 16, 14, 15
_BODY_BITS = 8 * _BODY_OCTETS
_CHECKS = _PARITY_OCTETS * len(PARITY_TYPES)
# After the parity come word 1's type with the low two bits of IODnav, and its high eight.
_FIRST_BODY = _CHECKS + 2
_LENGTH = _FIRST_BODY + _BODY_OCTETS * len(DATA_TYPES)


def short_issue(fields: Fields) -> int:
    """The low two bits of IODnav, which all eight words carry."""
    return (fields["iod_nav"] if "iod_nav" in fields else inav.word_of(fields) >> _BODY_BITS) & 3


def completed(words: Iterable[Fields]) -> dict[int, Fields] | None:
    """All eight by their type. None if the `words` are too few, or of different data sets."""
    known: dict[int, int] = {}
    for each in words:
        kind, word = each["word_type"], inav.word_of(each)
        body = word.to_bytes(_WORD_OCTETS, "big")[-_BODY_OCTETS:]
        low, high = word >> _BODY_BITS & 3, word >> _BODY_BITS + 2 & 0xFF
        if kind in DATA_TYPES:
            known |= {_CHECKS: DATA_TYPES[0] << 2 | low, _CHECKS + 1: high}
            known |= enumerate(body, _FIRST_BODY + _BODY_OCTETS * DATA_TYPES.index(kind))
        else:
            known |= enumerate([high, *body], _PARITY_OCTETS * PARITY_TYPES.index(kind))
    octets = reed_solomon.complete(known, _LENGTH, _CHECKS)
    if not octets or octets[_CHECKS] >> 2 != DATA_TYPES[0]:
        return None

    def word_at(kind: int, high: int, first: int) -> Fields:
        head = kind << 10 | high << 2 | octets[_CHECKS] & 3
        body = int.from_bytes(octets[first : first + _BODY_OCTETS], "big")
        return inav.fields_of(head << _BODY_BITS | body)

    whole = {}
    for n, (data, parity) in enumerate(zip(DATA_TYPES, PARITY_TYPES, strict=True)):
        whole[data] = word_at(data, octets[_CHECKS + 1], _FIRST_BODY + _BODY_OCTETS * n)
        whole[parity] = word_at(parity, octets[_PARITY_OCTETS * n], _PARITY_OCTETS * n + 1)
    return whole
