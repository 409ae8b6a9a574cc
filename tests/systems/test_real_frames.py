# SPDX-License-Identifier: GPL-3.0-or-later
import functools

import numpy as np
import pytest

from gnss_icd import build_message, parse_message
from gnss_icd.fec.bits import to_soft
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from support import logged_frames


@functools.cache
def parsed(name):
    message = name.split("-")[1]
    frames = logged_frames(f"{name}.txt", 1800 if message == "cnav2" else 300)
    return [(tow, prn, bits, parse_message(message, bits)) for _, tow, prn, bits in frames]


def first(name, **wanted):
    pages = (fields.get("subframe3", fields) for *_, fields in parsed(name))
    return next(each for each in pages if wanted.items() <= each.items())


@pytest.mark.parametrize("name", ["gps-cnav-2024-305", "gps-cnav-2025-046", "qzss-cnav-2024-305"])
def test_real_cnav_parses_and_builds_to_the_same_bits(name):
    for tow, prn, bits, fields in parsed(name):
        assert (fields["tow"], fields["prn"]) == (tow, prn % 64)
        np.testing.assert_array_equal(build_message("cnav", fields), bits)


def test_real_cnav2_parses_and_builds_to_the_same_symbols():
    for tow, prn, symbols, fields in parsed("qzss-cnav2-2024-305"):
        assert (cnav2.FRAME.end_tow(fields), fields["subframe3"]["prn"]) == (tow, prn)
        np.testing.assert_array_equal(build_message("cnav2", fields), symbols)


def test_unknown_types_keep_their_bits():
    assert len(first("qzss-cnav-2024-305", message_type=61)["bits"]) == 60


def test_real_secondary_data_are_sensible():
    for utc in (first("gps-cnav-2025-046", message_type=33), first("qzss-cnav2-2024-305", page=1)):
        assert (utc["delta_t_ls"], utc["wn_lsf"], utc["dn"]) == (18, 1929, 7)
    # The pole stays within an arcsecond of its origin, and UT1 within 0.9 s of UTC.
    earth = first("qzss-cnav-2024-305", message_type=32)
    terms = [earth[name] for name in ("pm_x", "pm_y", "ut1_minus_utc")]
    assert all(0.01 < term < 0.6 for term in terms)


@pytest.mark.parametrize("name", ["gps-cnav-2025-046", "qzss-cnav2-2024-305"])
def test_flipped_bits_are_corrected_or_refused(name):
    message, generator, outcomes = name.split("-")[1], np.random.default_rng(5), set()
    for n, (_, _, bits, fields) in enumerate(parsed(name)[:240]):
        damaged = bits.copy()
        damaged[generator.choice(len(bits), n, replace=False)] ^= 1
        result = parse_message(message, damaged)
        assert result in (fields, None)
        assert result or message == "cnav" or n > 80
        outcomes.add(result is None)
    assert outcomes == {True, False}


def test_an_inverted_frame_reads_the_same_or_not_at_all():
    *_, bits, fields = parsed("gps-cnav-2025-046")[0]
    assert parse_message("cnav", bits ^ 1) == fields
    *_, symbols, _ = parsed("qzss-cnav2-2024-305")[0]
    assert set(cnav2.FRAME.parse(-to_soft(symbols)).values()) == {None}
