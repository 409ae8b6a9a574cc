# SPDX-License-Identifier: GPL-3.0-or-later
"""Every parser gets damaged files, and may answer only with a result or an InputError.

FUZZ_ROUNDS sets a longer run.
"""

import contextlib
import gzip
import io
import json
import os
import random
import re

import numpy as np
import pytest

import gnss_icd
import sample_files
from gnss_icd.formats.footprints import read_walls
from gnss_icd.formats.logs.frame_log import read_frames
from gnss_icd.formats.logs.snappergps import read_log
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.formats.observation_file import observation_tables
from gnss_icd.formats.positions.any_file import read_positions
from gnss_icd.formats.products.reader import read_products
from gnss_icd.formats.receiver_state import read_state
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.samples.descriptions import describe
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.formats.text import open_text
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.observables.logged_dopplers import in_order, with_dopplers
from gnss_icd.reception.pvt.log_solver import LogSolver
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits
from gnss_icd.signals.catalog import find_signals
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.trajectory import Trajectory
from support import ROOT, pyubx2, shared

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
SIGNALS = find_signals("gps-l1ca,gps-l2p,gps-l5")
TOKENS = (
    b'-1 0 999 1e308 1e-320 -1e29 nan inf NaN 99999999999999999999 null [] {} "" true , ; & > \0 '
    b"\xff\xff\xff\xff \xc2\xb2 . - 9&"
).split(b" ")


def damaged(data, generator):
    for _ in range(generator.choice((1, 1, 2, 5))):
        at, token = generator.randrange(len(data) + 1), generator.choice(TOKENS)
        number = re.compile(rb"-?[0-9][0-9.EeD+-]*").search(data, at)
        match generator.randrange(7):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + data[at + generator.choice((1, 3, 80)) :]
            case 2:
                data = data[:at] + generator.randbytes(1) + data[at + 1 :]
            case 3:
                data = data[:at] + data[generator.randrange(at + 1) :][:160] + data[at:]
            case 4 | 5 if number:
                data = data[: number.start()] + token.rjust(len(number[0])) + data[number.end() :]
            case _:
                data = data[:at] + token + data[at + len(token) :]
    return data


def navigation(path):
    assert all(each.ephemeris.is_orbit() for each in read_navigation(path).data_sets)
    sky = load_constellation(path, "gps", date="2026-01-01")
    time = sky.nearest_data_set(sky.prns[0], sample_files.TIME).reference_time
    for prn in sky.prns:
        sky.nearest_data_set(prn, time).state(time)
    sky.utc(time), sky.ionosphere(time)


def observations(path):
    solver = LogSolver(PvtSettings(), Assistance())
    with open_unpacked(path) as file:
        tables = observation_tables(file, "obs", share_prns(SIGNALS, None))
        for table in with_dopplers(in_order(tables)):
            list(table.epochs())
            for _, batch in solver.solve(table):
                solver.records(batch)


def recording(path):
    for each in describe(path):
        if each.format:
            with contextlib.closing(SampleReader(each)) as reader:
                reader.read(100)


def frames(path):
    with open_text(path) as file:
        for each in read_frames(file, "log", 300):
            gnss_icd.parse_message("lnav", each.bits)


def state(path):
    read_state(path)
    assistance = Assistance(state=path)
    if assistance.start:
        predictor = VisibilityPredictor(SIGNALS[0], assistance, Place(0, 0, 0), assistance.start)
        [predictor.predict(prn, 0) for prn in range(1, 33)]


def route(path):
    waypoints = read_trajectory(path)
    Trajectory(waypoints, 0 if waypoints.is_timed else 1e3).place(0)


def scored(path):
    log = read_positions(path)
    Comparison(log, log).score(Limits())


def own(name):
    return lambda: (ROOT / "tests/data" / name).read_bytes()


def head(name, lines):
    return lambda: b"".join(shared(f"data/{name}").read_bytes().splitlines(True)[:lines])


def first_frames():
    return min(shared("data/frames").glob("*lnav*")).read_bytes()[:400]


GGA = b"$GPGGA,00000%d.00,4808.232,N,01134.536,E,1,08,1.0,474.5,M,45.5,M,,\n"
RMC = b"$GPRMC,000002.00,A,4808.232,N,01134.536,E,1.5,90.0,010126,,,A\n"
FOOTPRINT = (
    b'{"type": "Feature", "properties": {"height": "9 m"}, "geometry": {"type": "Polygon", '
    b'"coordinates": [[[11.5, 48.1], [11.6, 48.1], [11.6, 48.2], [11.5, 48.1]]]}}'
)


def product(name, *spans):
    def make():
        lines = gzip.decompress(shared(f"data/ppp/{name}.gz").read_bytes()).splitlines(True)
        labels = [b"END OF HEADER", b"+BIAS/SOLUTION"]
        body = next(n for n, e in enumerate([*lines[:999], labels[0]]) if any(map(e.count, labels)))
        own = [e for e in lines[body:] if not e.startswith(b"AR ")] if body < 999 else lines[1:]
        return b"".join([lines[0], *(e for first, end in spans for e in own[first:end])])

    return read_products, make


