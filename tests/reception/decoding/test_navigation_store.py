# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses

import pytest

from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.signals.catalog import find_signal
from support import shared

L5, NAVIC = find_signal("gps-l5"), find_signal("navic-l1")


@pytest.fixture(scope="module")
def navigation():
    return read_navigation(shared("data/rinex/178a_rnx.nav"))


def first(navigation, message):
    return next(e.ephemeris for e in navigation.data_sets if e.ephemeris.message == message)


def test_real_cnav_flags_l5_alone_unhealthy(navigation):
    ephemeris = next(
        e.ephemeris
        for e in navigation.data_sets
        if e.ephemeris.message == "cnav" and e.ephemeris.system == "gps"
    )
    assert [ephemeris.is_healthy(find_signal(e)) for e in ("gps-l1ca", "gps-l2c", "gps-l5")] == [
        True,
        True,
        False,
    ]


def test_group_delays_follow_the_documents_and_the_file_fills_in_for_type_30(navigation):
    cnav = first(navigation, "cnav")
    bare = dataclasses.replace(cnav, t_gd=None, isc_l5q5=None)
    for nav, ephemeris in ((None, cnav), (navigation, bare)):
        delays = NavigationStore(Assistance(nav)).delays(ephemeris)
        assert group_delay_s(tracked_code(L5), delays) == cnav.t_gd - cnav.isc_l5q5
    navic = first(navigation, "navic-l1")
    assert group_delay_s(tracked_code(NAVIC), navic.delays()) == pytest.approx(
        -3.608874976635e-09 - 6.984919309616e-09
    )
    assert (
        group_delay_s(tracked_code(NAVIC), dataclasses.replace(navic, rsf=0).delays()) == navic.t_gd
    )


def test_a_cnav_set_may_be_sent_early_but_ends_with_its_fit_interval(navigation):
    cnav = first(navigation, "cnav")
    covered = [cnav.covers(cnav.reference_time + s) for s in (-7300, -7200, 5400, 5500)]
    assert covered == [False, True, True, False]


@pytest.mark.parametrize("name", ["178a_rnx.nav", "brdc0010.22n"])
@pytest.mark.parametrize("signal", ["gps-l1ca", "gps-l5"])
def test_assistance_gives_the_nearest_set_of_the_signals_own_message_that_is_valid(name, signal):
    file, signal = read_navigation(shared(f"data/rinex/{name}")), find_signal(signal)
    assistance, filed = Assistance(file), [each.ephemeris for each in file.data_sets]
    for prn in {each.prn for each in filed if each.system == "gps"}:
        sets = [each for each in filed if each.satellite == ("gps", prn)]
        sets.sort(key=lambda each: each.reference_time)
        for time in (sets[0].reference_time + 1800 * n for n in range(-8, 56)):
            valid = [each for each in sets if each.covers(time)] or sets
            own = [each for each in valid if each.message == signal.message] or valid
            expected = min(own, key=lambda each: abs(each.reference_time - time))
            assert assistance.ephemeris(signal, prn, time) is expected


def test_a_page_of_arbitrary_bits_changes_neither_utc_nor_the_ionosphere(navigation):
    time, store = first(navigation, "cnav").reference_time, NavigationStore(Assistance())
    page = {f"{name}{n}": 0.0 for name in ("alpha", "beta") for n in range(4)}
    page |= {"delta_t_ls": 48, "delta_t_lsf": 8}
    store.add({"type": "message", "message": "cnav2", "prn": 1, "fields": {"subframe3": page}})
    models = store.models
    assert (models.utc("gps", time).delta_t_ls, models.ionospheres(time)) == (18, {})
