# SPDX-License-Identifier: GPL-3.0-or-later
"""A Reed-Solomon code over GF(256), for octets that are either known or missing."""

import functools
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Octets = NDArray[np.uint8]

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
    rows = _eliminated(np.column_stack((matrix[:, missing], syndromes)), len(missing))
    word[missing] = rows[: len(missing), -1]
    return None if rows[len(missing) :, -1].any() else word.tobytes()


@functools.cache
def generator_matrix(data: int) -> Octets:
    """Of the whole code with so many octets of data. A word's first octet has the highest power."""
    divisor = np.ones(1, np.uint8)
    for root in _POWERS[1 : _ORDER - data + 1]:
        divisor = np.append(divisor, np.uint8(0)) ^ np.insert(_PRODUCTS[divisor, root], 0, 0)
    remainders = [divisor[1:]]
    while len(remainders) < data:
        last = remainders[-1]
        remainders.append(np.append(last[1:], np.uint8(0)) ^ _PRODUCTS[divisor[1:], last[0]])
    return np.vstack((np.eye(data, dtype=np.uint8), np.transpose(remainders[::-1])))


def product(left: Octets, right: Octets) -> Octets:
    """Of two matrices."""
    result: Octets = np.bitwise_xor.reduce(_PRODUCTS[left[:, :, None], right], axis=1)
    return result


def solution(matrix: Octets, results: Octets) -> Octets:
    """What a regular `matrix` must be multiplied by to give the `results`."""
    return _eliminated(np.hstack((matrix, results)), len(matrix))[:, len(matrix) :]


def _eliminated(rows: Octets, unknowns: int) -> Octets:
    for n in range(unknowns):
        other = n + int(np.argmax(rows[n:, n] > 0))
        rows[[n, other]] = rows[[other, n]]
        pivot = _PRODUCTS[rows[n], _POWERS[-_LOGARITHMS[rows[n, n]] % _ORDER]]
        rows ^= _PRODUCTS[rows[:, n, None], pivot]
        rows[n] = pivot
    return rows
