# SPDX-License-Identifier: GPL-3.0-or-later
"""`solve` with default settings on real logs from streets, and from behind an attenuator."""

import csv
import functools
import gzip

import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import WEEK_S, parse_time
from support import json_records, of_type, rms, rtklib_positions, shared

DRIVE = "urban/hongkong-drive.obs.gz", "urban/hksc1180.19n", "urban/hksc1180.19b"
WALK = "rinex-more/oxford-f9p.obs.gz", "snapshots/snappergps-oxford.nav"
ELLIPSE_95 = 5.991


@functools.cache
def solved(names, *flags):
    return of_type(json_records("solve", *(shared(f"data/{e}") for e in names), *flags), "fix")


def horizontal(fixes, truths):
    """Each fix's error in metres, in squared sigmas, and as a share of its protection level."""
    rows = []
    for fix in (each for each in fixes if round(each["tow"]) in truths):
        place = truths[round(fix["tow"])]
        error_m = place.east_north_up[:2] @ (fix["ecef_m"] - place.ecef_m)
        square = error_m @ np.linalg.solve(np.array(fix["covariance_enu_m2"])[:2, :2], error_m)
        rows.append((np.hypot(*error_m), square, np.hypot(*error_m) / (fix["hpl_m"] or np.inf)))
    return np.transpose(rows)


def drive(*flags):
    table = np.loadtxt(shared("data/urban/hongkong-drive-truth.csv"), delimiter=",", skiprows=1)
    return horizontal(solved(DRIVE, *flags), {round(e[1]): Place(*e[2:]) for e in table})


def test_a_drive_between_towers_stays_on_the_street():
    errors_m, squares, shares = drive()
    assert len(errors_m) >= 0.99 * 485
    assert errors_m.mean() < 3
    assert errors_m.max() < 12
    assert 0.85 < np.mean(squares < ELLIPSE_95) < 0.99
    assert 0 < shares.max() < 1


def test_smoothing_brings_it_nearer():
    errors_m, squares, shares = drive("--smooth")
    assert errors_m.mean() < 2.2
    assert errors_m.max() < 12
    assert 0.85 < np.mean(squares < ELLIPSE_95) < 0.99
    assert shares.max() < 1
    assert all(each["smoothed"] for each in solved(DRIVE, "--smooth"))


@pytest.mark.parametrize(("flags", "most_m"), [((), 8), (("--smooth",), 5.5)])
def test_gps_alone_follows_it_too(flags, most_m):
    errors_m, squares, shares = drive("--signals", "gps-l1ca", *flags)
    assert len(errors_m) > 0.9 * 485
    assert errors_m.mean() < most_m
    assert np.mean(squares < ELLIPSE_95) > 0.85
    assert shares.max() < 1


def test_each_epoch_by_itself_keeps_within_its_protection_levels():
    errors_m, _, shares = drive("--solver", "least-squares")
    assert len(errors_m) > 470
    assert errors_m.mean() < 20
    assert shares.max() < 1


@pytest.mark.parametrize("solver", ["kalman", "static", "least-squares"])
def test_a_receiver_that_tracks_noise_gives_no_wrong_fix(solver):
    fixes = solved(("urban/attenuated.obs.gz", "urban/attenuated.nav.gz"), "--solver", solver)
    place = Place.from_ecef([4313748.47, 452890.22, 4661040.22])
    errors_m, squares, shares = horizontal(fixes, {round(each["tow"]): place for each in fixes})
    assert len(fixes) > 1000
    assert errors_m.max() < 20
    assert shares.max() < 1
    assert solver == "least-squares" or squares.max() < 5**2


def test_a_walk_is_nearer_to_its_rtk_track_than_rtklibs_single_fixes(tmp_path):
    with open(shared("data/snapshots/snappergps-oxford-truth.csv")) as file:
        rows = [*csv.reader(file)][1:]
    truths = {round(parse_time(e[0]) % WEEK_S): Place(float(e[1]), float(e[2]), 112) for e in rows}
    (tmp_path / "walk.obs").write_bytes(gzip.decompress(shared(f"data/{WALK[0]}").read_bytes()))
    files = tmp_path / "walk.obs", shared(f"data/{WALK[1]}")
    theirs = [
        {"tow": e[0], "ecef_m": e[1:4], "covariance_enu_m2": np.eye(3), "hpl_m": None}
        for e in rtklib_positions(tmp_path, *files, posmode="single", navsys=45)
    ]
    ours_m, ca_m, theirs_m = (
        rms(horizontal(each, truths)[0])
        for each in (solved(WALK), solved(WALK, "--signals", "gps-l1ca"), theirs)
    )
    assert ours_m < min(ca_m, theirs_m, 0.73)
