# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's LDPC codes over GF(64)."""

import numpy as np
import pytest

from gnss_icd import _kernels
from gnss_icd.fec.bits import to_int
from gnss_icd.systems.beidou import bcnav1, bcnav2
from support import awgn, random_bits, shared_table

CODES = {
    "beidou-b1c-ldpc-subframe2": bcnav1.LDPC_CODES["subframe2"],
    "beidou-b1c-ldpc-subframe3": bcnav1.LDPC_CODES["subframe3"],
    "beidou-b2a-ldpc": bcnav2.LDPC_CODE,
}


def times(a, b):
    """In GF(64), by long division."""
    product = np.bitwise_xor.reduce([a << n for n in range(6) if b >> n & 1] or [0])
    for n in range(10, 5, -1):
        product ^= (product >> n & 1) * (0b1000011 << n - 6)
    return product


@pytest.mark.parametrize("table", CODES)
def test_a_codeword_over_gf64_passes_the_published_checks(table):
    data = random_bits(CODES[table].data_bits)
    word = CODES[table].encode(data)
    np.testing.assert_array_equal(word[: len(data)], data)
    elements = [to_int(each) for each in word.reshape(-1, 6)]
    for row in shared_table(f"icd/tables/{table}.csv"):
        terms = [times(elements[int(row[f"col{n}"])], int(row[f"elem{n}"])) for n in range(4)]
        assert np.bitwise_xor.reduce(terms) == 0


@pytest.mark.parametrize("code", CODES.values(), ids=CODES)
def test_ldpc64_decodes_at_any_scale_where_one_bit_in_ten_is_wrong(code):
    for seed in range(20):
        data = np.random.default_rng(seed).integers(0, 2, code.data_bits, np.uint8)
        soft = awgn(code.encode(data), -0.5, seed) * np.float32(10.0 ** (seed - 10))
        np.testing.assert_array_equal(code.decode(soft), data)
    assert code.decode(awgn(code.encode(data), -9)) is None
    assert code.decode(np.zeros(code.length, np.float32)) is None


def test_the_gf64_kernel_refuses_what_is_no_code_and_survives_what_is_no_number():
    for check, count in (([0, 1, 2, 9, 1, 1, 1, 1], 4), ([0, 1, 2, 3, 1, 0, 1, 1], 4)):
        with pytest.raises(ValueError, match="out of range"):
            _kernels.Ldpc64Decoder([check], count)
    with pytest.raises(ValueError, match="0 to 63"):
        _kernels.Ldpc64Decoder([[0, 1, 2, 3, 1, 64, 1, 1]], 4)
    decoder = _kernels.Ldpc64Decoder([[0, 1, 2, 3, 1, 2, 3, 4]], 4)
    with pytest.raises(ValueError, match="not the code's"):
        decoder.decode(np.ones(23, np.float32), 5)
    assert decoder.decode(np.full(24, np.nan, np.float32), 5) is None
    assert not decoder.decode(np.array([np.inf] * 6 + [1e38] * 18, np.float32), 5).any()
