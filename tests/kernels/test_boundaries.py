# SPDX-License-Identifier: GPL-3.0-or-later
"""Every kernel gets wrong sizes, strides, types and ranges, and must work or raise.

`./run sanitize` runs this under AddressSanitizer and UBSan, which judge what "work" means.
"""

import itertools
import os
import random

import numpy as np
import pytest

from gnss_icd import _kernels as k
from support import ca_signs, noise

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
FLOATS = [0.0, -1.0, 1e-300, 0.5, 1.0, 3e3, 1e9, 1e19, 1e300, -1e300, np.inf, -np.inf, np.nan]
INTEGERS = [0, -1, 1, 2, 63, 64, 1025, 65536, -(2**31), 2**31 - 1, 2**63 - 1, -(2**63)]
RATE = 2.046e6


def replica(isolated=False):
    table = k.ChipTable((ca_signs(1) < 0).astype(np.uint8))
    return k.Replica(table, 1023, 1.023e6, np.ones((1, 1), "f4"), RATE, 1e6, isolated)


def odd_values(value):
    match value:
        case bool():
            return [not value]
        case float() | complex():
            return FLOATS
        case int():
            return INTEGERS
        case np.ndarray():
            filled = [value.copy() for _ in range(3)]
            for each, byte in zip(filled, (0, 0x7F, 0xFF), strict=True):
                each.view(np.uint8)[...] = byte
            frozen = np.frombuffer(value.tobytes(), value.dtype)
            shapes = [value[:0], value[:1], value[:-1], value[::2], value[::-1], value[None]]
            return [*filled, frozen, *shapes, np.zeros(value.shape, "f8"), None]
        case list():
            return [[], value[:1], value * 3, *([*value[:-1], e] for e in odd_values(value[-1]))]
    return [None]


def modulate(shapes, step, is_band_limited, *arguments):
    k.ChipModulator(shapes, step, is_band_limited).add(*arguments)


def decimate(halvings, cycles, samples):
    k.Decimator(halvings, cycles).process(samples)


def encode_affine(of_zeros, of_ones, frames, out):
    k.AffineCode(of_zeros, of_ones).encode(frames, out)


def make_replica(chips, *arguments):
    k.Replica(k.ChipTable(chips), *arguments).period()


def condition(width, dc, tones, samples, out):
    kernel = k.Conditioner(width)
    kernel.set_dc(dc)
    kernel.set_tones(tones)
    kernel.process(samples, out)


def synthesize(sigma, seed, own, amplitude, signs, first, periods, cycles, length, out):
    emitter = k.Emitter([k.EmittedComponent(own, amplitude, signs)], first, periods, cycles)
    kernel = k.Synthesizer(sigma, seed)
    kernel.begin_segment([emitter], length)
    kernel.render(out)


def correlate(samples, input_rate, offset, rate, replicas, *arrival):
    snapshot = k.Snapshot(samples, input_rate, offset, rate)
    snapshot.correlate(k.Correlator(replicas), k.Arrival(*arrival))
    snapshot.cancel(replicas[0], k.Arrival(*arrival))


def search(samples, period, coherent, carrier_hz, blocks, replicas, lowest, highest, threshold):
    kernel = k.Search(period, coherent, carrier_hz)
    kernel.load(k.Snapshot(samples, RATE, 0, 2.048e6), blocks)
    kernel.find(replicas, lowest, highest, k.Thresholds(threshold, threshold))


def rank(samples, period, coherent, blocks, replicas, reach_hz, threshold):
    kernel = k.Search(period, coherent, 1575e6)
    kernel.load(k.Snapshot(samples, RATE, 0, 2.048e6), blocks, ranks_in_integers=True)
    kernel.find(
        replicas, -reach_hz, reach_hz, k.Thresholds(threshold, threshold), True, k.Depth(1, 1)
    )


def correlate_lags(samples, own, segments, lags, *arrival):
    k.Snapshot(samples, RATE, 0, RATE).correlate_lags(own, k.Arrival(*arrival), segments, lags)


def local_peaks(samples, coherent, blocks, replicas, *limits):
    kernel = k.Search(2048, coherent, 1575e6)
    kernel.load(k.Snapshot(samples, RATE, 0, 2.048e6), blocks, pads=True)
    kernel.local_peaks(replicas, *limits)


