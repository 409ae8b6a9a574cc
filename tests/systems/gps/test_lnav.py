# SPDX-License-Identifier: GPL-3.0-or-later
import itertools

import numpy as np
import pytest

from gnss_icd import build_message, parse_message
from gnss_icd.systems.gps.lnav import layout as lnav
from support import logged_frames


@pytest.mark.parametrize("name", ["gps-lnav-2024-305.txt", "gps-lnav-2025-046.txt"])
def test_real_subframes_parse_and_build_to_the_same_bits(name):
    pages = set()
    for _, tow, _, bits in logged_frames(name, 300):
        fields = parse_message("lnav", bits)
        assert fields["tow"] == tow
        np.testing.assert_array_equal(build_message("lnav", fields), bits)
        if fields["subframe"] > 3 and fields["sv_id"]:
            page = (tow - 6) // 30 % 25
            assert fields["sv_id"] == lnav.PAGE_SV_IDS[fields["subframe"]][page]
            pages.add((fields["subframe"], page))
    assert len(pages) >= 48


def test_a_real_page_18_holds_the_leap_second_of_2016():
    pages = (
        parse_message("lnav", bits) for *_, bits in logged_frames("gps-lnav-2025-046.txt", 300)
    )
    fields = next(each for each in pages if each.get("sv_id") == lnav.IONOSPHERE_SV_ID)
    assert (fields["delta_t_ls"], fields["wn_lsf"], fields["dn"]) == (18, 1929 % 256, 7)
    assert 5e-9 < fields["alpha0"] < 6e-8
    assert 7e4 < fields["beta0"] < 2e5


SUBFRAME = build_message("lnav", {"subframe": 4, "tow": 24, "sv_id": 55, "text": "HELLO"})


def test_an_inverted_subframe_reads_the_same():
    assert parse_message("lnav", SUBFRAME ^ 1) == parse_message("lnav", SUBFRAME)
    assert parse_message("lnav", SUBFRAME)["text"].strip() == "HELLO"


def test_up_to_three_wrong_bits_in_a_word_are_always_caught():
    singles = [[n] for n in range(300)]
    triples = [list(each) for each in itertools.combinations(range(90, 120), 3)]
    for places in singles + triples + [each[:2] for each in triples]:
        bits = SUBFRAME.copy()
        bits[places] ^= 1
        assert parse_message("lnav", bits) is None
