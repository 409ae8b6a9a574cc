# SPDX-License-Identifier: GPL-3.0-or-later
"""The public user algorithms, against real messages and the documents' own equations."""

import functools
import math

import numpy as np
import pytest

import gnss_icd
from gnss_icd import InputError, algorithms
from support import logged_frames, rms, shared

C = 299792458.0
L1, L2, L5, S = 1575.42e6, 1227.6e6, 1176.45e6, 2492.028e6
WEEK = 2353


@functools.cache
def real_fields(name):
    message = name.split("-")[1]
    return [gnss_icd.parse_message(message, bits) for *_, bits in logged_frames(name, 300)]


def of_kind(number, name="gps-cnav-2025-046.txt"):
    return next(each for each in real_fields(name) if each["message_type"] == number)


def real_sets(message, name="046r_rnx.nav"):
    sets = algorithms.read_ephemerides(shared(f"data/rinex/{name}"))
    return [each for each in sets if each["message"] == message and each["prn"] < 64]


def position(record, tow):
    return algorithms.satellite_state(record, WEEK, tow)["ecef_m"]


def test_real_almanacs_agree_with_the_ephemerides():
    almanacs = {
        each["prn"]: each
        for fields in real_fields("gps-lnav-2025-046.txt")
        for each in algorithms.almanacs("lnav", fields, WEEK)
    }
    assert len(almanacs) >= 31
    for ephemeris in real_sets("lnav"):
        both = almanacs[ephemeris["prn"]], ephemeris
        coarse, fine = (algorithms.satellite_state(e, WEEK, ephemeris["t_oe"]) for e in both)
        assert math.dist(coarse["ecef_m"], fine["ecef_m"]) < 6e3
        assert coarse["clock_s"] == pytest.approx(fine["clock_s"], abs=2e-6)


@pytest.mark.parametrize(("kind", "within_m"), [("midi", 3e3), ("reduced", 2e6), ("navic", 3e3)])
def test_the_other_almanacs_give_the_orbit_that_they_are_cut_down_from(kind, within_m):
    """No real frame here holds one."""
    for e in real_sets("lnav"):
        fields = {name: e[name] for name in ("e", "sqrt_a", "omega0", "omega", "m0", "omega_dot")}
        fields |= {"prn_a": 9, "wn_a": WEEK, "t_oa": e["t_oe"]}
        health = dict.fromkeys(("l1_health", "l2_health", "l5_health"), False)
        if kind == "midi":
            fields |= health | {"delta_i": e["i0"] - math.radians(54), "af0_a": 0, "af1_a": 0}
        elif kind == "navic":
            fields |= {"wn_a": WEEK - 1024, "i0": e["i0"], "af0": 0, "af1": 0}
        else:
            packet = {"prn": 9, "delta_a": e["sqrt_a"] ** 2 - 26559710, "omega0": e["omega0"]}
            fields["almanacs"] = [health | packet | {"phi0": e["m0"] + e["omega"]}]
        (almanac,) = algorithms.almanacs("navic-l1" if kind == "navic" else "cnav", fields, WEEK)
        tow = e["t_oe"] + 3000
        assert math.dist(position(almanac, tow), position(e, tow)) < within_m


def test_relativity_is_the_documents_other_form_of_it():
    ephemeris = real_sets("lnav")[0]
    state = algorithms.satellite_state(ephemeris, WEEK, ephemeris["t_oe"] + 1000)
    expected_s = -2 * state["ecef_m"] @ state["velocity_ecef_mps"] / C**2
    assert abs(expected_s) > 1e-9
    assert state["relativity_s"] == pytest.approx(expected_s, abs=1e-10)


@pytest.mark.parametrize(
    ("first", "second", "carrier_hz"),
    [("l1ca", "l5i5", L5), ("l1ca", "l5q5", L5), ("l1cp", "l2c", L2), ("l1cd", "l5q5", L5)],
)
def test_the_civil_pairs_are_the_documents_equation(first, second, carrier_hz):
    terms = real_sets("cnav")[0] | {"message": "cnav2", "isc_l1cp": 3e-9, "isc_l1cd": -2e-9}
    gamma, (pr1, pr2) = (L1 / carrier_hz) ** 2, (21e6, 21e6 + 7)
    isc1, isc2 = terms[f"isc_{first}"], terms[f"isc_{second}"]
    expected = (pr2 - gamma * pr1 + C * (isc2 - gamma * isc1)) / (1 - gamma) - C * terms["t_gd"]
    found = algorithms.ionosphere_free_m(terms, {first: pr1, second: pr2})
    assert found == pytest.approx(expected, abs=1e-6)
    assert algorithms.group_delay_s(terms, second) == terms["t_gd"] - isc2


