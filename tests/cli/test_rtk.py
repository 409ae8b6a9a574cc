# SPDX-License-Identifier: GPL-3.0-or-later
"""`--base` on real pairs of receivers, and on two of ours."""

import csv
import gzip
import re

import numpy as np
import pynmea2
import pytest

from gnss_icd.navigation.geodesy import Place
from support import (
    MUNICH,
    command,
    events,
    json_records,
    of_type,
    read_lines,
    rms,
    rtklib_positions,
    shared,
)

STATION_M = -3959400.631, 3385704.533, 3667523.111
NAGOYA = Place(35.13469901, 136.97757549, 104.8626)


def rinex(name):
    return shared(f"data/rinex/{name}")


def moving(*flags, rover=None, base=None, base_m=STATION_M):
    files = rover or rinex("SEPT265G.21O"), rinex("SEPT2650.21P")
    place = f"--base-position={','.join(map(str, base_m))}"
    return json_records("solve", *files, "--base", base or rinex("3034265G.21O"), place, *flags)


def pair(name, navs, position, *flags):
    files = (shared(f"data/rtk/{name}{each}") for each in ("-rover.obs.gz", *navs))
    base = "--base", shared(f"data/rtk/{name}-base.obs.gz"), "--base-position", position
    return json_records("solve", *files, *base, *flags)


def fixed(records):
    """Positions by their time of week."""
    return {
        round(e["tow"], 1): np.array(e["ecef_m"])
        for e in of_type(records, "fix")
        if e["mode"] == "fixed"
    }


def apart_m(ours, theirs):
    return np.array([np.linalg.norm(ours[tow] - theirs[tow]) for tow in ours.keys() & theirs])


def edited(name, path, change):
    """`change` takes the epoch's number and its lines."""
    header, *epochs = re.split(r"(?m)^(?=>)", rinex(name).read_text())
    lines = (e for n, epoch in enumerate(epochs) for e in change(n, epoch.splitlines(True)))
    path.write_text(header + "".join(lines))
    return path


@pytest.fixture(scope="module")
def plain():
    return moving()


@pytest.mark.xdist_group("rtk")
def test_a_moving_rover_is_fixed_at_once_and_where_rtklib_fixes_it(plain, tmp_path):
    files = map(rinex, ("SEPT265G.21O", "3034265G.21O", "SEPT2650.21P"))
    rows = rtklib_positions(tmp_path, *files, base_m=STATION_M, navsys=25)
    errors_m = apart_m(fixed(plain), {row[0]: row[1:4] for row in rows if row[4] == 1})
    assert len(fixed(plain)) >= 340
    assert min(fixed(plain)) - of_type(plain, "fix")[0]["tow"] <= 5
    assert len(errors_m) > 40
    assert errors_m.max() < 0.04


def test_a_simulators_rover_is_fixed_on_its_trajectory():
    ours = fixed(pair("spirent", (".23N", ".23L"), "48.780735783,9.171992250,320"))
    with gzip.open(shared("data/rtk/spirent-truth.csv.gz"), "rt") as file:
        truth = {round(float(e[3]), 1): np.array(e[4:7], float) for e in [*csv.reader(file)][1:]}
    assert len(errors_m := apart_m(ours, truth)) >= 590
    assert errors_m.max() < 0.05


@pytest.mark.parametrize("flags", ["", "--solver static", "--smooth"])
@pytest.mark.slow
def test_a_short_baseline_is_fixed_to_millimetres(flags):
    ours = fixed(pair("nagoya", [".nav"], "35.134707705,136.977577939,104.853", *flags.split()))
    assert len(ours) == 301
    assert rms(np.linalg.norm(np.array([*ours.values()]) - NAGOYA.ecef_m, axis=1)) < 0.005


@pytest.mark.xdist_group("rtk")
def test_slips_without_a_flag_and_half_cycles_move_no_fix(plain, tmp_path):
    def slipped(n, lines):
        yield lines[0]
        for line in lines[1:]:
            number = int(line[1:3])
            if n > 11 * number and line[19:33].strip():
                cycles = float(line[19:33]) + (0.5 if number % 5 == 0 else number % 3 + 1)
                line = f"{line[:19]}{cycles:14.3f}{line[33:]}"
            yield line

    ours = fixed(moving(rover=edited("SEPT265G.21O", tmp_path / "obs", slipped)))
    assert len(ours) > 340
    assert apart_m(ours, fixed(plain)).max() < 0.04


