# SPDX-License-Identifier: GPL-3.0-or-later
"""The (32, 26) Hamming code of LNAV words (IS-GPS-200D, 20.3.5). Bits are held in integers."""

import itertools

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.records import Pdu

WORDS = 10
WORD_BITS = 30
DATA_BITS = 24
SUBFRAME_BITS = WORDS * WORD_BITS
SUBFRAME_DATA_BITS = WORDS * DATA_BITS

_DATA_MASK = (1 << DATA_BITS) - 1
_WORD_MASK = (1 << WORD_BITS) - 1

# Table 20-XIV: for D25 to D30, the bit of the previous word and the source bits that are summed.
_EQUATIONS = (
    (29, (1, 2, 3, 5, 6, 10, 11, 12, 13, 14, 17, 18, 20, 23)),
    (30, (2, 3, 4, 6, 7, 11, 12, 13, 14, 15, 18, 19, 21, 24)),
    (29, (1, 3, 4, 5, 7, 8, 12, 13, 14, 15, 16, 19, 20, 22)),
    (30, (2, 4, 5, 6, 8, 9, 13, 14, 15, 16, 17, 20, 21, 23)),
    (30, (1, 3, 5, 6, 7, 9, 10, 14, 15, 16, 17, 18, 21, 22, 24)),
    (29, (3, 5, 6, 8, 9, 10, 11, 13, 15, 19, 22, 23, 24)),
)
_MASKS = tuple(
    1 << (DATA_BITS + WORD_BITS - previous) | sum(1 << (DATA_BITS - bit) for bit in bits)
    for previous, bits in _EQUATIONS
)

# The HOW and the last word give up two data bits so that they end in two zeros (20.3.3.2).
_WORDS_ENDING_IN_ZEROS = (1, 9)


def _parities(shift: int) -> list[int]:
    """Of all the values of nine source bits."""
    table = [0]
    for bit in range(shift, shift + 9):
        own = sum((mask >> bit & 1) << n for n, mask in enumerate(reversed(_MASKS)))
        table += [each ^ own for each in table]
    return table


# The code is linear, so each third of the 26 source bits has a table.
_LOW, _MIDDLE, _HIGH = map(_parities, (0, 9, 18))


def encode_word(data: int, previous_word: int) -> int:
    parity = (
        _LOW[data & 511] ^ _MIDDLE[data >> 9 & 511] ^ _HIGH[(previous_word & 3) << 6 | data >> 18]
    )
    return (data ^ _DATA_MASK if previous_word & 1 else data) << len(_MASKS) | parity


def decode_word(word: int, previous_word: int) -> tuple[int, bool]:
    """The data, and whether the parity holds."""
    data = word >> (WORD_BITS - DATA_BITS) ^ (_DATA_MASK if previous_word & 1 else 0)
    return data, encode_word(data, previous_word) == word


def split_words(subframe: int) -> list[int]:
    return [subframe >> WORD_BITS * n & _WORD_MASK for n in reversed(range(WORDS))]


def encode_subframe(data: int) -> int:
    """240 data bits to 300. The last two data bits of words 2 and 10 are replaced."""
    subframe = word = 0
    for n in range(WORDS):
        bits = data >> DATA_BITS * (WORDS - 1 - n) & _DATA_MASK
        if n in _WORDS_ENDING_IN_ZEROS:
            choices = [encode_word(bits & ~3 | spare, word) for spare in range(4)]
            word = next(choice for choice in choices if choice & 3 == 0)
        else:
            word = encode_word(bits, word)
        subframe = subframe << WORD_BITS | word
    return subframe


def decode_subframe(subframe: int) -> tuple[int, list[bool]]:
    """300 bits of either polarity to 240 data bits, and whether each word's parity holds."""
    # The preamble begins with a one.
    if not subframe >> (SUBFRAME_BITS - 1):
        subframe ^= (1 << SUBFRAME_BITS) - 1
    data = previous = 0
    checks = []
    for n, word in enumerate(split_words(subframe)):
        bits, holds = decode_word(word, previous)
        data = data << DATA_BITS | bits
        checks.append(holds and not (n in _WORDS_ENDING_IN_ZEROS and word & 3))
        previous = word
    return data, checks


def longest_failure(checks: list[bool]) -> int:
    """The most words in a row that failed."""
    return max((len(list(run)) for holds, run in itertools.groupby(checks) if not holds), default=0)


def _encode(bits: Bits) -> Bits:
    return to_bits(encode_subframe(to_int(bits)), SUBFRAME_BITS)


def _decode(symbols: Soft) -> Pdu:
    data, checks = decode_subframe(to_int(to_hard(symbols)))
    payload = to_bits(data, SUBFRAME_DATA_BITS)
    return {"failed_words": longest_failure(checks), "valid": all(checks), "payload": payload}


STAGE = CodingStage(
    "parity", SUBFRAME_DATA_BITS, SUBFRAME_BITS, _encode, memoryless(_decode), is_check=True
)