def test_the_pair_of_p_codes_needs_no_group_delay():
    ephemeris, gamma = real_sets("lnav")[0], (77 / 60) ** 2
    found = algorithms.ionosphere_free_m(ephemeris, {"l2p": 21e6 + 5, "l1p": 21e6})
    assert found == pytest.approx((21e6 + 5 - gamma * 21e6) / (1 - gamma), abs=1e-6)
    assert algorithms.group_delay_s(ephemeris, "l2p") == pytest.approx(gamma * ephemeris["t_gd"])


def test_navics_pairs_follow_its_reference_signal_flag():
    terms = real_sets("navic-l1", "178a_rnx.nav")[0]
    tgd, isc, isc_d = (C * terms[name] for name in ("t_gd", "isc_l1p_or_s", "isc_l1d"))
    l1, other = 37e6, 37e6 + 4
    g15, g, g1 = (L1 / L5) ** 2, (S / L5) ** 2, (S / L1) ** 2
    for rsf, codes, expected in (
        (1, ("l1d", "l5"), (other - g15 * l1 - g15 * isc_d - (g - g15) * tgd) / (1 - g15)),
        (1, ("l1p", "s"), (l1 - g1 * other + isc) / (1 - g1) - tgd),
        (0, ("l1d", "l5"), (other - g15 * l1 - g15 * isc_d) / (1 - g15)),
        (0, ("l1p", "s"), (other - l1 / g1 + isc) / (1 - 1 / g1) - tgd),
    ):
        found = algorithms.ionosphere_free_m(
            terms | {"rsf": rsf}, dict(zip(codes, (l1, other), strict=True))
        )
        assert found == pytest.approx(expected, abs=1e-6)


def regions(changes=()):
    """A vertical delay on L5 that is a plane, which every interpolation must give exactly."""
    points = [
        {"givei": 3, "givd": lat / 10 + lon / 20} | dict(changes).get((lat, lon), {})
        for lat in range(0, 41, 5)
        for lon in range(60, 106, 5)
    ]
    return [{"iodi": 0, "region_id": n, "points": points[15 * n :][:15]} for n in range(6)]


def test_the_grid_interpolates_over_four_points_or_three():
    def overhead(lat, lon, changes=()):
        return algorithms.grid_delay_m(regions(changes), (lat, lon, 0), 0, 90, L5)

    assert overhead(11, 76) == pytest.approx((4.9, math.sqrt(0.1331)), abs=1e-3)
    unmonitored = {(15, 80): {"givei": 15, "givd": 60.0}}
    assert overhead(11, 76, unmonitored)[0] == pytest.approx(4.9)
    assert overhead(14, 79, unmonitored) is None
    assert overhead(11, 76, {(15, 80): {"givd": None}}) is None
    assert overhead(45, 76) is None


def test_the_grids_slant_delay_is_that_of_the_point_where_the_ray_meets_the_shell():
    radius, elevation = 6378.1363, math.radians(20)
    rise = radius * math.sin(elevation)
    length = math.sqrt(rise**2 + 350 * (2 * radius + 350)) - rise
    north = math.atan2(length * math.cos(elevation), radius + length * math.sin(elevation))
    vertical_m = (10 + math.degrees(north)) / 10 + 4
    delay_m, _ = algorithms.grid_delay_m(regions(), (10, 80, 0), 0, 20)
    assert delay_m == pytest.approx(vertical_m / math.sin(elevation + north) * (L5 / L1) ** 2)


def test_navics_klobuchar_is_for_l5_and_for_its_own_area():
    fields = of_kind(30)
    limits = {"min_lat_deg": -30, "max_lat_deg": 50, "min_lon_deg": 30, "max_lon_deg": 130}
    gps = algorithms.klobuchar_delay_m(fields, (13, 77, 0), 100, 30, 30000)
    assert algorithms.klobuchar_delay_m(fields | limits, (13, 77, 0), 100, 30, 30000, L5) == gps
    assert algorithms.klobuchar_delay_m(fields | limits, (48, 11, 0), 100, 30, 30000) is None