@pytest.mark.xdist_group("rtk")
def test_a_base_that_is_sparse_and_then_lost_is_bridged_and_then_given_up(plain, tmp_path):
    def sparse(n, lines):
        return lines if n % 10 == 0 and not 100 < n < 250 else []

    base = edited("3034265G.21O", tmp_path / "obs", sparse)
    records = moving("--nmea", tmp_path / "nmea", "--report", tmp_path / "page", base=base)
    modes = [each["mode"] for each in of_type(records, "fix")]
    assert {*modes[5:100], *modes[260:]} == {"fixed"}
    assert {*modes[135:215]} == {"single"}
    assert apart_m(fixed(records), fixed(plain)).max() < 0.15
    assert [len(events(records, each)) for each in ("base", "base_lost")] == [2, 1]
    assert f"{modes.count('fixed')} fixed" in (tmp_path / "page").read_text()
    lines = (tmp_path / "nmea").read_text().splitlines()
    sentences = [pynmea2.parse(each, check=True) for each in lines if "GGA" in each]
    assert [sentences[n].gps_qual for n in (52, 170)] == [4, 1]
    assert float(sentences[105].age_gps_data) == 5


@pytest.mark.xdist_group("rtk")
def test_the_rover_shares_a_small_error_of_the_base_and_refuses_a_large_one(plain):
    ours = fixed(moving(base_m=np.add(STATION_M, (1, 0, 0))))
    assert len(ours) > 340
    assert apart_m(ours, fixed(plain)) == pytest.approx(1, abs=0.01)
    records = moving(base_m=np.add(STATION_M, (500, 0, 0)))
    assert {each["mode"] for each in of_type(records, "fix")} == {"single"}
    assert "do not fit its position" in events(records, "base_lost")[0]["text"]


@pytest.mark.xdist_group("rtk")
@pytest.mark.parametrize("signals", ["gps-l1ca", "galileo-e1", "gps-l5", "galileo-e5a,gps-l2c"])
@pytest.mark.slow
def test_few_signals_give_a_float_solution_and_no_wrong_fix(plain, signals):
    records = moving("--signals", signals)
    assert apart_m(fixed(records), fixed(plain)).max(initial=0) < 0.1
    last = of_type(records, "fix")[-1]
    assert last["mode"] in ("float", "fixed")
    error_m = np.linalg.norm(last["ecef_m"] - fixed(plain)[round(last["tow"], 1)])
    assert error_m < min(1, 3 * np.sqrt(np.trace(last["covariance_enu_m2"])))


@pytest.mark.slow
def test_two_cheap_receivers_fix_soon_after_the_start_and_after_a_bridge(tmp_path):
    band = "--signals", "gps-l1ca,galileo-e1,beidou-b1c", "--format", "ci8", "--rate", 2.4e6
    angles = np.arange(81) / 20
    level_m = np.column_stack((4000 + 300 * np.sin(angles), 2700 + 300 * np.cos(angles)))
    path_m = MUNICH.ecef_m + level_m @ MUNICH.east_north_up[:2]
    route = [[t, *each] for t, each in enumerate(path_m.tolist())]
    (tmp_path / "base.toml").write_text("seed = 1\nduration = 80")
    (tmp_path / "rover.toml").write_text(
        f"seed = 2\ntrajectory = {route}\n[[outage]]\nstart = 60\nend = 63"
    )
    runs = {
        "base": "--rtcm base.rtcm --rtcm-station 48.1372,11.5756,520",
        "rover": "--base base.rtcm --json",
    }
    for ppm, (name, flags) in zip((1.2, -0.7), runs.items(), strict=True):
        made = f"-o samples --scenario {name}.toml --truth truth --oscillator tcxo --ppm={ppm}"
        made += " --antenna patch --cn0 48"
        assert command("simulate", *band, *made.split(), cwd=tmp_path).returncode == 0
        flags += " --date 2026-01-01"
        result = command("receive", "samples", *band, *flags.split(), cwd=tmp_path)
        assert result.returncode == 0, result.stderr
    (tmp_path / "samples").unlink()
    (tmp_path / "fixes").write_bytes(result.stdout)
    fixes = of_type(read_lines(tmp_path / "fixes"), "fix")
    times = np.array([each["t"] for each in fixes if each["mode"] == "fixed"])
    assert times[0] - fixes[0]["t"] <= 10
    assert times[times > 63][0] <= 68
    assert times[-1] == fixes[-1]["t"]
    (score,) = json_records("score", tmp_path / "fixes", "--truth", tmp_path / "truth")
    assert score["modes"]["fixed"]["horizontal_m"]["max"] < 0.05
