# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.convolutional import encode
from gnss_icd.messages.catalog import find_coding, find_ldpc_code
from support import awgn, convolutional_frames, logged_frames, random_bits

SUBFRAME_2 = find_ldpc_code("cnav2", "subframe2")


@pytest.fixture(scope="module")
def real():
    return [bits for *_, prn, bits in logged_frames("gps-cnav-2025-046.txt", 300) if prn == 24][:12]


@pytest.mark.parametrize(("skipped", "sign", "pieces"), [(100, 1, 1), (333, -1, 70), (1, 1, 9000)])
def test_real_cnav_is_framed_from_any_symbol_to_the_last(real, skipped, sign, pieces):
    symbols = sign * awgn(encode(np.concatenate(real)), 3)[skipped:]
    expected = [(600 * n + 599 - skipped, bits.tolist()) for n, bits in enumerate(real)]
    assert convolutional_frames("gps-l5", symbols, pieces) in (expected[1:], expected)


def test_damaged_cnav_is_cut_out_on_time_until_sync_is_given_up(real):
    bits = np.concatenate([*real[:2], random_bits(300), real[3], random_bits(3000, 1)])
    ends = [end for end, _ in convolutional_frames("gps-l5", awgn(encode(bits), 9), 50)]
    assert ends == [600 * n + 599 for n in range(9)]


def origin(frame, **more):
    return {"prn": 1, "track": 0, "period": 1800 * frame, **more}


def weak_subframes(count):
    bits = random_bits(600)
    return bits, [awgn(SUBFRAME_2.encode(bits), -5, seed) for seed in range(count)]


def combiner():
    decode = find_coding("cnav2", "ldpc").decoder()

    def combine(symbols, metadata):
        pdu = decode(metadata | {"payload": symbols})
        return pdu["payload"] if pdu["valid"] else None

    return combine


def test_subframe_2_is_read_from_frames_that_are_too_weak_alone():
    (bits, frames), combine = weak_subframes(3), combiner()
    assert all(SUBFRAME_2.decode(each) is None for each in frames)
    results = [combine(each, origin(n, toi=7 + n)) for n, each in enumerate(frames)]
    assert [each.tolist() for each in results if each is not None] == [bits.tolist()]


@pytest.mark.parametrize("last", [{"toi": 1}, {"toi": None}, {"toi": 9, "track": 1}])
def test_frames_of_another_interval_or_track_are_not_combined(last):
    (_, frames), combine = weak_subframes(4), combiner()
    for n in range(3):
        assert combine(frames[n], origin(n, toi=None)) is None
    assert combine(frames[3], origin(3) | last) is None


def test_a_doubtful_toi_is_believed_when_it_follows_on():
    counts, stage = [*range(300, 400), *range(100)], find_coding("cnav2", "bch")
    words = (stage.encode(np.append(to_bits(count, 9), random_bits(874)))[:52] for count in counts)
    frames = [{"payload": awgn(e, -5, count)} for e, count in zip(words, counts, strict=True)]
    decode = stage.decoder()
    read = [decode(each | origin(n))["toi"] for n, each in enumerate(frames)]
    assert all(ours in (count, None) for ours, count in zip(read, counts, strict=True))
    assert read.count(None) < 10 < 60 < [decode(each)["toi"] for each in frames].count(None)
