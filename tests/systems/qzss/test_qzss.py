# SPDX-License-Identifier: GPL-3.0-or-later
"""QZSS on GPS's signals, from real frames, recordings and RINEX files to a loopback."""

import math

import numpy as np
import pytest

import gnss_icd
from gnss_icd import algorithms
from support import (
    RECORDINGS,
    command,
    json_records,
    logged_frames,
    of_type,
    rms,
    rtklib_positions,
    shared,
    shared_table,
)

TOKYO = "35.68,139.77,40"
GSI_3034_M = (-3959400.631, 3385704.533, 3667523.111)


@pytest.mark.parametrize(("message", "width"), [("cnav", 300), ("cnav2", 1800)])
def test_real_almanacs_agree_with_the_real_ephemerides(message, width):
    log, almanacs = f"qzss-{message}-2024-305.txt", {}
    for week, _, prn, bits in list(logged_frames(log, width))[: 200 if width == 1800 else None]:
        fields = gnss_icd.parse_message(message, bits)
        for each in algorithms.almanacs(message, fields.get("subframe3", fields), week, prn):
            almanacs[each["kind"], each["prn"]] = each
    records = json_records("decode", shared(f"data/frames/{log}"), "--message", message)
    ephemerides = {each["prn"]: each for each in of_type(records, "ephemeris")}
    assert sorted(ephemerides) == [194, 195, 196, 199]
    for kind, within_m in (("midi", 50e3), ("reduced", 6000e3)):
        for prn, fine in ephemerides.items():
            states = [
                algorithms.satellite_state(each, fine["week"], fine["t_oe"])["ecef_m"]
                for each in (almanacs[kind, prn], fine)
            ]
            assert math.dist(*states) < within_m


def test_a_real_set_is_valid_for_an_hour_to_either_side():
    sets = algorithms.read_ephemerides(shared("data/rinex/178a_rnx.nav"))
    own = [each for each in sets if each["prn"] == 194]
    assert {each["message"] for each in own} == {"lnav", "cnav", "cnav2"}
    for each in own:
        assert algorithms.is_within_fit_interval(each, each["week"], each["t_oe"] + 3600)
        assert not algorithms.is_within_fit_interval(each, each["week"], each["t_oe"] + 4000)


def test_real_ca_is_found_where_its_satellites_l1c_is_listed():
    name = "L1_20211125_004000_12MHz_I.bin"
    flags = ["--signals", "gps-l1ca", *RECORDINGS[name].split()]
    records = of_type(json_records("acquire", shared(f"data/sky/{name}"), *flags), "acquisition")
    found = {each["prn"]: each for each in records if each["prn"] > 192}
    rows = {int(e["prn"]): e for e in shared_table("data/sky/expected.csv") if int(e["prn"]) > 192}
    assert sorted(found) == sorted(rows) == [193, 194, 195, 199]
    for prn, row in rows.items():
        assert found[prn]["doppler_hz"] == pytest.approx(float(row["doppler_hz"]), abs=150)
        delay_s = float(row["code_delay_s"]) % 1e-3
        assert found[prn]["code_delay_s"] == pytest.approx(delay_s, abs=0.25e-6)


def test_a_real_station_is_found_with_both_systems_as_well_as_rtklib_finds_it(tmp_path):
    files = [shared(f"data/rinex/{name}") for name in ("3034265G.21O", "SEPT2650.21P")]
    fixes = of_type(json_records("solve", *files), "fix")
    theirs = rtklib_positions(tmp_path, *files, posmode="single", navsys=17)[:, 1:4]
    assert min(len(fix["prns"]["qzss"]) for fix in fixes) >= 3
    ours_m, theirs_m = (
        rms(np.linalg.norm(np.subtract(each, GSI_3034_M), axis=1))
        for each in ([fix["ecef_m"] for fix in fixes], theirs)
    )
    assert ours_m < min(2.5, 1.1 * theirs_m)


@pytest.mark.parametrize(("signal", "rate"), [("gps-l1ca", 2.2e6), ("gps-l1c", 4e6)])
@pytest.mark.parametrize("real_orbits", [False, True])
@pytest.mark.slow
def test_three_gps_satellites_need_qzss_for_a_fix(signal, rate, real_orbits):
    scene = {"start": "2026-01-01T02:08:22", "prns": "5,17,23,193-202"}
    if real_orbits:
        scene = {"start": "2021-09-22T06:29:52", "prns": "13,18,24,193-202"}
        scene["nav"] = shared("data/rinex/SEPT2650.21P")
    result = gnss_icd.testing.loopback(
        signals=signal,
        sample_rate=rate,
        duration_s=29,
        position=TOKYO.split(","),
        ionosphere=False,
        receiver={"prns": scene["prns"], "ionosphere": False, "max_doppler_hz": 4000},
        **scene,
    )
    result.assert_fix(within_m=5)
    assert len(result.fixes[-1]["prns"]["gps"]) == 3
    assert len(result.fixes[-1]["prns"]["qzss"]) == (4 if real_orbits else 7)


def test_the_simulator_sends_it_unless_the_prns_leave_it_out(tmp_path):
    flags = f"--signals gps-l1ca --format ci8 --rate 2e6 --duration 0.01 --position {TOKYO}"
    simulate = ["simulate", "-o", tmp_path / "sky", *flags.split()]
    assert b"QZSS" not in command(*simulate, "--prns", "1-32").stderr
    told = command(*simulate).stderr
    assert b"4 QZSS satellites in view: PRN 194, 195, 196, 199" in told
