# SPDX-License-Identifier: GPL-3.0-or-later
"""Ranking the Doppler bins in 16 bits finds what floats find, on every instruction set."""

import numpy as np
import pytest

from gnss_icd import _kernels as kernels
from support import noise

pytestmark = pytest.mark.usefixtures("simd_target")


def replica(size, seed=1):
    """A random code of 1 ms, with two samples to a chip."""
    chips = np.random.default_rng(seed).integers(0, 2, size // 2, np.uint8)
    table, rate = kernels.ChipTable(chips), 1e3 * size
    return kernels.Replica(
        table, len(chips), rate / 2, np.ones((1, 1), "f4"), rate, rate / 2, False
    )


def signal(own, periods, hz, lag=77):
    period = own.period()
    n = np.arange(periods * len(period))
    return np.roll(np.tile(period, periods), lag) * np.exp(2j * np.pi * hz * n / len(period) / 1e3)


def both_ways(samples, replicas, coherent, threshold):
    size = len(replicas[0].period())
    search = kernels.Search(size, coherent, 1575.42e6)
    snapshot = kernels.Snapshot(samples.astype("c8"), 1e3 * size, 0, 1e3 * size)
    for in_integers in (False, True):
        search.load(snapshot, 2, ranks_in_integers=in_integers)
        yield search.find(replicas, -2500, 2500, kernels.Thresholds(threshold, threshold), True)


def cell(peak):
    return peak.detected, peak.lag, peak.doppler_hz, peak.ratio, peak.power


# Without noise, all of the input's power goes into the peak, which is the nearest to an overflow.
@pytest.mark.parametrize(("coherent", "sigma"), [(1, 0), (1, 3), (2, 3)])
@pytest.mark.parametrize("size", [256, 768, 1280, 2048, 16384, 40960])
def test_the_peak_is_the_same_and_its_surroundings_nearly(size, coherent, sigma):
    own = replica(size)
    samples = signal(own, 4, -1000) + sigma * noise(4 * size)
    floats, integers = both_ways(samples, [own, replica(size, 2)], coherent, 5)
    assert cell(floats)[:3] == (True, 77, -1000)
    assert cell(integers) == cell(floats)
    assert integers.noise_power == pytest.approx(floats.noise_power, rel=2e-3)
    assert integers.runner_up_ratio == pytest.approx(floats.runner_up_ratio, rel=0.03)
    assert integers.runner_up_ratio != floats.runner_up_ratio


def test_bins_that_would_hold_only_rounding_errors_are_summed_in_floats():
    """Without noise, the bins at the nulls of a coherent sum are empty."""
    own = replica(2048)
    floats, integers = both_ways(signal(own, 4, -1000), [own], 2, 5)
    assert cell(floats)[:3] == (True, 77, -1000)
    assert (cell(integers), integers.runner_up_ratio) == (cell(floats), floats.runner_up_ratio)


def test_no_peak_at_the_threshold_is_lost_or_gained():
    size, detected = 40960, 0
    own = replica(size)
    wanted = 0.019 * signal(own, 3, 1240)
    for seed in range(30):
        floats, integers = both_ways(wanted + noise(3 * size, seed), [own], 1, 13)
        assert cell(integers) == cell(floats)
        detected += floats.detected
    assert 8 < detected < 22


@pytest.mark.parametrize("tone_db", [10, 30, 50])
@pytest.mark.parametrize("cycles_per_sample", [0.01, 0.4, 0.5])
def test_a_tone_that_fills_the_range_hides_no_more_than_it_does_in_floats(
    tone_db, cycles_per_sample
):
    size = 16384
    own = replica(size)
    tone = 10 ** (tone_db / 20) * np.exp(2j * np.pi * cycles_per_sample * np.arange(3 * size))
    wanted = signal(own, 3, 500) * max(1, 10 ** (tone_db / 20 - 1))
    floats, integers = both_ways(wanted + tone + noise(3 * size), [own], 1, 13)
    assert cell(floats)[:3] == (True, 77, 500)
    assert cell(integers) == cell(floats)
    assert integers.noise_power == pytest.approx(floats.noise_power, rel=5e-3)


def test_silence_gives_no_peak():
    assert not any(e.detected for e in both_ways(np.zeros(3 * 2048), [replica(2048)], 1, 5))