def track(rate, threads, samples, *setup):
    kernel = k.Tracker(rate, threads)
    kernel.start(k.ChannelSetup(*setup))
    kernel.process(samples)
    kernel.measure(1, 0.0, 1e-3, True), kernel.take_lock_changes()


def viterbi(delay, symbols):
    kernel = k.Viterbi(delay)
    kernel.push(symbols), kernel.pending()


def records():
    own = np.zeros(60, k.RECORD)
    own["version"], own["prn"], own["period"] = k.RECORD_VERSION, 1, range(60)
    own["data"] = own["pilot"] = noise(60) + 5
    return own


def cases():
    chips, samples, out = (ca_signs(1) < 0).astype(np.uint8), noise(9000), noise(9000)
    floats, shorts = np.ones(70, "f4"), np.ones(70, "i2")
    searched = k.Replica(
        k.ChipTable(chips), 1023, 1.023e6, np.ones((1, 1), "f4"), 2.048e6, 1e6, False
    )
    cycles = [np.resize(chips, n) for n in (4092, 4093, 4092, 4093)]
    cubic, signs = [1.5, 1.0, 0.0, 0.0], np.ones(5, "i1")
    setup = 1, 1, [replica(), replica()], [1, -1], 0.5, 1575e6, 0.0, 0, 1e-4, 1e3, 45.0
    return {
        "widen": (k.integers_to_floats, shorts, 0.0, 1.0, floats),
        "narrow": (k.floats_to_integers, floats, 1.0, 0.0, shorts),
        "conditioner": (condition, 1e-3, 0j, [0.1], samples, out),
        "viterbi": (viterbi, 32, floats),
        "ldpc": (lambda c, n, *a: k.LdpcDecoder(c, n).decode(*a), [[0, 1], [1, 2]], 70, floats, 5),
        "chips": (lambda own, *a: k.ChipTable(own).chips(*a), chips, 5, 100),
        "p code": (lambda own, delay, *a: k.PCode(own, delay).chips(*a), cycles, 3, 5, 100),
        "modulate": (modulate, [[1.0, -1.0], [1.0, 1.0]], 0.25, True, chips, 3, 0.5, 1j, out),
        "rectangles": (modulate, [[1.0, -1.0]], 0.25, False, chips, 3, 0.5, 1j, out),
        "decimate": (decimate, 2, 0.1, samples),
        "affine": (
            encode_affine,
            chips[:9],
            chips[:36].reshape(4, 9),
            chips[:8],
            chips[:18].copy(),
        ),
        "replica": (make_replica, chips, 1023, 1.023e6, np.ones((1, 2), "f4"), RATE, 1e6, False),
        "synthesizer": (synthesize, 1.0, 1, replica(True), 1j, signs, 0, cubic, cubic, 2048, out),
        "snapshot": (correlate, samples, RATE, 0.0, RATE, [replica()], 5.0, 1e3, 1.0, 0),
        "search": (search, samples, 2048, 2, 1575e6, 2, [searched], -1e3, 1e3, 5.0),
        "ranking": (rank, samples, 2048, 2, 2, [searched, searched], 5e3, 5.0),
        "lags": (correlate_lags, samples, replica(), 1, 8, -5.0, 1e3, 1.0, 0),
        "peaks": (local_peaks, samples, 1, 3, [searched], -1e3, 1e3, 3.0),
        "tracker": (track, RATE, 2, noise(30_000), *setup),
        "combiner": (
            lambda own, r: k.SymbolCombiner(lambda prn: own).process(r),
            [1] * 20,
            records(),
        ),
        "wiper": (
            lambda a, b, r: k.OverlayWiper(lambda _: a, b).process(r),
            [1, 1, -1, 1],
            [1, -1],
            records(),
        ),
    }


@pytest.mark.parametrize("name", cases())
def test_a_kernel_works_or_raises(name):
    call, *good = cases()[name]
    call(*good)
    changes = [(n, value) for n, each in enumerate(good) for value in odd_values(each)]
    generator, refused = random.Random(name), 0
    pairs = (generator.sample(changes, 2) for _ in range(ROUNDS))
    for changed in map(dict, itertools.chain(([each] for each in changes), pairs)):
        try:
            call(*(changed.get(n, each) for n, each in enumerate(good)))
        except (ValueError, TypeError, RuntimeError):
            refused += 1
    assert refused
