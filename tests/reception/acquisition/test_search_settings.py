# SPDX-License-Identifier: GPL-3.0-or-later
"""The search does what it is set to."""

import numpy as np
import pytest

from gnss_icd import _kernels
from gnss_icd.reception.acquisition.acquirer import Acquirer, Request
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, command, json_records, noise, of_type, textbook_ca

RATE = 2.048e6
BAND = Band(RATE, 1575.42e6)


def found(cn0_dbhz, **settings):
    acquirer = Acquirer(GPS_L1CA, BAND, SearchSettings(max_doppler_hz=2000, **settings))
    count = acquirer.samples_for(0.02)
    signal = amplitude_for(cn0_dbhz, RATE) * textbook_ca(9, RATE, count, 1230, 2e-4)
    return [e.doppler_hz for e in acquirer.find(signal + noise(count), [acquirer.everywhere(9)])]


def test_longer_and_more_correlations_find_a_weaker_signal():
    assert not found(37, coherent_s=0.001, sums=2)
    assert found(37, coherent_s=0.001, sums=40) == [pytest.approx(1230, abs=30)]
    assert not found(30, coherent_s=0.001, sums=40)
    assert found(30, coherent_s=0.02, sums=5) == [pytest.approx(1230, abs=10)]


@pytest.mark.parametrize(
    ("coherent", "wanted_hz", "expected_hz"),
    [(1, 125, 125), (1, 200, 500 / 3), (4, 250, 250), (5, 40, 40)],
)
def test_the_bins_are_as_wide_as_asked_or_the_next_narrower(coherent, wanted_hz, expected_hz):
    search = _kernels.Search(2048, coherent, 1575.42e6, wanted_hz / 1000)
    samples = textbook_ca(9, RATE, 20480, 1230, 100 / RATE)
    search.load(_kernels.Snapshot(samples, RATE, 0, RATE), 2)
    peak = search.find(BAND.replicas(GPS_L1CA, 9), 0, 2000, _kernels.Thresholds(9, 9))
    assert search.bin_hz == pytest.approx(expected_hz)
    assert peak.doppler_hz == pytest.approx(expected_hz * round(1230 / expected_hz))


def test_noise_passes_no_more_often_than_the_false_alarm_rate():
    counts = {}
    for rate in (0.3, 1e-4):
        settings = SearchSettings(coherent_s=0.002, sums=2, bin_hz=500, false_alarm_rate=rate)
        acquirer = Acquirer(GPS_L1CA, BAND, settings)
        requests = [Request(prn, -2000, 2000) for prn in range(1, 33)]
        snapshots = (acquirer._snapshot(noise(acquirer.samples_for(0), seed)) for seed in range(10))
        counts[rate] = np.mean([len(acquirer._search(each, requests)) for each in snapshots]) / 32
    assert 0.1 < counts[0.3] < 0.3
    assert counts[1e-4] == 0


def test_the_flags_reach_the_search(tmp_path):
    band = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.6e6", "--prns", "5,7"]
    assert not command(
        "simulate", "-o", tmp_path / "sky", *band, "--duration", 0.5, "--cn0", 36
    ).returncode
    for name in ("acquire", "receive"):
        for sums, count in ((1, 0), (100, 2)):
            records = json_records(
                name, tmp_path / "sky", *band, "--coherent", 0.001, "--sums", sums
            )
            assert len(of_type(records, "acquisition")) == count
