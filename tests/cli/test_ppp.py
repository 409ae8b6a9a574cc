# SPDX-License-Identifier: GPL-3.0-or-later
"""Precise point positioning on real logs, with damaged products, and in loopback."""

import datetime
import gzip
import json
import re

import erfa
import numpy as np
import pytest

from gnss_icd._kernels import Geophysics
from gnss_icd.navigation.geodesy import Place
from support import MUNICH, command, errors_m, events, json_records, of_type, rms, shared

STATION = Place.from_ecef(np.array([-3959400.625, 3385704.496, 3667523.132]))
PRODUCTS = {
    "orbits": "COD0MGXFIN_2026021_05M_ORB.SP3.gz",
    "clocks": "COD0MGXFIN_2026021_30S_CLK.CLK.gz",
    "biases": "COD0MGXFIN_2026021_01D_OSB.BIA.gz",
    "antennas": "igs20_trim.atx.gz",
}
NAV = "BRDC00IGS_2026021_GE.rnx.gz"


def data(name):
    return shared(f"data/ppp/{name}")


def solved(*flags, **replaced):
    paths = {kind: data(name) for kind, name in PRODUCTS.items()} | replaced
    flags += tuple(f"--products={each}" for each in paths.values() if each)
    result = command("solve", data("30340210.26o.gz"), data(NAV), "--json", *flags)
    return [*map(json.loads, result.stdout.splitlines())], result


def changed(folder, kind, change):
    (path := folder / kind).write_text(
        change(gzip.decompress(data(PRODUCTS[kind]).read_bytes()).decode("latin-1"))
    )
    return {kind: path}


def assert_honest(fixes, truth=STATION):
    sigmas_m = np.sqrt([np.trace(each["covariance_enu_m2"]) for each in fixes])
    assert np.all(errors_m(fixes, truth) < 3.5 * sigmas_m)


def test_a_station_at_rest_comes_within_centimetres():
    fixes = of_type(solved("--solver", "static")[0], "fix")
    assert {each["mode"] for each in fixes} == {"ppp"}
    assert errors_m(fixes, STATION)[60] < 0.03
    assert errors_m(fixes, STATION)[240] < 0.02
    assert fixes[240]["integers"] > 10
    assert_honest(fixes)


@pytest.mark.parametrize(("flags", "first"), [((), 120), (("--smooth",), 0)])
def test_taken_as_moving_it_stays_within_centimetres(flags, first):
    fixes = of_type(solved(*flags)[0], "fix")
    assert rms(errors_m(fixes, STATION)[first:241]) < 0.05
    assert_honest(fixes)


@pytest.mark.parametrize("flags", ["gps-l1ca", "galileo-e1,galileo-e5a", "gps-l1ca,gps-l5"])
@pytest.mark.slow
def test_few_signals_give_an_honest_fix(flags):
    fixes = of_type(solved("--signals", flags)[0], "fix")
    assert fixes[-1]["mode"] == "ppp"
    assert_honest(fixes)


@pytest.mark.parametrize("absent", ["clocks", "biases", "antennas", "clocks biases antennas"])
@pytest.mark.slow
def test_fewer_products_give_an_honest_fix(absent):
    records, result = solved("--solver", "static", **dict.fromkeys(absent.split()))
    fixes = of_type(records, "fix")
    assert errors_m(fixes, STATION)[-1] < 0.3
    assert_honest(fixes)
    assert (b"no ANTEX file" in result.stderr) == ("antennas" in absent)


@pytest.mark.parametrize("kind", ["orbits", "clocks"])
@pytest.mark.slow
def test_products_of_another_day_are_named_and_not_used(tmp_path, kind):
    own = changed(tmp_path, kind, lambda text: re.sub(r"2026 ([ 0]1 2[12])", r"2025 \1", text))
    records = solved(**own)[0]
    assert {each["mode"] for each in of_type(records, "fix")} == {"single"}
    assert f"precise {kind} span 2025-01-21" in events(records, "ppp_lost")[0]["text"]


@pytest.mark.slow
def test_orbits_whose_satellites_are_exchanged_or_absent_leave_those_out(tmp_path):
    def spoil(text):
        text = text.replace("PG28", "PX28").replace("PG31", "PG28").replace("PX28", "PG31")
        return re.sub(r"PE05.*\n", "", text)

    records, result = solved("--solver", "static", **changed(tmp_path, "orbits", spoil))
    assert errors_m(of_type(records, "fix"), STATION)[-1] < 0.04
    assert b"orbit of G28 contradicts" in result.stderr