def test_real_utc_parameters_and_the_offsets_to_other_times():
    assert algorithms.utc(of_kind(33), WEEK, 579618) == "2025-02-15T17:00:00.000000Z"
    ggto = {"gnss_id": 1, "wn_ggto": 2352, "t_ggto": 604000}
    ggto |= {"a0_ggto": 5e-9, "a1_ggto": 1e-12, "a2_ggto": 1e-16}
    assert algorithms.time_offsets_s(ggto, WEEK, 200) == {"galileo": pytest.approx(6.1e-9)}
    assert algorithms.time_offsets_s(of_kind(35, "qzss-cnav-2024-305.txt"), WEEK, 0) == {}

    navic = of_kind(33) | {"wn_ot": WEEK - 1024, "t_ot": 0, "npli_valid": True}
    navic |= {"a0_npli": 3e-6, "a1_npli": 0, "a2_npli": 1e-12}
    navic["gnss_offsets"] = [
        {"gnss_id": n, "valid": n == 0, "a0": 2e-8, "a1": 1e-12} for n in range(3)
    ]
    assert algorithms.time_offsets_s(navic, WEEK, 1000) == {"gps": pytest.approx(2.1e-8)}
    assert algorithms.utc(navic, WEEK, 1000, npli=True) == "2025-02-09T00:16:21.999996Z"


def test_two_systems_real_messages_give_one_orientation_of_the_earth():
    gps, qzss = (
        algorithms.earth_orientation(of_kind(32, f"{name}-cnav-2024-305.txt"), 2338, 400000)
        for name in ("gps", "qzss")
    )
    assert gps["ut1_less_gps_s"] == pytest.approx(0.054 - 18, abs=1e-3)
    assert gps == pytest.approx(qzss, abs=2e-3)


def test_earth_orientation_takes_its_week_from_the_utc_message():
    fields, utc = (of_kind(kind, "gps-cnav-2024-305.txt") for kind in (32, 33))
    utc |= {"t_ot": fields["t_eop"], "t_op": fields["t_op"]}
    for days in (-4, 0, 5, 9):
        week, tow = divmod(utc["wn_ot"] * 604800 + fields["t_eop"] + days * 86400, 604800)
        found = algorithms.earth_orientation(fields, week, tow, utc)
        assert found["pole_x_arcsec"] == pytest.approx(fields["pm_x"] + days * fields["pm_x_dot"])


def test_inertial_axes_follow_the_earths_rotation_angle_and_the_precession():
    fields = of_kind(32)
    matrix = algorithms.ecef_to_inertial(fields, WEEK, 579600)
    ut1_s = 579600 + algorithms.earth_orientation(fields, WEEK, 579600)["ut1_less_gps_s"]
    days = 7 * WEEK + ut1_s / 86400 - 7300.5
    # IERS Conventions (2010), equations 5.15 and 5.16
    angle = math.tau * (0.7790572732640 + 1.00273781191135448 * days)
    greenwich = math.atan2(matrix[1, 0], matrix[0, 0])
    assert math.remainder(greenwich - angle, math.tau) == pytest.approx(0, abs=4e-6)
    assert math.degrees(matrix[0, 2]) * 3600 == pytest.approx(2004.19 * days / 36525, abs=8)
    later = {name: value for name, value in fields.items() if name != "ut1_minus_utc"}
    later["ut1_minus_gps"] = fields["ut1_minus_utc"] - 18
    np.testing.assert_allclose(algorithms.ecef_to_inertial(later, WEEK, 579600), matrix, atol=1e-12)


def packets(ephemeris, t_op_d=None, **terms):
    names = ("alpha", "beta", "gamma", "i", "omega", "a")
    head = {"dc_data_type": 0, "prn": ephemeris["prn"]}
    clock = head | {"delta_af0": 0.0, "delta_af1": 0.0, "udra_index": -3}
    orbit = head | {f"delta_{name}": 0.0 for name in names} | {"udra_dot_index": 0}
    times = {"t_op_d": t_op_d or ephemeris["t_op"] + 300, "t_od": ephemeris["t_oe"] - 3000}
    return [
        times | {"corrections": [each | {k: v for k, v in terms.items() if k in each}]}
        for each in (clock, orbit)
    ]


