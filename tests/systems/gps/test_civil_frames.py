import numpy as np
import pytest
from gnss_icd.reception.decoding.frame_memory import SubframeCombiner, ToiMemory

from gnss_icd.fec.convolutional import encode
from gnss_icd.messages.catalog import find_long_frame
from gnss_icd.messages.description import MESSAGES
from gnss_icd.reception.decoding.preamble_framer import new_framer
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from support import awgn, logged_frames, random_bits

CODING = find_long_frame("cnav2").coding


@pytest.fixture(scope="module")
def real():
    return [bits for *_, prn, bits in logged_frames("gps-cnav-2025-046.txt", 300) if prn == 24][:12]


def frames_in(symbols, pieces):
    framer, found, done = new_framer(MESSAGES["cnav"]), [], 0
    for piece in np.array_split(symbols, pieces):
        found += [(done + each.ends_at, each.symbols.tolist()) for each in framer.push(piece)]
        done += len(piece)
    return found + [(done + each.ends_at, each.symbols.tolist()) for each in framer.finish()]


@pytest.mark.parametrize(("skipped", "sign", "pieces"), [(100, 1, 1), (333, -1, 70), (1, 1, 9000)])
def test_real_cnav_is_framed_from_any_symbol_to_the_last(real, skipped, sign, pieces):
    symbols = sign * awgn(encode(np.concatenate(real)), 3)[skipped:]
    expected = [(600 * n + 599 - skipped, bits.tolist()) for n, bits in enumerate(real)]
    assert frames_in(symbols, pieces) in (expected[1:], expected)


def test_damaged_cnav_is_cut_out_on_time_until_sync_is_given_up(real):
    bits = np.concatenate([*real[:2], random_bits(300), real[3], random_bits(3000, 1)])
    ends = [end for end, _ in frames_in(awgn(encode(bits), 9), 50)]
    assert ends == [600 * n + 599 for n in range(9)]


def origin(frame, **more):
    return {"prn": 1, "track": 0, "period": 1800 * frame, **more}


def weak_subframes(count):
    bits = random_bits(600)
    return bits, [awgn(CODING.subframe2.encode(bits), -5, seed) for seed in range(count)]


def test_subframe_2_is_read_from_frames_that_are_too_weak_alone():
    (bits, frames), combiner = weak_subframes(3), SubframeCombiner(CODING.subframe2)
    assert all(CODING.subframe2.decode(each) is None for each in frames)
    results = [combiner.decode(each, origin(n, toi=7 + n)) for n, each in enumerate(frames)]
    assert [each.tolist() for each in results if each is not None] == [bits.tolist()]


@pytest.mark.parametrize("last", [{"toi": 1}, {"toi": None}, {"toi": 9, "track": 1}])
def test_frames_of_another_interval_or_track_are_not_combined(last):
    (_, frames), combiner = weak_subframes(4), SubframeCombiner(CODING.subframe2)
    for n in range(3):
        assert combiner.decode(frames[n], origin(n, toi=None)) is None
    assert combiner.decode(frames[3], origin(3) | last) is None


def test_a_doubtful_toi_is_believed_when_it_follows_on():
    counts, memory = [*range(300, 400), *range(100)], ToiMemory(cnav2.FRAME, CODING.toi)
    frames = [awgn(CODING.toi.encode(count), -5, count) for count in counts]
    read = [memory.decode(each, origin(n)) for n, each in enumerate(frames)]
    assert all(ours in (count, None) for ours, count in zip(read, counts, strict=True))
    assert read.count(None) < 10 < 60 < [*map(CODING.toi.decode, frames)].count(None)