CASES = {
    "sp3": product("COD0MGXFIN_2026021_05M_ORB.SP3", (17, 20), (29, 36)),
    "clk": product("COD0MGXFIN_2026021_30S_CLK.CLK", (0, 8)),
    "bia": product("COD0MGXFIN_2026021_01D_OSB.BIA", (0, 8)),
    "atx": product("igs20_trim.atx", (0, 20)),
    "rinex2.n": (navigation, head("rinex/brdc0010.22n", 32)),
    "rinex3.n": (navigation, head("rinex/JFNG00CHN_R_20200950000_01D_GN.rnx", 32)),
    "rinex4.n": (navigation, head("rinex/046r_rnx.nav", 300)),
    "rinex.gz": (navigation, lambda: gzip.compress(head("rinex/brdc0010.22n", 24)(), mtime=0)),
    "yuma": (navigation, lambda: sample_files.yuma().encode()[:1300]),
    "sem": (navigation, lambda: sample_files.sem().encode()[:500]),
    **{f"{v}.{e}": (observations, own(f"made-up-{v}.{e}")) for v in (2, 3) for e in ("rnx", "crx")},
    "a.sigmf-meta": (recording, lambda: json.dumps(sample_files.SIGMF).encode()),
    "a.sigmf": (recording, lambda: sample_files.sigmf_archive(bytes(40))[:2100]),
    "a.wav": (recording, lambda: sample_files.wav(bytes(40))),
    "a.tag": (recording, lambda: sample_files.TAG.format("RAW8", "1575.42,1176.45").encode()),
    "a.xml": (recording, head("sky/150408_125245_UTC.xml", None)),
    "scenario": (load_scenario, own("scenario-version-1.toml")),
    "state": (state, own("state-version-1.json")),
    "snappergps.json": (lambda path: list(read_log(path)), sample_files.snappergps),
    "frames": (frames, first_frames),
    "table": (read_trajectory, lambda: b"t,lat,lon,height\n0,48.1,11.5,520\n10,48.1001,11.5,521\n"),
    "truth": (scored, sample_files.truth),
    "result.nmea": (scored, lambda: GGA % 1 + GGA % 2 + RMC),
    "result.gpx": (scored, sample_files.GPX.encode),
    "result.pos": (scored, head("logs/x20-walk-gnss_1730_sf.pos", 3)),
    "result.csv": (scored, head("urban/hongkong-drive-truth.csv", 4)),
    "footprints": (lambda path: read_walls(path, 0), lambda: FOOTPRINT),
    "gpx": (route, sample_files.GPX.encode),
    "kml": (route, sample_files.KML.encode),
    "kml-line": (route, sample_files.KML_LINE.encode),
    "ubx-frames": (
        lambda path: read_navigation(path).data_sets,
        lambda: sample_files.ubx_lnav(shared("data/frames-more/f9p-2024-033.ubx")),
    ),
    "ubx-ranges": (observations, lambda: sample_files.rawx(sample_files.TIME, [{}])),
    "nmea": (read_trajectory, lambda: GGA % 1 + GGA % 2),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", CASES)
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    (read, make), path, generator = CASES[name], tmp_path / name, random.Random(name)
    for beside in ("a", "a.sigmf-data", "150408_125245_UTC.dat"):
        (tmp_path / beside).write_bytes(bytes(400))
    path.write_bytes(clean := make())
    read(path)
    refused = 0
    for _ in range(ROUNDS):
        path.write_bytes(damaged(clean, generator))
        try:
            read(path)
        except gnss_icd.InputError:
            refused += 1
    assert refused


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", ["ubx-frames", "ubx-ranges"])
def test_a_ubx_message_that_is_damaged_behind_a_good_checksum_is_read_or_refused(tmp_path, name):
    (read, make), generator = CASES[name], random.Random(name)
    messages = [(raw[2:4], raw[6:-2]) for raw, _ in pyubx2().UBXReader(io.BytesIO(make()))]
    outcomes = set()
    for _ in range(ROUNDS):
        spoilt = [
            (kind, generator.choice((damaged, flipped, flipped, flipped))(e, generator))
            for kind, e in messages
        ]
        (tmp_path / name).write_bytes(b"".join(sample_files.ubx(*each) for each in spoilt))
        try:
            read(tmp_path / name)
            outcomes.add("read")
        except gnss_icd.InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def flipped(data, generator):
    changed = bytearray(data)
    changed[generator.randrange(len(data))] ^= generator.randrange(256)
    return bytes(changed)


@pytest.mark.parametrize(
    ("message", "length"),
    [
        ("lnav", 300),
        ("cnav", 300),
        ("cnav2", 1800),
        ("navic-l1", 1800),
        ("inav", 240),
        ("fnav", 244),
        ("navic-l5", 292),
        ("bcnav1", 1800),
        ("bcnav2", 288),
        ("sbas", 250),
    ],
)
def test_any_soft_symbols_are_parsed_or_refused(message, length):
    generator = np.random.default_rng(0)
    for values in ([0.0], [np.nan, 1], [np.inf, -np.inf], [1e38, -1e38, 1e-40]):
        with contextlib.suppress(gnss_icd.InputError):
            fields = gnss_icd.parse_message(message, generator.choice(values, length))
            assert fields is None or isinstance(fields, dict)
    with pytest.raises(gnss_icd.InputError):
        gnss_icd.parse_message(message, np.zeros(length - 1))
