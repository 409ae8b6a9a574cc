# SPDX-License-Identifier: GPL-3.0-or-later
import math

import pytest

from gnss_icd import InputError, algorithms
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from support import shared, shared_table

E1, E5A, E5B = 1575.42e6, 1176.45e6, 1207.14e6
COEFFICIENTS = {
    "high": (236.831641, -0.39362878, 0.00402826613),
    "med": (121.129893, 0.351254133, 0.0134635348),
    "low": (2.580271, 0.127628236, 0.0252748384),
}


def test_ntcm_g_meets_its_test_vectors():
    rows = shared_table("icd/tables/ntcm-g-vectors.csv")
    assert len(rows) == 108
    for row in rows:
        receiver, satellite = (
            tuple(float(row[f"{end}_{key}"]) for key in ("lat", "lon", "h"))
            for end in ("rx", "sat")
        )
        place = Place(*receiver)
        angles = map(math.degrees, place.look_angles(Place(*satellite).ecef_m - place.ecef_m))
        since_s = 86400 * (int(row["doy"]) - 1) + 3600 * int(row["utc_h"])
        time = GpsTime.from_seconds(parse_time("2021-01-01T00:00:00Z") + since_s)
        fields = dict(zip(("ai0", "ai1", "ai2"), COEFFICIENTS[row["set"]], strict=True))
        delay_m = algorithms.ionosphere_delay_m(
            "inav", fields, receiver, *angles, time.week, time.tow
        )
        assert delay_m * E1**2 / 40.3e16 == pytest.approx(float(row["stec_tecu"]), abs=1e-3), row


def test_three_zeros_are_no_model_and_other_fields_are_refused():
    where = (48, 11, 0), 0, 45, 2353, 0
    assert algorithms.ionosphere_delay_m("fnav", {"ai0": 0, "ai1": 0, "ai2": 0}, *where) is None
    with pytest.raises(InputError, match="no ionosphere model of inav"):
        algorithms.ionosphere_delay_m("inav", {"alpha0": 1e-8}, *where)


def real_pairs():
    sets = algorithms.read_ephemerides(shared("data/rinex/046r_rnx.nav"), "inav,fnav")
    by_key = {(each["message"], each["prn"], each["t_oe"]): each for each in sets}
    return [
        (each, by_key[("fnav", *key[1:])])
        for key, each in by_key.items()
        if key[0] == "inav" and ("fnav", *key[1:]) in by_key
    ]


def test_both_real_clocks_with_their_own_bgds_give_one_time_for_each_signal():
    pairs, apart, gaps_s = real_pairs(), 0, []
    assert len(pairs) > 80
    for pair in pairs:
        clocks_s = [algorithms.satellite_state(e, e["week"], e["t_oe"])["clock_s"] for e in pair]
        apart += abs(clocks_s[0] - clocks_s[1]) > 6e-10
        for code in ("e1", "e5a"):
            first, second = (
                clock_s - algorithms.group_delay_s(each, code)
                for clock_s, each in zip(clocks_s, pair, strict=True)
            )
            gaps_s.append(abs(first - second))
    # BGD comes in steps of 0.23 ns. One real pair, of E12, disagrees by over 1 ns.
    assert sorted(gaps_s)[-3] < 6e-10
    assert apart > 10


def test_galileos_group_delays_are_equations_15_and_16():
    inav, fnav = real_pairs()[0]
    assert algorithms.group_delay_s(inav, "e1") == inav["bgd_e1_e5b"] != 0
    assert algorithms.group_delay_s(inav, "e5b") == (E1 / E5B) ** 2 * inav["bgd_e1_e5b"]
    expected_s = (E1 / E5A) ** 2 * fnav["bgd_e1_e5a"]
    assert algorithms.group_delay_s(fnav, "e5a") == pytest.approx(expected_s, abs=1e-18)
    ranges_m = {"e1": 2e7 + 5, "e5a": 2e7 + 5 * (E1 / E5A) ** 2}
    assert algorithms.ionosphere_free_m(fnav, ranges_m) == pytest.approx(2e7, abs=1e-6)


def test_a_galileo_set_is_for_the_four_hours_after_its_reference_time():
    ephemeris, _ = real_pairs()[0]
    hours = (-1.1, -0.5, 3.9, 4.1)
    times = [(ephemeris["week"], ephemeris["t_oe"] + 3600 * each) for each in hours]
    assert [algorithms.is_within_fit_interval(ephemeris, *e) for e in times] == [
        False,
        True,
        True,
        False,
    ]
    assert algorithms.user_range_accuracy_m(ephemeris, *times[1], 45)[1] == pytest.approx(3.12)
    assert algorithms.user_range_accuracy_m(ephemeris | {"ura_index": 255}, *times[1], 45) is None


def test_version_3_tells_the_two_messages_apart_and_the_released_default_leaves_them_out():
    path = shared("data/rinex/SEPT2650.21P")
    sources = [e[23:42] for e in path.read_text().splitlines() if e[42:61] == " 2.176000000000E+03"]
    counts = [len(algorithms.read_ephemerides(path, each)) for each in ("inav", "fnav")]
    assert counts == [
        sum(float(e) in codes for e in sources) for codes in ((513, 516, 517), (258,))
    ]
    assert min(counts) > 50
    assert {each["message"] for each in algorithms.read_ephemerides(path)} == {"lnav"}
