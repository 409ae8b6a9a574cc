# SPDX-License-Identifier: GPL-3.0-or-later
"""Real messages of five providers, and EGNOS's corrections beside RTKLIB's."""

import collections
import functools
import gzip
import math
import re
import subprocess
import types

import numpy as np
import pynmea2
import pytest

from gnss_icd import algorithms, build_message
from gnss_icd.navigation.delays.ionosphere_grid import pierce_point_deg
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.systems.sbas.corrections import SbasCorrections
from gnss_icd.systems.sbas.grid import BANDS, band_points
from support import HANG_S, command, json_records, of_type, rms, shared, shared_table

pytestmark = pytest.mark.xdist_group("sbas")

LOG, EGNOS = "data/frames-more/sbas-l1-2023-308.txt", "data/rinex-more/oxford-f9p.sbs"
WALK = "data/rinex-more/oxford-f9p.obs.gz", "data/snapshots/snappergps-oxford.nav"
OXFORD = 51.76, -1.258, 110


@functools.cache
def decoded(name):
    return of_type(json_records("decode", shared(name), "--message", "sbas"), "message")


def walk(*flags):
    return of_type(json_records("solve", *map(shared, WALK), *flags), "fix")


def test_every_real_sbas_message_is_valid_and_builds_to_the_same_bits():
    lines = shared(LOG).read_text().splitlines()
    assert len(lines) == 12000
    for line, record in zip(lines, decoded(LOG), strict=True):
        assert np.packbits(build_message("sbas", record["fields"])).tobytes().hex() == line[-64:]
    kinds = {each["fields"]["message_type"] for each in (*decoded(LOG), *decoded(EGNOS))}
    assert kinds >= {0, 1, 2, 3, 4, 7, 9, 10, 12, 17, 18, 24, 25, 26, 27, 28, 63}


def test_real_geostationary_positions_agree_with_their_almanacs():
    places_m, gaps_m = {}, collections.defaultdict(list)
    for record in decoded(LOG):
        fields = record["fields"]
        if fields["message_type"] == 9 and fields["x"]:
            places_m[record["prn"]] = [fields[axis] for axis in "xyz"]
            assert math.hypot(*places_m[record["prn"]]) == pytest.approx(42.164e6, rel=0.005)
        for each in fields.get("almanacs", ()):
            if each["prn"] in places_m and each["x"]:
                gaps_m[each["prn"]].append(math.dist(places_m[each["prn"]], map(each.get, "xyz")))
    assert len(gaps_m) >= 4
    assert max(map(min, gaps_m.values())) < 1e5


def test_the_bands_have_their_counts_of_points():
    assert [len(band_points(each)) for each in BANDS] == [*[201] * 8, 200, 192, 192]
    corners = [band_points(band)[n - 1] for band, n in ((0, 28), (1, 1), (4, 128), (10, 181))]
    assert corners == [(85, -180), (-85, -140), (85, 0), (-85, -170)]


def test_a_real_provider_gives_a_grid_unless_its_type_0_is_empty():
    def delay(prn, place):
        own = [each for each in decoded(LOG) if each["prn"] == prn]
        return algorithms.sbas_ionosphere_delay_m(own, place, 0, 60, 2286, 527000)

    # China's sent an empty type 0 then. Australia's sent type 2 inside it.
    assert delay(130, (34, 128, 0)) is None
    assert 3 < delay(122, (-30, 140, 0))[0] < 12
    assert 3 < delay(137, (34, 128, 0))[0] < 10


def rtklib_trace(folder):
    """For each epoch, its corrections of each satellite and its delay of each ray, from PRN 136."""
    (folder / "obs").write_bytes(gzip.decompress(shared(WALK[0]).read_bytes()))
    settings = "pos1-sateph=brdc+sbas pos1-ionoopt=sbas pos1-navsys=1 pos1-elmask=5"
    (folder / "conf").write_text("\n".join([*settings.split(), "misc-sbasatsel=136\n"]))
    flags = ["-k", "conf", "-p", "0", "-x", "5", "-o", "pos", "obs", shared(WALK[1]), shared(EGNOS)]
    subprocess.run(
        ["rnx2rtkp", *flags], cwd=folder, capture_output=True, timeout=HANG_S, check=True
    )
    number = r" *(-?[\d.]+)"
    slow = rf"sat={number} drs={number}{number}{number} ddts={number}\n.*\n.*prc={number}"
    ray = rf"azel={number}{number}\n(?:(?!. sbsioncorr).*\n)*. sbsioncorr: dion={number}"
    for epoch in (folder / "pos.trace").read_text().split("pntpos  : tobs=")[1::8]:
        time = GpsTime.from_seconds(parse_time(epoch[:23].replace("/", "-").replace(" ", "T")))
        rays = np.array(re.findall(ray, epoch)[-8:], float)
        yield time, np.array(re.findall(slow, epoch), float), rays


