# SPDX-License-Identifier: GPL-3.0-or-later
import math

import pytest

from gnss_icd import InputError
from gnss_icd.messages.items import Angle, Flag, Raw, Signed, Text, Unsigned
from gnss_icd.messages.layout import Fixed, Layout, Part

SPLIT = Unsigned("split", 6)
LAYOUT = Layout(
    Fixed(2, 0b10), Part(SPLIT, 2), Signed("x", 4, 0.5, "m", missing=8), Part(SPLIT, 4), Flag("f")
)


def test_fields_land_where_they_are_declared():
    assert LAYOUT.build({"split": 0b110101, "x": -1.0, "f": True}) == 0b10_11_1110_0101_1
    assert LAYOUT.parse(0b10_11_1110_0101_1) == {"split": 0b110101, "x": -1.0, "f": True}


def test_the_not_available_pattern_is_none():
    assert LAYOUT.build({"split": 0, "x": None}) == 0b10_00_1000_0000_0
    assert LAYOUT.parse(0b10_00_1000_0000_0)["x"] is None


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"split": 64}, "split = 64 does not fit"),
        ({"split": -1}, "does not fit"),
        ({"split": 1.5}, "whole number"),
        ({"split": "3"}, "finite number"),
        ({"split": 0, "x": 3.8}, "-4 to 3.5 m"),
        ({"split": 0, "x": -4}, "not available"),
        ({"split": 0, "x": math.nan}, "finite"),
        ({"split": 0, "f": 2}, "true or false"),
        ({}, "split needs a value"),
        ({"split": 0, "y": 1}, "no field y"),
    ],
)
def test_a_value_that_does_not_fit_is_an_error(fields, cause):
    with pytest.raises(InputError, match=cause):
        LAYOUT.build(fields)


def test_pi_is_sent_as_minus_pi_but_a_larger_angle_is_refused():
    assert Angle("m0", 8).encode(math.pi) == 0x80
    with pytest.raises(InputError):
        Angle("m0", 8).encode(3.2)


def test_text_has_the_documents_degree_sign():
    assert Text("t", 2).encode("°") == 0o370 << 8 | 0o040


def test_raw_bits_refuse_too_many_digits():
    with pytest.raises(InputError):
        Raw("r", 6).encode("40")
