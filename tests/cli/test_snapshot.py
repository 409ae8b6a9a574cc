# SPDX-License-Identifier: GPL-3.0-or-later
"""The snapshot command and its blocks, on real sky and on two simulators."""

import base64
import json
import re

import numpy as np
import pynmea2
import pytest

import gnss_icd
from gnss_icd.navigation.geodesy import Place
from support import (
    MUNICH,
    command,
    errors_m,
    events,
    json_records,
    of_type,
    run_to_records,
    shared,
    shared_table,
)

FLAGS = ["--signals", "gps-l1ca", "--format", "ci1", "--rate", "2.6e6", "--tropo", "off"]
START = "2022-01-01T10:00:24"
OXFORD = "data/snapshots/snappergps-oxford"
FIFTY_KM_OFF = ["--position", "52.08,-0.74,0"]


@pytest.fixture
def munich():
    return [shared("data/peer/gps-sdr-sim-munich.ci1"), *FLAGS]


@pytest.fixture
def nav():
    return shared("data/rinex/brdc0010.22n")


@pytest.fixture(scope="module")
def walk():
    return json.loads(shared(f"{OXFORD}.json").read_text())["snapshots"]


@pytest.fixture
def on_log(tmp_path):
    def run(snapshots, *flags, nav=f"{OXFORD}.nav"):
        (tmp_path / "log.json").write_text(json.dumps({"snapshots": snapshots}))
        return json_records("snapshot", tmp_path / "log.json", "--nav", shared(nav), *flags)

    return run


def offsets_m(fixes):
    """East and north of the RTK track."""
    truth = shared_table(f"{OXFORD}-truth.csv")
    rows = [truth[each["snapshot"]] for each in fixes]
    places = [Place(float(each["lat_deg"]), float(each["lon_deg"]), 110) for each in rows]
    pairs = zip(places, fixes, strict=True)
    return np.array([own.east_north_up[:2] @ (fix["ecef_m"] - own.ecef_m) for own, fix in pairs])


def distances_m(fixes):
    return np.linalg.norm(offsets_m(fixes), axis=1)


def share_inside_their_ellipse(fixes):
    inverses = np.linalg.inv(np.array([each["covariance_enu_m2"] for each in fixes])[:, :2, :2])
    return np.mean(np.einsum("ni,nij,nj->n", offsets_m(fixes), inverses, offsets_m(fixes)) < 5.991)


