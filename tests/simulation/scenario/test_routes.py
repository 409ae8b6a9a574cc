# SPDX-License-Identifier: GPL-3.0-or-later
"""GPX and KML routes, noisy logs, and steering while the simulator runs."""

import math
import re
import time
import zipfile

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import InputError, arrays
from gnss_icd.formats.logs import route_file, trajectory_file
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.formats.logs.waypoints import waypoints_from
from gnss_icd.navigation.geodesy import Place
from gnss_icd.simulation.scenario.trajectory import Trajectory
from sample_files import GPX, KML, KML_LINE
from support import MUNICH, command, events, json_records, of_type, read_lines, rms, run_to_records

# EGM96 there, to a decimetre, by PROJ's grid.
GEOID_M = 45.6
POINTS = np.array([Place(48.1372 + n / 1e4, 11.5756, 475 + n + GEOID_M).ecef_m for n in range(3)])
FAST = {"start": "2026-01-01T02:08:28", "prns": "1,5,7,12,14,21"}


def written(folder, text, encoding="utf-8"):
    (folder / "route").write_text(text, encoding)
    return folder / "route"


def place(east, north, up=0.0):
    return Place.from_ecef(MUNICH.ecef_m + [east, north, up] @ MUNICH.east_north_up)


def gpx_of(places, times_s=None):
    def point(n, each):
        stamp = (
            ""
            if times_s is None
            else f"<time>{np.datetime64('2026-03-01T10:00:00') + int(times_s[n])}Z</time>"
        )
        height = f"<ele>{each.height_m:.2f}</ele>{stamp}<geoidheight>0</geoidheight>"
        return f'<trkpt lat="{each.lat_deg:.8f}" lon="{each.lon_deg:.8f}">{height}</trkpt>'

    points = "".join(point(*each) for each in enumerate(places))
    return f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>'


def motion(path, step_s=0.1):
    """East, north and up; the speeds; and the sizes of the accelerations."""
    times_s = np.arange(0, path.end_s, step_s)
    local_m = (
        np.array([path.place(t).ecef_m - MUNICH.ecef_m for t in times_s]) @ MUNICH.east_north_up.T
    )
    speeds, accelerations = (
        np.linalg.norm(np.diff(local_m, n, 0), axis=1) / step_s**n for n in (1, 2)
    )
    return local_m, speeds, accelerations


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (GPX, "utf-8"),
        (GPX.replace("UTF-8", "UTF-16"), "utf-16"),
        ("\n" + GPX.replace("\n", "\r\n").replace("<time>", "<time>\n "), "utf-8-sig"),
        (re.sub(r"<(/?)(\w)", r"<\1g:\2", GPX).replace("xmlns=", "xmlns:g="), "utf-8"),
        (
            GPX.replace("trkpt", "rtept")
            .replace("trk>", "rte>")
            .replace("trkseg>", "desc/>")
            .replace("</desc", "<desc"),
            "utf-8",
        ),
        (GPX.replace("<ele>476.0</ele>", ""), "utf-8"),
        (KML, "utf-8"),
    ],
)
def test_a_timed_route_gives_its_times_and_heights_above_the_ellipsoid(tmp_path, text, encoding):
    route = read_trajectory(written(tmp_path, text, encoding))
    assert route.times_s.tolist() == [0, 2.5, 5]
    assert route.ecef_m == pytest.approx(POINTS, abs=0.1)


def test_a_kmz_file_with_pictures_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("files/icon.png", "a picture")
        archive.writestr("doc.kml", KML_LINE)
    route = read_trajectory(tmp_path / "a.kmz")
    assert (route.ecef_m, route.is_timed) == (pytest.approx(POINTS, abs=0.1), False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GPX[:-30], "not whole and well-formed"),
        ("<html><body/></html>", "neither GPX nor KML"),
        ("<gpx/>", "no track, route or line"),
        (GPX.replace("48.1373", "48,1373"), "48,1373"),
        (GPX.replace("48.1373", "148.1373"), "point 2: there is no place"),
        (GPX.replace("10:00:02.5", "09:00:00"), "point 2: its time is before"),
        (KML.replace("<when>2026-03-01T10:00:00Z</when>", ""), "2 times but 3 places"),
        (KML_LINE.replace(",475", ",475,3"), "is not longitude, latitude and altitude"),
        (KML_LINE, "has no times; give a speed"),
        (re.sub("<time>.*?<", "<time>2026-03-01T10:00:00Z<", GPX), "has no times"),
        ('<!DOCTYPE gpx [<!ENTITY a SYSTEM "route">]><gpx>&a;</gpx>', "well-formed"),
        ("<gpx>" + "<a>" * 5000 + "</a>" * 5000 + "</gpx>", "nested too deeply"),
    ],
    ids=lambda each: each[:20],
)
def test_a_bad_route_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        Trajectory(read_trajectory(written(tmp_path, text)))


