# SPDX-License-Identifier: GPL-3.0-or-later
"""`solve` on real receivers' files, beside RTKLIB."""

import gzip
import re
import subprocess

import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from support import HANG_S, command, events, json_records, of_type, rms, rtklib_positions, shared

GSI_3034 = ("3034265G.21O", "SEPT2650.21P", (-3959400.631, 3385704.533, 3667523.111))
GSI_0759 = ("07590920.05o", "07590920.05n", (-3976219.5082, 3382372.5671, 3652512.9849))
GPS_ALONE = "--prns", "1-32"
CA_ALONE = *GPS_ALONE, "--signals", "gps-l1ca"


def rinex(*names):
    return [shared(f"data/rinex/{name}") for name in names]


def error_m(positions, truth):
    return rms(np.linalg.norm(np.array(positions) - truth, axis=1))


@pytest.mark.parametrize(("obs", "nav", "truth"), [GSI_3034, GSI_0759])
@pytest.mark.parametrize("solver", ["least-squares", "kalman", "static"])
def test_a_station_is_found_as_well_as_rtklib_finds_it(tmp_path, obs, nav, truth, solver):
    fixes = of_type(json_records("solve", *rinex(obs, nav), *CA_ALONE, "--solver", solver), "fix")
    theirs = rtklib_positions(tmp_path, *rinex(obs, nav), posmode="single")
    assert len(fixes) >= len(theirs) > 100
    ours_m = error_m([fix["ecef_m"] for fix in fixes], truth)
    assert ours_m < min(2.5, 1.1 * error_m(theirs[:, 1:4], truth))
    assert rms([fix["velocity_ecef_mps"] for fix in fixes]) < 0.03
    sigmas_m = [np.sqrt(np.trace(fix["covariance_enu_m2"])) for fix in fixes]
    assert ours_m < rms(sigmas_m) < 6 * ours_m


@pytest.mark.parametrize(("obs", "nav", "truth"), [GSI_3034, GSI_0759])
def test_two_bands_do_as_well_as_rtklibs_pair(tmp_path, obs, nav, truth):
    records = json_records("solve", *rinex(obs, nav), "--signals", "gps-l1ca,gps-l2p", *GPS_ALONE)
    theirs = rtklib_positions(tmp_path, *rinex(obs, nav), posmode="single", ionoopt="dual-freq")
    ours_m = error_m([fix["ecef_m"] for fix in of_type(records, "fix")], truth)
    assert ours_m < error_m(theirs[:, 1:4], truth)


def test_galileo_does_as_well_as_in_rtklib_and_with_gps_better_than_either(tmp_path):
    files, truth, ours_m = rinex(*GSI_3034[:2]), GSI_3034[2], []
    for signals, systems in (("gps-l1ca", 1), ("galileo-e1", 8), ("gps-l1ca,galileo-e1", 9)):
        fixes = of_type(json_records("solve", *files, "--signals", signals), "fix")
        theirs = rtklib_positions(tmp_path, *files, posmode="single", navsys=systems)
        assert len(fixes) == len(theirs) == 360
        assert {fix["time_system"] for fix in fixes} == {"gps"}
        ours_m.append(error_m([fix["ecef_m"] for fix in fixes], truth))
        assert ours_m[-1] < error_m(theirs[:, 1:4], truth)
    assert ours_m[2] < min(ours_m[:2])
    fixes = of_type(json_records("solve", *files, "--signals", "all"), "fix")
    assert {*fixes[-1]["signals"]} >= {"gps-l1ca", "gps-l2c", "gps-l5", "galileo-e1", "galileo-e5a"}
    assert error_m([fix["ecef_m"] for fix in fixes], truth) < ours_m[2]


@pytest.mark.parametrize("solver", ["least-squares", "kalman"])
def test_it_follows_the_moving_receiver(tmp_path, solver):
    """The truth is RTKLIB's carrier solution against the station nearby."""
    rover, base, nav = rinex("SEPT265G.21O", *GSI_3034[:2])
    truth = rtklib_positions(tmp_path, rover, base, nav, base_m=GSI_3034[2], navsys=25)
    fixes = {
        round(e["tow"]): e
        for e in of_type(json_records("solve", rover, nav, "--solver", solver), "fix")
    }
    assert len(fixes) == 360
    errors_m = np.array([fixes[round(row[0])]["ecef_m"] - row[1:4] for row in truth])
    assert np.ptp(truth[:, 1:4], axis=0).max() > 30
    assert rms(np.linalg.norm(errors_m, axis=1)) < 3
    assert all(
        np.linalg.norm(error) < fixes[round(row[0])]["hpl_m"]
        for error, row in zip(errors_m, truth, strict=True)
    )
    speeds_mps = (truth[2:, 1:4] - truth[:-2, 1:4]) / (truth[2:, :1] - truth[:-2, :1])
    found_mps = [fixes[round(tow)]["velocity_ecef_mps"] for tow in truth[1:-1, 0]]
    assert np.median(np.linalg.norm(found_mps - speeds_mps, axis=1)) < 0.05


def test_orbits_of_another_day_give_no_fix_and_the_reason():
    records = json_records("solve", *rinex("3034265G.21O", "brdc0010.22n"), *CA_ALONE)
    assert "out of date" in records[-1]["diagnosis"]
    assert records[-1]["fixes"] == 0
    assert len(events(records, "exclusion")) == 8


def test_a_file_that_is_cut_off_loses_only_its_last_epoch(tmp_path):
    obs, nav = rinex(*GSI_0759[:2])
    text = obs.read_text()
    (tmp_path / "cut").write_text(text[: text.index(" 05  4  2  0 10  0.0") + 150])
    result = command("solve", tmp_path / "cut", nav, text=True)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "20 fixes")
    assert "the last epoch is cut short" in result.stderr


