# SPDX-License-Identifier: GPL-3.0-or-later
"""Errors are planted in files that are written here, or by RTKLIB, apart from the readers."""

import datetime
import functools
import gzip
import json
import math
import operator
import subprocess

import numpy as np
import pytest

from gnss_icd.errors import InputError
from gnss_icd.formats.positions.any_file import read_positions
from gnss_icd.formats.positions.records import log_of
from gnss_icd.navigation.geodesy import Place
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits
from support import command, json_records, pyubx2, shared

# On the equator at 0 degrees east, x is up, y is east and z is north. EGM96 lies at 17.16 m there.
A_M, DEGREE_EAST_M, DEGREE_NORTH_M, GEOID_M = 6378137.0, 111319.491, 110574.276, 17.16
START = datetime.datetime(2025, 12, 31, 23, 59, 30)  # UTC, which is GPS time less 18 s
WEEK, TOW, SPEED_MPS = 2399, 345588.0, 20.0
STATION = "-3959400.631,3385704.533,3667523.111"


def truth(seconds=60, dark=(), leap_at=None):
    """Eastward at 20 m/s, 30 m above the ellipsoid."""
    for t in range(seconds + 1):
        lon = SPEED_MPS * t / A_M
        east, up = np.array([-math.sin(lon), math.cos(lon), 0]), [math.cos(lon), math.sin(lon), 0]
        utc = (START + datetime.timedelta(seconds=t - (t > (leap_at or 1e9)))).isoformat()
        yield {
            "type": "truth",
            "version": 1,
            "t": t,
            "week": WEEK,
            "tow": TOW + t,
            "utc": ("2025-12-31T23:59:60" if t == leap_at else utc) + "Z",
            "ecef_m": [(A_M + 30) * each for each in up],
            "velocity_ecef_mps": (SPEED_MPS * east).tolist(),
            "satellites": [{"prn": n, "cn0_dbhz": 45} for n in range(3 if t in dark else 9)],
        }


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def place(t):
    """3 m east and 4 m north of the truth, and 2 m above it."""
    return 4 / DEGREE_NORTH_M, (SPEED_MPS * t + 3) / DEGREE_EAST_M, 32.0


def nmea(times, kinds=("RMC", "GGA", "GST"), separation="17.2", clock=None):
    lines = []
    for t in times:
        moment, (lat, lon, height) = START + datetime.timedelta(seconds=t), place(t)
        time = clock(t) if clock else f"{moment:%H%M%S.%f}"[:9]
        where = f"00{60 * lat:010.7f},N,000{60 * lon:010.7f},E"
        altitude = height - float(separation or GEOID_M)
        bodies = {
            "RMC": f"GPRMC,{time},A,{where},{20.5 * 3600 / 1852:.4f},90.0,{moment:%d%m%y},,,A",
            "GGA": f"GNGGA,{time},{where},1,08,1.0,{altitude:.2f},M,{separation},M,,",
            "GST": f"GPGST,{time},1.0,{2.1 if t < 40 else 2.0},0.1,36.87,,,",
        }
        lines += [sentence(bodies[kind]) for kind in kinds]
    return "".join(lines)


