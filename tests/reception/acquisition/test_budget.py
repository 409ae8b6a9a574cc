# SPDX-License-Identifier: GPL-3.0-or-later
"""What the search does while there is no sky."""

import collections

import numpy as np
import pytest

from gnss_icd import arrays
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.searcher import Searcher
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from support import of_type

BAND = Band(4e6, 1575.42e6)


def idle_rounds(name, cheaper=None):
    """Ten minutes of them, each with its time and its work."""
    signal = find_signal(name)
    acquirer, plan = Acquirer(signal, BAND), DopplerPlan(signal, 10e3, 100, None)
    searcher = Searcher(signal, BAND, acquirer, plan, signal.default_prns)
    if cheaper:
        searcher.note_cheaper(find_signal(cheaper))
    for t in np.arange(0, 600, 0.25):
        for kind, requests in searcher.plan(t, t, False).round.items():
            seconds = searcher._seconds(kind)
            yield from ((t, kind, e.prn, acquirer.work(e, seconds)) for e in requests)


@pytest.mark.parametrize(
    ("name", "cheaper", "most"),
    [("gps-l1ca", None, 1e8), ("beidou-b1c", None, 1.4e8), ("beidou-b1c", "gps-l1ca", 5e6)],
)
def test_the_work_is_bounded_and_every_kind_of_search_goes_on(name, cheaper, most):
    late = [each for each in idle_rounds(name, cheaper) if each[0] >= 100]
    assert sum(work for *_, work in late) / 500 < most
    assert len({kind for _, kind, *_ in late}) >= 3


def test_a_regional_system_leads_no_other():
    led, alone = (list(idle_rounds("galileo-e1", each)) for each in ("sbas-l1", None))
    assert led == alone


def test_each_prn_of_the_cheapest_signal_is_still_searched_every_three_seconds():
    times = collections.defaultdict(list)
    for t, _, prn, _ in idle_rounds("gps-l1ca"):
        times[prn].append(t)
    assert max(np.diff([*own, 600]).max() for own in times.values()) <= 3


def test_a_sky_that_appears_is_found_on_every_system():
    signals, rate = "gps-l1ca,galileo-e1", 2.4e6
    scenario = {"outage": [{"start": 0, "end": 6}]}
    samples = arrays.simulate(signals, rate, 9.6, sample_type="ci8", scenario=scenario)
    found = of_type(arrays.receive(samples, signals, rate).records, "acquisition")
    there = arrays.acquire(samples[round(7 * rate) :], signals, rate, duration_s=0.02)
    assert {each["satellite"] for each in found} == {each.satellite for each in there}
    assert 6 <= min(each["t"] for each in found) <= max(each["t"] for each in found) <= 9