@pytest.mark.parametrize(
    ("kind", "share"), [("orbits", 0.5), ("clocks", 0.7), ("biases", 0.5), ("antennas", 0.5)]
)
@pytest.mark.slow
def test_a_file_that_is_cut_short_says_so_and_gives_no_wrong_fix(tmp_path, kind, share):
    def cut(text):
        return text[: text.index("\n", round(share * len(text))) - 42]

    records, result = solved(**changed(tmp_path, kind, cut))
    assert b"cut short" in result.stderr
    assert_honest(fixes := of_type(records, "fix"))
    assert len(fixes) == 252
    if kind in ("orbits", "clocks"):
        assert [fixes[n]["mode"] for n in (60, -1)] == ["ppp", "single"]
        assert events(records, "ppp_lost")


@pytest.mark.parametrize(
    ("flags", "replaced", "cause"),
    [
        ((), {"orbits": None}, "give an SP3 file"),
        ((), {"orbits": __file__}, "this is not SP3"),
        (("--solver", "least-squares"), {}, "PPP needs the filter"),
        (("--has",), {}, "needs a u-blox or SBF log"),
    ],
)
def test_what_cannot_work_is_refused(flags, replaced, cause):
    result = solved(*flags, **replaced)[1]
    assert result.returncode == 2
    assert cause in result.stderr.decode()


@pytest.mark.slow
def test_has_from_a_real_log_ends_within_30_cm():
    truth = Place.from_ecef(np.array([-3961905.205, 3348992.802, 3698212.479]))
    fixes = of_type(json_records("solve", data("G5P3162a_15m.sbf"), "--has"), "fix")
    assert {each["mode"] for each in fixes[30:]} == {"ppp"}
    assert np.hypot(*truth.east_north_up[:2] @ (fixes[-1]["ecef_m"] - truth.ecef_m)) < 0.3
    assert_honest(fixes[30:], truth)


def test_the_sun_the_moon_and_the_tide_are_those_of_the_iers():
    days = (
        datetime.datetime(2026, 1, 21) - datetime.datetime(2000, 1, 1, 12)
    ).total_seconds() / 86400
    # East, north and up, by D. Milbert's program "solid".
    for hours, tide_m in ((0, (0.0219, -0.0146, -0.1192)), (16.5, (-0.0024, -0.0433, 0.2164))):
        own, day = Geophysics(STATION.ecef_m, days + hours / 24), (2451545.0, days + hours / 24)
        assert STATION.east_north_up @ own.tide_m == pytest.approx(tide_m, abs=0.003)
        turn = erfa.DAU * erfa.c2t06a(*day, *day, 0, 0)
        for ours_m, au in (
            (own.sun_m, -erfa.epv00(*day)[0]["p"]),
            (own.moon_m, erfa.moon98(*day)["p"]),
        ):
            assert np.linalg.norm(ours_m - turn @ au) < 0.003 * np.linalg.norm(ours_m)


@pytest.mark.slow
def test_the_simulator_flies_precise_orbits_while_it_sends_the_broadcast_ones(tmp_path):
    products = [f"--products={data(PRODUCTS[each])}" for each in ("orbits", "clocks")]
    flags = "--signals gps-l1ca,gps-l2c,galileo-e1,galileo-e5a --start 2026-01-21T00:30:00"
    flags += " --duration 1800 --truth-interval 10 --rinex-obs obs"
    result = command("simulate", *flags.split(), "--nav", data(NAV), *products, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    files = tmp_path / "obs", data(NAV), "--solver", "static"
    assert errors_m(of_type(json_records("solve", *files, *products), "fix"))[-1] < 0.1
    assert errors_m(of_type(json_records("solve", *files), "fix"))[-1] > 0.2


@pytest.mark.slow
def test_from_samples_has_removes_the_planted_errors(tmp_path):
    bands = {"galileo-e1": 2.4e6, "galileo-e5a": 5e6, "galileo-e6": 4e6}
    for signal, rate in bands.items():
        flags = f"--signals {signal} --rate {rate} --format ci2 --duration 600 --oscillator tcxo"
        result = command(
            "simulate", "-o", tmp_path / signal, *flags.split(), "--broadcast-errors=3"
        )
        assert result.returncode == 0, result.stderr
    flags = "--signals", ",".join(bands), "--rate", ",".join(map(str, bands.values()))
    files = [tmp_path / each for each in bands]
    records = json_records("receive", *files, *flags, "--format", "ci2", "--date", "2026-01-01")
    for each in files:
        each.unlink()
    fixes = of_type(records, "fix")
    assert {each["mode"] for each in fixes[100:]} == {"ppp"}
    assert "galileo-e6" in fixes[-1]["signals"]
    assert errors_m(fixes, MUNICH)[0] > 1
    assert errors_m(fixes, MUNICH)[-30:].max() < 0.2