def gpx(times):
    points = (
        '<trkpt lat="{:.9f}" lon="{:.9f}"><ele>{:.2f}</ele>'.format(*place(t)[:2], 32 - GEOID_M)
        + f"<time>{(START + datetime.timedelta(hours=2, seconds=t)).isoformat()}+02:00</time>"
        + "</trkpt>\n"
        for t in times
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>\n{"".join(points)}</trkseg></trk></gpx>'


def table(times):
    rows = ("{};{};{:.9f};{:.9f};{}\n".format(WEEK, TOW + t, *place(t)) for t in times)
    return "GPS week;TOW [s];Latitude;Longitude;Height\n" + "".join(rows).replace(".", ",")


def ubx(times):
    library, messages = pyubx2(), []
    for t in times:
        moment, (lat, lon, height) = START + datetime.timedelta(seconds=t), place(t)
        fields = {"year": moment.year, "month": moment.month, "day": moment.day, "hAcc": 3000}
        fields |= {"iTOW": round(1000 * (TOW + t)), "fixType": 3, "gnssFixOk": 1, "velE": 20500}
        fields |= {"lat": lat, "lon": lon, "height": round(1000 * height)}
        messages.append(library.UBXMessage("NAV", "NAV-PVT", library.GET, **fields).serialize())
    return b"".join(messages)


@pytest.fixture
def score(tmp_path):
    def scored(content, records=None, **limits):
        (tmp_path / "result").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        known = (
            records
            if isinstance(records, Place)
            else log_of("truth", (("", e) for e in records or truth()))
        )
        comparison = Comparison(read_positions(tmp_path / "result"), known)
        comparison.check_overlap()
        return comparison.score(Limits(**limits))

    return scored


@pytest.mark.parametrize(
    "write",
    [
        nmea,
        functools.partial(nmea, kinds=["GGA"]),
        functools.partial(nmea, kinds=["GGA", "RMC"], separation=""),
        lambda times: nmea(times).encode("utf-16"),
        lambda times: gzip.compress(nmea(times).encode()),
        gpx,
        table,
        ubx,
    ],
)
def test_each_format_gives_the_planted_error_across_midnight_and_between_the_truths_epochs(
    score, write
):
    found = score(write(np.arange(20, 60, 0.2).round(1).tolist()))
    assert (found["fixes"], found["ttff_s"], found["interval_s"]) == (200, 20, 0.2)
    assert found["availability_percent"] == 100
    assert found["horizontal_m"]["max"] == pytest.approx(5, abs=0.02)
    assert found["horizontal_m"]["median"] == pytest.approx(5, abs=0.02)
    assert found["vertical_m"]["max"] == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("write", [nmea, ubx])
def test_the_velocitys_error(score, write):
    assert score(write(range(20, 60)))["velocity_mps"]["max"] == pytest.approx(0.5, abs=0.001)


def test_the_stated_ellipse_holds_the_error_up_to_2_448_sigmas(score):
    assert score(nmea(range(30, 60)))["inside_95_percent"] == pytest.approx(100 / 3)


def test_a_leap_second_that_only_the_truth_knows(score):
    def clock(t):
        return "235960" if t == 30 else f"{START + datetime.timedelta(seconds=t - (t > 30)):%H%M%S}"

    right = score(nmea(range(20, 60), ["GGA"], clock=clock), truth(leap_at=30))
    assert (right["horizontal_m"]["max"], right["longest_gap_s"]) == (pytest.approx(5, abs=0.02), 0)
    wrong = score(nmea(range(20, 59), ["GGA"]), truth(leap_at=30))
    assert wrong["horizontal_m"]["max"] == pytest.approx(math.hypot(17, 4), abs=0.02)


def test_an_outage_and_a_receiver_that_stops(score):
    found = score(nmea([*range(10, 20), *range(28, 50)]), truth(dark=range(20, 26)))
    assert (found["reacquisition_s"], found["longest_gap_s"]) == ([3], 10)
    assert found["availability_percent"] == 100 * 32 / 50
    never = score(nmea(range(10, 20)), truth(dark=range(20, 26)), max_reacquisition_s=1e6)
    assert (never["reacquisition_s"], never["passed"]) == ([None], False)


def test_dead_reckoning_and_void_epochs_are_no_fixes_but_count_at_a_fixed_point(score):
    void, reckoned = (
        sentence("GPGGA,,,,,,0,00,,,,,,,"),
        nmea([2], ["GGA"])[1:-5].replace(",1,08", ",6,00"),
    )
    found = score(7 * void + nmea([0, 1], ["GGA"]) + sentence(reckoned) + void, Place(0, 0, 30))
    assert (found["fixes"], found["ttff_s"], found["availability_percent"]) == (2, 7, 50)


def fixes(late_s=0.0, utc_late_s=0):
    for each in truth():
        utc = START + datetime.timedelta(seconds=each["t"] + utc_late_s)
        changes = {"type": "fix", "tow": each["tow"] + late_s, "utc": f"{utc.isoformat()}Z"}
        yield json.dumps(each | changes | {"hpl_m": 1e-6}) + "\n"


def test_the_time_error_of_our_fixes_includes_a_wrong_leap_second(score):
    late = score("".join(fixes(2e-7)))
    assert (late["time_s"]["max"], late["beyond_protection"]) == (pytest.approx(2e-7, abs=1e-9), 61)
    assert score("".join(fixes(0, 1)))["time_s"]["median"] == pytest.approx(1)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "truth").write_text("".join(f"{json.dumps(e)}\n" for e in truth(dark=[31])))
    (tmp_path / "<b>.nmea").write_text(nmea([*range(20, 30), *range(34, 60)]))
    return "score", tmp_path / "<b>.nmea", "--truth", tmp_path / "truth"


@pytest.mark.parametrize(
    ("flag", "met", "missed"),
    [
        ("--max-error", 5.1, 4.9),
        ("--max-worst-error", 5.1, 4.9),
        ("--max-ttff", 20, 19.9),
        ("--min-availability", 90, 90.1),
        ("--max-reacquisition", 3, 2.9),
    ],
)
def test_each_limit_passes_a_result_that_meets_it_and_fails_one_that_misses_it(
    files, flag, met, missed
):
    for limit, status in ((met, 0), (missed, 3)):
        result = command(*files, flag, limit, "--json")
        assert (result.returncode, json.loads(result.stdout)["passed"]) == (status, not status)


def test_a_limit_on_the_time_can_fail_and_so_does_one_that_cannot_be_measured(score):
    late = "".join(fixes(2e-7))
    assert [score(late, max_time_error_s=e)["passed"] for e in (3e-7, 1e-7)] == [True, False]
    assert not score(nmea(range(60)), max_time_error_s=1)["passed"]
    assert not score("")["passed"]