def test_egnos_corrects_each_satellite_as_in_rtklib(tmp_path):
    records = [each for each in decoded(EGNOS) if each["prn"] == 136]
    sets = algorithms.read_ephemerides(shared(WALK[1]), "lnav")
    satellites, rays, northern = [], [], []
    for time, corrections, delays in rtklib_trace(tmp_path):
        # RTKLIB may use a message while it is still being sent, and we wait for its end.
        when = time.week, round(time.tow) + 1
        # PRN 136 is silent then. RTKLIB goes on with old corrections and with some of PRN 123's.
        if 132250 < time.tow < 132283:
            continue
        for prn, *theirs_m, clock_m, prc_m in corrections:
            found = (algorithms.sbas_correction(records, e, *when) for e in sets if e["prn"] == prn)
            ours = next(filter(None, found))
            satellites.append(
                [*np.subtract(ours["ecef_m"], theirs_m), ours["clock_m"] - clock_m - prc_m]
            )
        for *angles, delay_m in delays:
            found = (
                algorithms.sbas_ionosphere_delay_m(records, OXFORD, *angles, time.week, tow)
                for tow in (time.tow, time.tow + 2)
            )
            ours = next(filter(None, found))
            lat_deg, _ = pierce_point_deg(Place(*OXFORD), *np.radians(angles))
            (rays if lat_deg < 55 else northern).append(ours[0] - delay_m)
    assert min(len(satellites), len(rays)) > 200
    assert np.abs(satellites).max() < 0.015
    assert np.abs(rays).max() < 0.015
    # From 55 degrees on, RTKLIB skips the points at 60 and interpolates over cells twice as large.
    assert np.abs(northern).max() < 0.3


@pytest.mark.slow
def test_solve_takes_both_forms_of_log_and_says_that_its_fixes_are_corrected(tmp_path):
    fixes = walk("--sbas", shared(EGNOS), "--nmea", tmp_path / "nmea")
    corrected = [each for each in fixes if each["corrected_by"]]
    assert len(corrected) > 300
    assert (fixes[-1]["corrected_by"], fixes[-1]["ionosphere"]) == ("S36", "grid")
    truths = shared_table("data/snapshots/snappergps-oxford-truth.csv")
    by_second = {round(each["tow"]): each for each in corrected}
    errors_m = [
        np.linalg.norm(
            Place(fix["lat_deg"], fix["lon_deg"], 0).ecef_m
            - Place(float(row["lat_deg"]), float(row["lon_deg"]), 0).ecef_m
        )
        for row in truths
        if (fix := by_second.get(round(parse_time(row["timestamp"])) % 604800))
    ]
    assert len(errors_m) > 100
    assert rms(errors_m) < 0.8
    sentences = [
        pynmea2.parse(each, check=True) for each in (tmp_path / "nmea").read_text().split()
    ]
    gga = [each for each in sentences if each.sentence_type == "GGA"]
    assert [each.gps_qual for each in gga] == [2 if e["corrected_by"] else 1 for e in fixes]
    assert gga[-1].ref_station_id == "0136"
    assert [e.data[-1] for e in sentences[-20:] if e.sentence_type in ("RMC", "VTG")][-2:] == [
        "D",
        "D",
    ]

    with (tmp_path / "log").open("w") as log:
        for each in decoded(EGNOS):
            digits = np.packbits(build_message("sbas", each["fields"])).tobytes().hex()
            print(each["week"], each["tow"], each["prn"], digits, file=log)
    assert walk("--sbas", tmp_path / "log") == fixes


def test_a_log_of_another_day_corrects_nothing_and_says_so():
    result = command("solve", *map(shared, WALK), "--sbas", shared(LOG), text=True)
    assert re.search("corrected no fix; it spans 2023-11-04", result.stderr)
    assert result.stdout == command("solve", *map(shared, WALK), text=True).stdout


@pytest.mark.parametrize(
    ("place", "providers"),
    [((35.7, 139.7), {137}), ((-12.5, 130.8), {122}), ((-33.9, 151.2), {122}), ((-30, -60), ())],
    ids=["Tokyo", "Darwin", "Sydney", "Argentina"],
)
def test_a_real_provider_serves_only_its_own_area(place, providers):
    corrections, records = SbasCorrections(), decoded(LOG)
    for each in records:
        corrections.add("sbas", each["prn"], each["fields"], each["tow"])
    satellites, t = {Satellite("gps", prn) for prn in range(1, 33)}, records[-1]["tow"]
    any_issue = [types.SimpleNamespace(message="lnav", iode=n) for n in range(256)]
    found = corrections.at(t, GpsTime(2286, t), Place(*place, 0), satellites, lambda _: any_issue)
    assert bool(found.corrections) == bool(providers)
    assert not providers or found.provider.prn in providers