def test_routes_have_limits(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="limit is 500000"):
        Trajectory(read_trajectory(written(tmp_path, KML_LINE)), 1e-5)
    entities = "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 10}">' for n in range(1, 10))
    with pytest.raises(InputError, match="limit"):
        read_trajectory(
            written(tmp_path, f'<!DOCTYPE gpx [<!ENTITY a0 "a">{entities}]><gpx>&a9;</gpx>')
        )
    monkeypatch.setattr(route_file, "MOST_POINTS", 2)
    with pytest.raises(InputError, match="limit of 2 points"):
        read_trajectory(written(tmp_path, GPX))
    monkeypatch.setattr(trajectory_file, "LARGEST_BYTES", 300)
    with pytest.raises(InputError, match="limit of 300 bytes"):
        read_trajectory(written(tmp_path, GPX))


def test_a_route_without_times_is_driven_at_the_speed_and_its_corner_is_cut(tmp_path, caplog):
    corners = [place(0, 0), place(0, 0), place(280, 0), place(280, 140)]
    path = Trajectory(read_trajectory(written(tmp_path, gpx_of(corners))), 14)
    local_m, speeds, accelerations = motion(path)
    assert path.end_s == pytest.approx(30, abs=0.01)
    assert local_m[100] == pytest.approx([140, 0, 0], abs=0.05)
    assert speeds[:120] == pytest.approx(14, abs=0.01)
    assert 4 < accelerations.max() < 5.1
    assert np.linalg.norm(local_m - [280, 0, 0], axis=1).min() < 15
    assert path.place(path.end_s).ecef_m == pytest.approx(corners[-1].ecef_m, abs=0.02)
    assert not caplog.text


def test_a_long_leg_keeps_its_height():
    path = Trajectory(waypoints_from("leg", [(0, 48, 11, 1000), (1, 48, 14, 1000)]), 250)
    assert path.place(path.end_s / 2).height_m == pytest.approx(1000, abs=0.05)


def test_a_loggers_pause_does_not_fling_the_antenna_away(tmp_path):
    times_s = [*range(20), *range(620, 640)]
    path = Trajectory(
        read_trajectory(written(tmp_path, gpx_of([place(2 * n, 0) for n in range(40)], times_s)))
    )
    assert abs(path.place(150).ecef_m - place(38.4, 0).ecef_m).max() < 15


def car(t):
    """15 m/s on a circle of 100 m."""
    return 100 * math.sin(0.15 * t), 100 - 100 * math.cos(0.15 * t), 0.0


def test_a_phones_track_is_smoothed_and_a_receiver_keeps_lock(tmp_path, caplog):
    noisy = np.array([*map(car, range(31))]) + np.random.default_rng(1).normal(0, 3, (31, 3))
    route = written(tmp_path, gpx_of([place(*each) for each in noisy], range(31)))
    assert motion(Trajectory(read_trajectory(route), smoothing_m=0))[2].max() > 25
    assert "more than a road vehicle" in caplog.text
    caplog.clear()
    local_m, _, accelerations = motion(Trajectory(read_trajectory(route)))
    assert re.fullmatch(r".* is smoothed for errors of [23]\.\d m; .*", caplog.messages[0])
    assert accelerations.max() < 5
    assert rms(local_m - [car(n / 10) for n in range(len(local_m))]) < 2.5
    samples = arrays.simulate("gps-l1ca", 2.1e6, trajectory=route, sample_type="ci8", **FAST)
    result = arrays.receive(samples, "gps-l1ca", 2.1e6, date="2026-01-01", prns=FAST["prns"])
    assert len(result.fixes) >= 9
    assert not events(result.records, "phase_lock_lost")


@pytest.mark.parametrize("rate_hz", [1, 10])
def test_a_true_manoeuvre_is_not_smoothed(rate_hz, caplog):
    times_s = np.arange(30 * rate_hz) / rate_hz
    path = Trajectory(waypoints_from("car", [(t, *place(*car(t)).ecef_m) for t in times_s]))
    assert path.place(7).ecef_m == pytest.approx(place(*car(7)).ecef_m, abs=1e-6)
    assert not caplog.text


