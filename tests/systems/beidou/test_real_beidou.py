# SPDX-License-Identifier: GPL-3.0-or-later
"""An hour of real B-CNAV2, and real RINEX records of every BeiDou message."""

import functools
import itertools
import math

import numpy as np
import pytest

from gnss_icd import algorithms, build_message
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.beidou.ionosphere import Bdgim
from support import command, json_records, of_type, shared

pytestmark = pytest.mark.xdist_group("beidou")

LOG = "data/frames-more/beidou-bcnav2-2024-033.txt"
DAY = "data/rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz"
WEEK, TOW = 2299, 493200


@functools.cache
def decoded():
    return json_records("decode", shared(LOG), "--message", "bcnav2")


def fields_of(*kinds):
    messages = of_type(decoded(), "message")
    return [each["fields"] for each in messages if each["fields"]["message_type"] in kinds]


@functools.cache
def legacy():
    sets = algorithms.read_ephemerides(shared("data/rinex-more/f9p-2024-033.nav"), "d1,d2")
    return {(each["prn"], each["t_oe"]): each for each in sets}


@functools.cache
def whole_day():
    return read_navigation(shared(DAY))


def test_every_real_bcnav2_message_is_valid_and_builds_to_the_same_bits():
    lines, records = shared(LOG).read_text().splitlines()[1:], of_type(decoded(), "message")
    assert len(lines) > 6000
    for line, record in zip(lines, records, strict=True):
        prn, kind, sow, digits = line.split()
        fields = record["fields"]
        assert (record["prn"], fields["message_type"]) == (int(prn), int(kind))
        assert (fields["sow"], record["tow"]) == (int(sow), int(sow) + 3)
        assert np.packbits(build_message("bcnav2", fields)).tobytes().hex() == digits
        assert not int(fields.get("reserved", "0"), 16)


def test_real_bcnav2_orbits_and_clocks_agree_with_d1():
    pairs = [(e, legacy().get((e["prn"], e["t_oe"]))) for e in of_type(decoded(), "ephemeris")]
    pairs = [each for each in pairs if each[1]]
    assert len(pairs) >= 10
    for pair in pairs:
        for later_s in (0, 1800, 3600):
            ours, theirs = (algorithms.satellite_state(e, WEEK, e["t_oe"] + later_s) for e in pair)
            assert np.linalg.norm(ours["ecef_m"] - theirs["ecef_m"]) < 3
            assert ours["clock_s"] == pytest.approx(theirs["clock_s"], abs=3e-9)
        delays_s = [algorithms.group_delay_s(each, "b1cp") for each in pair]
        # D1 has only that of B1I.
        assert delays_s[0] == pytest.approx(delays_s[1], abs=5e-9)


def test_real_beidou_almanacs_agree_with_the_ephemerides():
    sets = {each["prn"]: each for each in of_type(decoded(), "ephemeris")}
    gaps_m = {"midi": [], "reduced": []}
    for fields in fields_of(31, 33, 40):
        for almanac in algorithms.almanacs("bcnav2", fields, WEEK):
            if ephemeris := sets.get(almanac["prn"]):
                ours, true = (
                    algorithms.satellite_state(e, WEEK, TOW) for e in (almanac, ephemeris)
                )
                gaps_m[almanac["kind"]].append(np.linalg.norm(ours["ecef_m"] - true["ecef_m"]))
    assert min(map(len, gaps_m.values())) > 50
    assert max(gaps_m["midi"]) < 1e5
    assert max(gaps_m["reduced"]) < 1.5e6


def test_real_beidou_gives_utc_other_systems_times_and_the_earths_orientation():
    utc = fields_of(34)[0]
    assert utc["delta_t_ls"] == 4
    assert algorithms.utc(utc, WEEK, TOW + 0.5) == algorithms.utc(None, WEEK, TOW + 0.5)
    offsets_s = {}
    for fields in fields_of(33):
        offsets_s |= algorithms.time_offsets_s(fields, WEEK, TOW)
    assert offsets_s.keys() == {"gps", "galileo", "glonass"}
    assert max(map(abs, offsets_s.values())) < 1e-7
    found = algorithms.earth_orientation(fields_of(32)[0], WEEK, TOW, utc)
    assert found["ut1_less_gps_s"] == pytest.approx(-17.997, abs=0.002)