@pytest.mark.parametrize(
    ("flags", "median_m"), [([], 8), pytest.param(["--smooth"], 5, marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_every_real_snapshot_fixes_with_an_honest_covariance(flags, median_m):
    files = [shared(f"{OXFORD}.json"), "--nav", shared(f"{OXFORD}.nav")]
    fixes = of_type(json_records("snapshot", *files, *FIFTY_KM_OFF, *flags), "fix")
    assert [each["snapshot"] for each in fixes] == [*range(151)]
    assert distances_m(fixes).max() < 100
    assert max(map(np.median, np.array_split(distances_m(fixes), 2))) < median_m
    assert 0.91 < share_inside_their_ellipse(fixes) < 0.99
    assert fixes[100]["signals"] == ["beidou-b1c", "galileo-e1", "gps-l1c", "gps-l1ca"]


def test_a_damaged_snapshot_is_reported_and_the_rest_reach_every_format(tmp_path, walk, on_log):
    outputs = [
        e for name in ("nmea", "gpx", "kml", "report") for e in (f"--{name}", tmp_path / name)
    ]
    silent = {"data": base64.b64encode(bytes(6138)).decode()}
    log = [walk[0], walk[1] | {"data": "cut"}, walk[2] | silent, *walk[3:8]]
    records = on_log(log, *outputs, "--smooth")
    fixes = of_type(records, "fix")
    assert [(e["snapshot"], e["smoothed"]) for e in fixes] == [
        (n, True) for n in (0, 3, 4, 5, 6, 7)
    ]
    assert distances_m(fixes).max() < 20
    assert [each["snapshot"] for each in events(records, "snapshot_damaged")] == [1]
    assert [each["snapshot"] for each in events(records, "snapshot_failed")] == [2]
    assert records[-1] == {"type": "summary", "fixes": 6, "snapshots": 8}
    sentences = map(pynmea2.parse, (tmp_path / "nmea").read_text().split())
    latitudes = [each.latitude for each in sentences if each.sentence_type == "GGA"]
    assert latitudes == pytest.approx([each["lat_deg"] for each in fixes], abs=1e-6)
    assert (tmp_path / "gpx").read_text().count("<trkpt") == 6
    assert all("51.760" in (tmp_path / name).read_text() for name in ("kml", "report"))


def test_a_known_height_is_kept_and_saves_a_satellite(munich, nav):
    flags = [
        *munich,
        "--nav",
        nav,
        "--start",
        START,
        "--position",
        "48.4,12",
        "--prns",
        "5,7,13,14,20",
    ]
    assert not json_records("snapshot", *flags)[-1]["fixes"]
    (fix,) = of_type(
        json_records("snapshot", *flags, "--height", 525, "--height-sigma", 0.1), "fix"
    )
    assert (fix["satellites"], fix["height_m"]) == (5, pytest.approx(525, abs=0.2))
    assert errors_m([fix])[0] < 20


def test_the_default_signals_find_a_sky_without_gps(tmp_path):
    band = ["--format", "ci8", "--rate", "4.2e6", "--nav", shared(f"{OXFORD}.nav")]
    band += ["--start", "2021-11-22T12:41:03.37", "--duration", 0.02]
    scene = ["--signals", "galileo-e1", "--position", "51.76,-1.26,100", "--ppm", 2]
    assert command("simulate", "-o", tmp_path / "sky", *band, *scene).returncode == 0
    fixes = of_type(json_records("snapshot", tmp_path / "sky", *band, *FIFTY_KM_OFF), "fix")
    assert errors_m(fixes, Place(51.76, -1.26, 100))[0] < 20


@pytest.mark.slow
def test_noise_a_wrong_day_and_a_wrong_place_give_no_fix(walk, on_log):
    random = np.random.default_rng(0)
    noise = [each | {"data": base64.b64encode(random.bytes(6138)).decode()} for each in walk[:3]]
    assert not on_log(noise, *FIFTY_KM_OFF)[-1]["fixes"]
    later = [
        e | {"timestamp": e["timestamp"].replace("2021-11-22", "2022-01-01")} for e in walk[:3]
    ]
    assert not on_log(later, *FIFTY_KM_OFF, nav="data/rinex/brdc0010.22n")[-1]["fixes"]
    assert not on_log(walk[:3], "--position", "45,8,0")[-1]["fixes"]
    summary = on_log(later, *FIFTY_KM_OFF)[-1]
    assert "usable ephemeris at 2022-01-01" in summary["diagnosis"]


def test_the_dopplers_of_a_real_recording_give_its_place():
    flags = ["--format", "ri8", "--rate", "38.192e6", "--center", "1565.872e6"]
    flags += ["--start", "2005-05-07T19:10:36Z", "--nav", shared("data/snapshots/brdc1270.05n")]
    (fix,) = of_type(json_records("snapshot", shared("data/snapshots/boulder.ri8"), *flags), "fix")
    assert errors_m([fix], Place(40.00806, -105.26267, fix["height_m"]))[0] < 10


@pytest.mark.parametrize(
    ("seconds", "start", "position", "within_m"),
    [(0.1, "2022-01-01T10:08", "48.6,12.1,0", 8), (0.01, "2022-01-01T10:00", "48,11,1000", 25)],
)
def test_a_snapshot_gives_place_and_time(munich, nav, seconds, start, position, within_m):
    flags = ["--nav", nav, "--start", start, "--position", position, "--duration", seconds]
    (fix,) = of_type(json_records("snapshot", *munich, *flags), "fix")
    assert errors_m([fix])[0] < within_m
    assert (fix["week"], fix["tow"]) == (2190, pytest.approx(554424, abs=0.03))


@pytest.mark.parametrize(
    "flags",
    [
        "--start 2022-01-01T10:40 --position 48,11,0",
        f"--start {START} --position 40,2,0",
        f"--start {START} --position 48,11,0 --prns 2,5,7,8,13",
    ],
)
def test_a_snapshot_from_too_far_or_too_few_gives_a_reason_and_no_fix(munich, nav, flags):
    summary = json_records("snapshot", *munich, "--nav", nav, *flags.split())[-1]
    assert summary["fixes"] == 0
    assert "within ten minutes" in summary["diagnosis"] or "6 satellites" in summary["diagnosis"]


def test_the_listed_signals_are_where_acquire_finds_them(munich, nav):
    found = {e["prn"]: e for e in of_type(json_records("acquire", *munich[:-2]), "acquisition")}
    for start in (START, "2022-01-01T10:40"):
        records = json_records(
            "snapshot", *munich, "--nav", nav, "--start", start, "--position", "48,11"
        )
        listed = of_type(records, "acquisition")
        assert len(listed) >= 9
        for each in listed:
            assert each["code_delay_s"] == pytest.approx(
                found[each["prn"]]["code_delay_s"], abs=1e-7
            )
            assert each["doppler_hz"] == pytest.approx(found[each["prn"]]["doppler_hz"], abs=50)


@pytest.mark.parametrize(
    ("seconds", "cn0_dbhz"), [(0.1, 25), pytest.param(1, 20, marks=pytest.mark.slow)]
)
def test_a_whole_sky_fixes_when_it_is_too_weak_to_acquire(tmp_path, seconds, cn0_dbhz):
    band = ["--format", "ci8", "--rate", "4.2e6", "--nav", shared(f"{OXFORD}.nav")]
    scene = ["--start", "2021-11-22T12:41:03.37", "--position", "51.76,-1.26,100", "--ppm", 1]
    scene += ["--signals", "all", "--duration", seconds, "--cn0", cn0_dbhz, "--oscillator", "tcxo"]
    assert command("simulate", "-o", tmp_path / "sky", *band, *scene).returncode == 0
    records = json_records(
        "snapshot", tmp_path / "sky", *band, "--start", "2021-11-22T12:41", *FIFTY_KM_OFF
    )
    assert errors_m(of_type(records, "fix"), Place(51.76, -1.26, 100))[0] < 50


@pytest.mark.slow
def test_a_list_of_recordings_gives_a_track_even_across_the_world(tmp_path, nav):
    places = {"a": MUNICH, "b": Place(-33.9, 151.2, 50), "c": Place(-33.91, 151.2, 50)}
    for hour, (name, place) in enumerate(places.items()):
        scene = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.6e6", "--duration", 0.05]
        scene += ["--position", f"{place.lat_deg},{place.lon_deg},{place.height_m}", "--nav", nav]
        scene += ["--start", f"2022-01-01T1{hour}:00:00.25", "--ppm", hour]
        assert command("simulate", "-o", tmp_path / f"{name}.sigmf", *scene).returncode == 0
    files = [tmp_path / f"{name}.sigmf" for name in ("a", "missing", "b", "c")]
    records = json_records("snapshot", *files, "--nav", nav, "--position", "48,11,0")
    fixes = of_type(records, "fix")
    assert [each["snapshot"] for each in fixes] == [0, 2, 3]
    assert (
        max(errors_m([fix], own)[0] for fix, own in zip(fixes, places.values(), strict=True)) < 15
    )
    assert "missing" in events(records, "snapshot_damaged")[0]["text"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("LOG --rate 4e6", "--rate is not for"),
        ("LOG --height-sigma 3", "needs --height"),
        ("LOG --signals gps-l5", "gps-l5 at 1176.45 MHz does not fit"),
        ("LOG --signals sbas-l1", "gives no ranges"),
        ("RAW --format ci1 --rate 2.6e6", "required: --start"),
        (f"RAW RAW --format ci1 --rate 2.6e6 --start {START},{START},{START}", "one for each"),
        (f"RAW --format ri8 --rate 4.1e6 --start {START}", "does not fit"),
    ],
)
def test_wrong_flags_are_named(munich, nav, flags, cause):
    files = {"LOG": shared(f"{OXFORD}.json"), "RAW": munich[0]}
    result = command("snapshot", *(files.get(e, e) for e in flags.split()), "--nav", nav, text=True)
    assert (result.returncode, bool(re.search(cause, result.stderr))) == (2, True), result.stderr


def test_the_blocks_give_the_commands_records(tmp_path, walk, on_log):
    expected = on_log([*walk[:2], {"data": "cut"}, *walk[3:6]], *FIFTY_KM_OFF, "--smooth")
    receiver = gnss_icd.snapshot_receiver(
        nav=shared(f"{OXFORD}.nav"), position=(52.08, -0.74, 0), smooth=True
    )
    records = run_to_records(gnss_icd.snapshot_source(tmp_path / "log.json"), receiver)
    assert records[-1] == expected[-1]
    assert events(records, "snapshot_damaged") == events(expected, "snapshot_damaged")
    places_m = [[each["ecef_m"] for each in of_type(own, "fix")] for own in (records, expected)]
    np.testing.assert_allclose(*places_m, rtol=0, atol=0.05)


def test_the_block_takes_snapshots_from_an_unbroken_stream(munich, nav):
    source = gnss_icd.sample_source(munich[0], "ci1", max_samples=3_000_000)
    settings = {"start": START, "duration_s": 0.02, "interval_s": 0.5, "troposphere": False}
    receiver = gnss_icd.snapshot_receiver("gps-l1ca", 2.6e6, nav=nav, **settings)
    fixes = run_to_records(source, receiver, port="fixes")
    assert [each["tow"] for each in fixes] == pytest.approx([554424, 554424.5, 554425], abs=0.03)
    assert errors_m(fixes).max() < 20


@pytest.mark.parametrize("height_m", [0, 300, 1040])
def test_a_height_that_the_signals_rule_out_is_not_used(munich, nav, height_m):
    flags = ["--nav", nav, "--start", START, "--position", "48,11", "--duration", 0.02]
    records = json_records("snapshot", *munich, *flags, "--height", height_m)
    assert errors_m(of_type(records, "fix"))[0] < 25
    assert events(records, "height_rejected")