@pytest.mark.parametrize(
    ("names", "flags", "cause"),
    [
        (("07590920.05n", "07590920.05o"), "", "an observation file of RINEX 2, 3 or 4 is needed"),
        (GSI_0759[:2], "--signals gps-l5", "no pseudoranges of gps-l5 (C5Q); its GPS types are L1"),
        (GSI_0759[:2], "--smooth --solver least-squares", "--smooth needs the filter"),
        (GSI_0759[:2], "--signals sbas-l1", "gives no ranges"),
        (GSI_0759[:2], "--mask 95", "0 to 90 degrees"),
        (GSI_0759[:2], "--nmea - --json", "cannot share standard output"),
        (GSI_0759[:2], "--nmea out --gpx out", "another output"),
        (GSI_0759[:2], "--nmea tcp:port", "cannot read the address"),
    ],
)
def test_bad_input_is_named(tmp_path, names, flags, cause):
    result = command("solve", *rinex(*names), *flags.split(), text=True, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_rtklibs_own_conversion_to_version_2_gives_the_same_fixes(tmp_path):
    obs, nav = rinex(*GSI_3034[:2])
    converted = ["convbin", "-r", "rinex", "-v", "2.11", "-od", "-os", "-o", tmp_path / "old", obs]
    subprocess.run(converted, capture_output=True, check=True, timeout=HANG_S)
    new, old = (
        of_type(json_records("solve", each, nav, *CA_ALONE), "fix")
        for each in (obs, tmp_path / "old")
    )
    np.testing.assert_allclose(
        [e["ecef_m"] for e in old], [e["ecef_m"] for e in new], atol=0.05, rtol=0
    )


@pytest.mark.parametrize("signals", ["gps-l1ca", "gps-l1ca,galileo-e1"])
def test_qzss_does_not_make_the_fix_worse(signals):
    flags = "solve", *rinex(*GSI_3034[:2]), "--signals", signals
    others = "--prns", "G1-G32,E1-E36" if "," in signals else "1-32"
    with_m, without_m = (
        error_m([fix["ecef_m"] for fix in of_type(json_records(*flags, *each), "fix")], GSI_3034[2])
        for each in ((), others)
    )
    assert with_m < 1.05 * without_m


def test_a_pipe_that_comes_in_pieces_gives_the_files_fixes():
    obs, nav = rinex(*GSI_0759[:2])
    process = subprocess.Popen(
        ["gnss-icd", "solve", "-", nav], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    text = obs.read_bytes()
    half = text.index(b" 05  4  2  0 30 ")
    process.stdin.write(text[:half])
    process.stdin.flush()
    first = process.stdout.readline()
    process.stdin.write(text[half:])
    process.stdin.close()
    assert first + process.stdout.read() == command("solve", obs, nav).stdout
    assert process.wait(HANG_S) == 0


@pytest.mark.parametrize(
    ("flag", "form"),
    [("--rinex-obs", None), ("--rtcm", ("-r", "rtcm3", "-tr", "2021/11/22", "12:00:00"))],
)
@pytest.mark.slow
def test_a_log_is_written_as_rinex_and_rtcm_that_give_its_fixes(tmp_path, flag, form):
    log, out, nav = (
        shared("data/logs/oxford-COM6_211122_123733.ubx"),
        tmp_path / "out",
        tmp_path / "nav",
    )
    signals = "--signals", "gps-l1ca,glonass-l1,galileo-e1,beidou-b1i"
    outputs = flag, out, "--rinex-nav", nav, "--rinex-version", 4
    expected = of_type(json_records("solve", log, *signals, *outputs), "fix")
    if form:
        converted = ["convbin", *form, "-v", "3.03", "-od", "-os", "-o", tmp_path / "obs", out]
        subprocess.run(converted, capture_output=True, check=True, timeout=HANG_S)
        # convbin adds 3 to the flags for a doubtful half cycle, where RINEX has 2.
        text = (tmp_path / "obs").read_text()
        mended = re.sub(r"(?m)^([A-Z]\d\d.{30})([34])", lambda e: f"{e[1]}{int(e[2]) - 1}", text)
        (tmp_path / "obs").write_text(mended)
    found = of_type(json_records("solve", tmp_path / "obs" if form else out, nav, *signals), "fix")
    assert len(found) == len(expected) > 300
    assert {*found[-1]["prns"]} == {"gps", "glonass", "galileo", "beidou"}
    np.testing.assert_allclose(*([e["ecef_m"] for e in own] for own in (found, expected)), 0, 0.1)


@pytest.mark.parametrize(("signal", "navsys"), [("glonass-l1", 4), ("beidou-b1i", 32)])
def test_glonass_and_beidou_alone_do_as_well_as_in_rtklib(tmp_path, signal, navsys):
    """With the same elevation mask."""
    truth = Place(35.13469901, 136.97757549, 104.8626).ecef_m
    obs, nav = tmp_path / "obs", shared("data/rtk/nagoya.nav")
    obs.write_bytes(gzip.decompress(shared("data/rtk/nagoya-rover.obs.gz").read_bytes()))
    fixes = of_type(json_records("solve", obs, nav, "--signals", signal, "--mask", 15), "fix")
    theirs = rtklib_positions(tmp_path, obs, nav, posmode="single", navsys=navsys)
    assert error_m([e["ecef_m"] for e in fixes], truth) < 1.05 * error_m(theirs[:, 1:4], truth)