def test_beidous_orbits_and_models_come_back_from_our_rinex(tmp_path):
    flags = ["--message", "bcnav2", "--rinex-nav", tmp_path / "nav"]
    assert command("decode", shared(LOG), *flags).returncode == 0
    back = algorithms.read_ephemerides(tmp_path / "nav", "bcnav2")
    for read, record in zip(back, of_type(decoded(), "ephemeris"), strict=True):
        assert read == pytest.approx({key: record[key] for key in read}, rel=1e-12, abs=1e-30)
    navigation = read_navigation(tmp_path / "nav")
    model = navigation.ionosphere_at(GpsTime(WEEK, TOW + 3000), "beidou")
    assert model.to_fields().items() <= fields_of(30)[-1].items()
    assert 0 < abs(navigation.time_offset_at(GpsTime(WEEK, TOW), "beidou").a0) < 1e-7


def test_real_geostationary_records_stay_over_the_equator_and_run_into_each_other():
    sets = [each.ephemeris for each in whole_day().sets_of("beidou", "d2")]
    assert len(sets) > 150
    gaps_m = []
    for first, second in itertools.pairwise(sets):
        time = first.reference_time + 1800
        state = first.state(time)
        assert abs(Place.from_ecef(state.position_m).lat_deg) < 4.5
        moved_mps = first.state(time + 0.5).position_m - first.state(time + -0.5).position_m
        assert state.velocity_mps == pytest.approx(moved_mps, abs=1e-4)
        if (second.prn, second.t_oe) == (first.prn, first.t_oe + 3600):
            gaps_m.append(np.linalg.norm(state.position_m - second.state(time).position_m))
    assert len(gaps_m) > 100
    assert np.median(gaps_m) < 3


def test_bdgim_of_a_real_day_is_near_galileos_model_of_it():
    time = GpsTime(2409, 86400 + 12 * 3600)
    models = [whole_day().ionosphere_at(time, each) for each in ("beidou", "galileo")]
    places = [Place(lat, lon, 0) for lat in range(-60, 61, 20) for lon in range(-180, 180, 30)]
    delays_m = np.array(
        [[model.delay_m(e, 1, math.pi / 4, time, 1575.42e6) for e in places] for model in models]
    )
    assert np.corrcoef(delays_m)[0, 1] > 0.85
    assert delays_m[0].mean() == pytest.approx(delays_m[1].mean(), rel=0.2)


# The vertical content from the authors' program (Li and Wang, 2021), with its example's terms.
@pytest.mark.parametrize(
    ("mjd", "lat_deg", "lon_deg", "tecu"),
    [
        (59158.7, 40, 116, 5.8051),
        (59158.1, -33, 151, 13.3336),
        (60342.55, 51.8, -1.3, 7.8417),
        (61108.3, 5, 78, 38.2519),
        (61403.9, -70, -60, 12.1975),
        (59500.01, 75, 20, 2.4486),
    ],
)
def test_bdgim_gives_what_its_authors_program_gives(mjd, lat_deg, lon_deg, tecu):
    first = 13.82642069, -1.78004616, 5.172, 3.1303094, -4.58961329
    model = Bdgim((*first, 0.32483867, -0.07802383, 1.2431259, 0.37763627))
    time = GpsTime(0, 0) + ((mjd - 44244) * 86400 + 14)
    delay_m = model.delay_m(Place(lat_deg, lon_deg, 0), 0, math.pi / 2, time, 1575.42e6)
    assert delay_m * 1575.42e6**2 / 40.3e16 == pytest.approx(tecu, abs=1e-4)