def test_a_gpx_route_through_a_2_bit_front_end_gives_tracks_that_can_be_driven_again(tmp_path):
    route = written(tmp_path, gpx_of([place(*car(t)) for t in range(0, 30, 3)]))
    band = ["--signals", "gps-l1ca", "--format", "ci2", "--rate", 2.6e6, "--prns", FAST["prns"]]
    scene = [
        "--trajectory",
        route,
        "--speed",
        14,
        "--start",
        FAST["start"],
        "--truth",
        tmp_path / "t",
    ]
    command("simulate", "-o", tmp_path / "a", *band, *scene, check=True)
    tracks = ["--gpx", tmp_path / "a.gpx", "--kml", tmp_path / "a.kml"]
    fixes = of_type(json_records("receive", tmp_path / "a", *band, *tracks), "fix")
    truths = {each["t"]: each["ecef_m"] for each in read_lines(tmp_path / "t")}
    assert len(fixes) >= 7
    assert max(math.dist(each["ecef_m"], truths[each["t"]]) for each in fixes) < 12
    for name in ("a.gpx", "a.kml"):
        again = read_trajectory(tmp_path / name)
        assert again.ecef_m == pytest.approx(np.array([e["ecef_m"] for e in fixes]), abs=2e-3)
    assert read_trajectory(tmp_path / "a.gpx").times_s == pytest.approx(range(len(fixes)), abs=1e-5)


def steered(folder, commands, seconds, *after, **options):
    truth = {"truth": folder / "truth", "truth_interval_s": 0.1}
    source = gnss_icd.constellation_source(
        "gps-l1ca", 2.1e6, duration_s=seconds, **truth, **FAST, **options
    )
    for each in commands:
        source.post(pmt.intern("antenna"), pmt.to_pmt(each))
    if after:
        records = run_to_records(source, *after)
    else:
        flowgraph, records = gr.top_block(), []
        flowgraph.connect(source, blocks.null_sink(8))
        gnss_icd.run(flowgraph)
    local_m = [
        (e["ecef_m"] - MUNICH.ecef_m) @ MUNICH.east_north_up.T for e in read_lines(folder / "truth")
    ]
    return np.array(local_m), records


def state_of_the_car(t, with_velocity=True):
    where = place(*car(t))
    state = {"t": t, "lat_deg": where.lat_deg, "lon_deg": where.lon_deg, "height_m": where.height_m}
    velocity = [15 * math.cos(0.15 * t), 15 * math.sin(0.15 * t), 0.0]
    return state | ({"velocity_enu_mps": velocity} if with_velocity else {})


def test_a_receiver_follows_an_antenna_that_messages_steer(tmp_path):
    receiver = gnss_icd.receiver("gps-l1ca", 2.1e6, date="2026-01-01", prns=FAST["prns"])
    commands = [state_of_the_car(n / 10) for n in range(262)]
    local_m, records = steered(tmp_path, commands, 25, receiver, lockstep=True, position=(0, 0, 0))
    assert local_m == pytest.approx(np.array([car(n / 10) for n in range(251)]), abs=0.03)
    assert not events(records, "phase_lock_lost")
    fixes = of_type(records, "fix")
    assert len(fixes) >= 4
    assert max(math.dist(e["ecef_m"], place(*car(e["t"])).ecef_m) for e in fixes) < 12
    assert [math.hypot(*e["velocity_ecef_mps"]) for e in fixes] == pytest.approx(
        [15] * len(fixes), abs=0.3
    )


def test_timed_places_alone_are_enough(tmp_path):
    local_m, _ = steered(tmp_path, [state_of_the_car(n / 5, False) for n in range(30)], 4)
    assert local_m == pytest.approx(np.array([car(n / 10) for n in range(41)]), abs=0.25)


def test_a_step_is_a_glide_and_a_bad_message_a_warning(tmp_path, caplog):
    step = {"t": 2.0, "ecef_m": place(50, 0).ecef_m.tolist(), "velocity_ecef_mps": [0, 0, 0]}
    bad = [{"t": 3.0, "ecef_m": [0.0, 0.0]}, {"lat_deg": 1.0}, 7, step | {"t": math.nan}]
    local_m, _ = steered(tmp_path, [*bad, step], 10)
    assert local_m[[0, 9, -1]] == pytest.approx(
        np.array([[0, 0, 0], [0, 0, 0], [50, 0, 0]]), abs=1e-3
    )
    assert np.abs(np.diff(local_m, 2, 0)).max() / 0.1**2 < 10.1
    assert caplog.text.count("dropped a message") == 4


def test_in_lockstep_a_slow_vehicle_simulator_gives_the_samples_of_a_fast_one():
    def samples(is_slow):
        source = gnss_icd.constellation_source(
            "gps-l1ca", 2e6, duration_s=0.6, prns=[7], lockstep=True
        )
        flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
        flowgraph.connect(source, sink)
        flowgraph.start()
        for n in range(18):
            source.post(pmt.intern("antenna"), pmt.to_pmt(state_of_the_car(n / 10)))
            time.sleep(0.03 * is_slow)
        flowgraph.wait()
        return np.array(sink.data())

    assert np.array_equal(slow := samples(True), samples(False))
    assert len(slow) == 1_200_000