def test_differential_corrections_move_the_satellite_as_their_terms_say():
    ephemeris = real_sets("cnav")[0]
    tow, a = ephemeris["t_oe"] - 3000, ephemeris["sqrt_a"] ** 2
    before = algorithms.satellite_state(ephemeris, WEEK, tow)
    up = before["ecef_m"] / np.linalg.norm(before["ecef_m"])

    def moved(**terms):
        fixed = algorithms.differential_correction(ephemeris, packets(ephemeris, **terms))
        after = algorithms.satellite_state(fixed, WEEK, tow)
        shift = after["ecef_m"] - before["ecef_m"]
        return shift @ up, np.linalg.norm(np.cross(shift, up)), after["clock_s"] - before["clock_s"]

    # At t_OD a higher orbit has not yet fallen behind.
    assert moved(delta_a=3.0)[:2] == pytest.approx((3, 0), abs=0.1)
    assert moved(delta_gamma=2 / a)[:2] == pytest.approx((0, 2), abs=0.1)
    assert moved(delta_af0=1e-8, delta_af1=1e-13)[2] == pytest.approx(1e-8 - 3e-10, abs=1e-13)
    radial = [moved(**{f"delta_{name}": 2 / a})[0] for name in ("alpha", "beta")]
    assert math.hypot(*radial) == pytest.approx(2, abs=0.1)


def test_differential_corrections_count_only_as_a_pair_and_if_newer():
    ephemeris = real_sets("cnav")[0]
    clock, orbit = packets(ephemeris)
    for messages in (
        [clock],
        [clock, orbit | {"t_od": orbit["t_od"] + 300}],
        packets(ephemeris, t_op_d=ephemeris["t_op"] - 300),
        packets(ephemeris, dc_data_type=1),
        packets(ephemeris, udra_index=-16),
    ):
        assert algorithms.differential_correction(ephemeris, messages) is None


def test_the_correction_table_skips_its_sender_and_needs_to_be_in_the_clear():
    table = {"availability": 0, "erd": [None, *range(2, 31)]}
    deviations = algorithms.nmct_deviations_m(3, table)
    assert (1 in deviations, deviations[2], deviations[3], deviations[4]) == (False, 2, 0, 3)
    assert deviations[31] == 30
    real = next(each for each in real_fields("gps-lnav-2025-046.txt") if "erd" in each)
    assert algorithms.nmct_deviations_m(15, real) == {}
    cases = ((7200, 900), (7184, 900), (0, 1800), (7200, None))
    tows = [algorithms.nmct_validity_tow({"t_oe": t_oe, "aodo": aodo}) for t_oe, aodo in cases]
    assert tows == [6300, 6300, 603000, None]


def test_ura_has_a_part_that_depends_on_elevation_and_one_that_grows():
    ephemeris = real_sets("cnav")[0] | {"ura_index": 1, "ura_ned0_index": -2, "wn_op": WEEK}
    ephemeris |= {"ura_ned1_index": 2, "ura_ned2_index": 0, "t_op": 400000}

    def ura(age_s, elevation_deg):
        return algorithms.user_range_accuracy_m(ephemeris, WEEK, 400000 + age_s, elevation_deg)

    assert ura(0, 90) == pytest.approx((1.0, 1.2))
    assert ura(0, 60) == pytest.approx((math.hypot(1.4, 1), math.hypot(1.7, 1.2)))
    assert ura(65536, 90)[1] == pytest.approx(2.2)
    assert ura(93600 + 16384, 90)[1] == pytest.approx(1.2 + (93600 + 16384) / 65536 + 1)
    assert algorithms.user_range_accuracy_m(ephemeris | {"ura_ned0_index": -16}, WEEK, 0, 9) is None
    assert algorithms.user_range_accuracy_m(real_sets("lnav")[0], WEEK, 0, 9) == (2.0, 2.4)


def test_real_ura_bounds_the_gap_between_cnav_and_lnav():
    gaps = [
        math.dist(position(cnav, cnav["t_oe"]), position(lnav, cnav["t_oe"]))
        for cnav in real_sets("cnav")
        for lnav in real_sets("lnav")
        if cnav["prn"] == lnav["prn"]
        and algorithms.is_within_fit_interval(lnav, WEEK, cnav["t_oe"])
    ]
    assert len(gaps) > 15
    assert rms(gaps) < 2.4


@pytest.mark.parametrize(
    "call",
    [
        lambda: algorithms.satellite_state({"message": "lnav"}, WEEK, 0),
        lambda: algorithms.group_delay_s(real_sets("lnav")[0], "e5a"),
        lambda: algorithms.ionosphere_free_m(real_sets("lnav")[0], {"l1ca": 1.0, "l1p": 2.0}),
        lambda: algorithms.klobuchar_delay_m(of_kind(10), (0, 0, 0), 0, 10, 0),
        lambda: algorithms.earth_orientation(of_kind(33), WEEK, 0),
        lambda: algorithms.utc(of_kind(33), WEEK, 0, npli=True),
    ],
)
def test_the_wrong_kind_of_input_is_an_input_error(call):
    with pytest.raises(InputError):
        call()