def test_the_report_and_a_later_start(files, tmp_path):
    result = command(
        *files, "--report", tmp_path / "page", "--start", "2026-01-01T00:00:04Z", text=True
    )
    assert "100.0 % at 1 s" in result.stdout
    page = (tmp_path / "page").read_text()
    assert ("&lt;b&gt;.nmea against" in page, page.count("<img")) == (True, 1)


def test_files_that_do_not_overlap_are_refused(score):
    with pytest.raises(InputError, match=r"do not overlap: .* from 2026-01-01T00:01:28 to"):
        score(nmea(range(100, 110)))
    with pytest.raises(InputError, match="1024 weeks off"):
        score(table(range(9)).replace(str(WEEK), str(WEEK - 1024)))


POS = "%  GPST latitude(deg) longitude(deg) height(m) Q ns\n2399 345600.0 0.0 0.0 30.0 5 9\n"


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (nmea([1], ["GGA"]) + sentence("GPGGA,235932,00x0.0,N,00000.0,E,1,8,1,1,M,1,M,,"), 2),
        (POS + "2399 345601.0 0.0 0.0 3", 3),
        (POS + "2399 345601.0 95.0 0.0 30.0 5 9\n", 3),
        (gpx(range(3)).replace("01:59:32", "noon"), 4),
        (table(range(3)).replace("32,0\n", "#N/A\n", 1), 2),
        ('{"type": "summary"}\n{"type": "fix"}\n', 2),
        ("\nDear reader,\n", 2),
    ],
)
def test_a_malformed_result_is_refused_with_its_line(score, content, line):
    with pytest.raises(InputError, match=f"line {line}: "):
        score(content)


def test_a_sentence_that_is_cut_off_is_left_out(score, caplog):
    found = score(nmea(range(20, 30), ["GGA"]).rpartition("4.80,M")[0])
    assert (found["fixes"], "line 10: the checksum is missing" in caplog.text) == (9, True)


def rtklib(folder, *flags, settings=""):
    files = [shared(f"data/rinex/{name}") for name in ("3034265G.21O", "SEPT2650.21P")]
    (folder / "conf").write_text(f"pos1-posmode=single\npos1-navsys=1\n{settings}")
    program = ["rnx2rtkp", "-k", folder / "conf", "-ti", "10", *flags, "-o", folder / "pos", *files]
    subprocess.run(program, capture_output=True, check=True)
    return folder / "pos"


def test_rtklibs_output_in_all_its_forms_scores_as_a_separate_calculation(tmp_path):
    rows = np.loadtxt(rtklib(tmp_path, "-e"), comments="%", usecols=(2, 3, 4))
    station_m = np.array(STATION.split(","), float)
    # The ellipsoid's normal is the gradient of its equation.
    up = station_m / np.square([A_M, A_M, 6356752.314])
    up /= np.linalg.norm(up)
    level_m = np.linalg.norm(np.cross(rows - station_m, up), axis=1)
    expected = [level_m.mean(), np.median(level_m), np.percentile(level_m, 95), level_m.max()]
    (found,) = json_records("score", tmp_path / "pos", "--truth", STATION)
    assert found["fixes"] == len(rows) > 30
    assert [found["horizontal_m"][e] for e in ("mean", "median", "p95", "max")] == pytest.approx(
        expected, abs=1e-3
    )
    as_ecef = read_positions(tmp_path / "pos")
    forms = [["-t"], ["-u", "-t"], ["-u"], ["-g"], ["-s", ","], ["-n"]]
    others = ["out-timesys=jst\nout-timeform=hms\n", "out-height=geodetic\n", "out-outhead=off\n"]
    for flags, settings in [*((each, "") for each in forms), *(([], each) for each in others)]:
        log = read_positions(rtklib(tmp_path, *flags, settings=settings))
        against = Comparison(log, as_ecef).score(Limits())
        assert (against["fixes"], against["ttff_s"]) == (len(rows), 0), (flags, settings)
        assert against["horizontal_m"]["max"] < 0.002
        # RTKLIB's built-in geoid has a grid of one degree.
        assert against["vertical_m"]["max"] < (2 if "geodetic" in settings else 0.002)
        if flags != ["-n"]:
            assert log.rows["cross_m2"] == pytest.approx(as_ecef.rows["cross_m2"], abs=0.01)


def test_a_real_u_bloxs_own_positions_lie_on_its_reference_track():
    log, track = (
        "data/logs/oxford-COM6_211122_123733.ubx",
        "data/snapshots/snappergps-oxford-truth.csv",
    )
    (found,) = json_records("score", shared(log), "--truth", shared(track))
    assert found["fixes"] > 250
    assert (found["horizontal_m"]["median"] < 0.5, found["vertical_m"]) == (True, None)
