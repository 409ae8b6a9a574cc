# SPDX-License-Identifier: GPL-3.0-or-later
"""A Reed-Solomon code over GF(256), for octets that are either known or missing."""

from collections.abc import Mapping

import numpy as np

_POLYNOMIAL = 0x11D
_ORDER = 255


def _powers() -> list[int]:
    powers = [1]
    while len(powers) < _ORDER:
        doubled = 2 * powers[-1]
        powers.append(doubled ^ _POLYNOMIAL * (doubled > _ORDER))
    return powers


_POWERS = np.array(_powers(), np.uint8)
_LOGARITHMS = np.append(0, np.argsort(_POWERS))
_PRODUCTS = _POWERS[np.add.outer(_LOGARITHMS, _LOGARITHMS) % _ORDER]
_PRODUCTS[0] = _PRODUCTS[:, 0] = 0


def complete(known: Mapping[int, int], length: int, checks: int) -> bytes | None:
    """The code word with the `known` octets, by the power of x; None if there is not just one.

    Its roots are the first `checks` powers of the primitive element. With only the octets from
    `checks` on known, this encodes.
    """
    missing = [n for n in range(length) if n not in known]
    if len(missing) > checks:
        return None
    word = np.array([known.get(n, 0) for n in range(length)], np.uint8)
    matrix = _POWERS[np.outer(range(1, checks + 1), range(length)) % _ORDER]
    syndromes = np.bitwise_xor.reduce(_PRODUCTS[matrix, word], axis=1)
    rows = np.column_stack((matrix[:, missing], syndromes))
    # The leading minors of a Vandermonde matrix are not zero, so no rows need to be swapped.
    for n in range(len(missing)):
        pivot = _PRODUCTS[rows[n], _POWERS[-_LOGARITHMS[rows[n, n]] % _ORDER]]
        rows ^= _PRODUCTS[rows[:, n, None], pivot]
        rows[n] = pivot
    word[missing] = rows[: len(missing), -1]
    return None if rows[len(missing) :, -1].any() else word.tobytes()
