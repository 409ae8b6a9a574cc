# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd import build_message
from gnss_icd.fec.bits import to_int
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.framer import LnavFramer
from support import logged_frames


def frames_in(bits, chunk=37):
    framer = LnavFramer()
    soft = 1 - 2 * bits.astype(np.float32)
    return [
        (first + frame.ends_at, to_int(frame.symbols))
        for first in range(0, len(soft), chunk)
        for frame in framer.push(soft[first : first + chunk])
    ]


def reserved_pages(bits, count):
    pages = [{"subframe": 4 + n % 2, "tow": 24 + 6 * n, "sv_id": 57, "bits": bits} for n in (0, 1)]
    return [build_message("lnav", page) for page in pages[:count]]


@pytest.fixture
def real():
    return np.array(
        [bits for _, _, prn, bits in logged_frames("gps-lnav-2025-046.txt", 300) if prn == 13]
    )


@pytest.mark.parametrize("inverted", [0, 1])
def test_real_subframes_are_found_from_any_start_in_either_polarity(real, inverted):
    for skip in range(0, 1500, 30):
        expected = [(300 * n + 299 - skip, to_int(real[n])) for n in range(-(-skip // 300), 8)]
        assert frames_in(real[:8].ravel()[skip:] ^ inverted) == expected


def test_data_words_that_look_like_a_header_are_not_taken_for_one():
    fake = lnav.HEADER.build({"tow": 6000, "subframe": 5})
    for spare in range(4):
        pages = reserved_pages(f"{(fake | spare) << 94:x}", 2)
        for filler in range(64):
            pages[1] = build_message(
                "lnav", {"subframe": 5, "tow": 30, "sv_id": 57, "bits": f"{filler << 142:x}"}
            )
            assert frames_in(np.concatenate(pages)[60:]) == [(539, to_int(pages[1]))]


def test_a_subframe_that_holds_a_false_header_is_delivered_once_the_next_confirms_it():
    fake = lnav.HEADER.build({"tow": 6000, "subframe": 5})
    pages = reserved_pages(f"{fake << 94:x}", 2)
    assert frames_in(pages[0]) == []
    assert frames_in(np.concatenate(pages)) == [(299, to_int(pages[0])), (599, to_int(pages[1]))]


def test_sync_rides_over_a_spoiled_header_and_recovers_from_a_slip(real):
    bits = real[:12].copy()
    bits[2, :40] = 0
    ends = [end for end, _ in frames_in(np.delete(bits.ravel(), 1300))]
    assert ends[:5] == [299, 599, 899, 1199, 1499]
    assert set(range(1798, 3599, 300)) <= set(ends)


def test_random_bits_hold_no_subframe():
    assert not frames_in(np.random.default_rng(1).integers(0, 2, 200000), 5000)
