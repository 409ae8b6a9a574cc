# SPDX-License-Identifier: GPL-3.0-or-later
"""Our RINEX, RTCM and NMEA, read by RTKLIB, gpsd and pynmea2."""

import json
import socket
import subprocess
import time
from xml.etree import ElementTree

import numpy as np
import pynmea2
import pytest

from gnss_icd.formats.observation_file import read_observations
from gnss_icd.navigation.geodesy import Place
from gnss_icd.signals.catalog import find_signals
from support import (
    HANG_S,
    MUNICH,
    command,
    errors_m,
    free_port,
    json_records,
    of_type,
    read_lines,
    rms,
    rtklib_positions,
    shared,
)

ROVER = Place.from_ecef(MUNICH.ecef_m + np.array([800, -600, 10]) @ MUNICH.east_north_up)
OUTPUTS = {"rinex-obs": "obs", "rinex-nav": "nav", "rtcm": "rtcm", "nmea": "nmea"}
OUTPUTS |= {"gpx": "gpx", "kml": "kml"}


def run_receiver(folder, place, band, scene="", seconds=45, more=()):
    """Returns the records. The files are `folder`/obs and so on."""
    folder.mkdir(exist_ok=True)
    (folder / "scene").write_text(scene)
    flags = ["-o", "samples", "--duration", seconds, "--scenario", "scene", "--truth", "truth"]
    flags += ["--position", f"{place.lat_deg},{place.lon_deg},{place.height_m}", *band.split()]
    assert command("simulate", *flags, cwd=folder).returncode == 0
    outputs = [part for flag, name in OUTPUTS.items() for part in (f"--{flag}", folder / name)]
    flags = [*band.split(), "--date", "2026-01-01", *outputs, *more]
    records = json_records("receive", folder / "samples", *flags)
    (folder / "samples").unlink()
    return records


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Receivers that share nothing: neither start, rate, tuning, oscillator nor noise."""
    folder = tmp_path_factory.mktemp("pair")
    band = "--signals gps-l1ca --format ci8"
    station = ["--rtcm-station", "48.1372,11.5756,520"]
    base = run_receiver(folder / "base", MUNICH, f"{band} --rate 2.6e6", more=station)
    header = ["--marker", "ROOF", "--antenna", "TRM57971.00     NONE", "--antenna-height", "1.25"]
    scene = 'seed = 4\nstart = "2026-01-01T02:03:24.37"\n[oscillator]\nkind = "tcxo"'
    run_receiver(folder / "late", MUNICH, f"{band} --rate 2.6e6", scene, more=header)
    scene = 'seed = 9\nstart = "2026-01-01T02:03:24.8123456"\n[oscillator]\nkind = "tcxo"\nppm = 23'
    run_receiver(folder / "rover", ROVER, f"{band} --rate 3e6 --center 1575.543217e6", scene)
    return folder, base


def assert_fixed_to_3_cm(rows):
    assert len(rows) > 30
    fixed = rows[rows[:, 4] == 1]
    assert len(fixed) > 20
    assert rows[-1, 4] == 1
    assert np.linalg.norm(fixed[:, 1:4] - ROVER.ecef_m, axis=1).max() < 0.03


@pytest.mark.xdist_group("pair")
def test_rtklib_fixes_the_ambiguities_from_our_rinex(pair):
    folder, _ = pair
    files = [folder / name for name in ("rover/obs", "base/obs", "base/nav")]
    assert_fixed_to_3_cm(rtklib_positions(folder, *files, base_m=MUNICH.ecef_m, frequency="l1"))
    alone = rtklib_positions(folder, *files[1:], posmode="single")
    assert rms(np.linalg.norm(alone[:, 1:4] - MUNICH.ecef_m, axis=1)) < 1.5


@pytest.mark.xdist_group("pair")
def test_rtklib_fixes_at_whole_seconds_between_two_tcxos_that_start_off_the_second(pair):
    folder, _ = pair
    files = [folder / name for name in ("rover/obs", "late/obs", "late/nav")]
    # RTKLIB takes the base's position for its antenna's, and leaves the header's height aside.
    rows = rtklib_positions(folder, *files, base_m=MUNICH.ecef_m, interval_s=1, frequency="l1")
    assert_fixed_to_3_cm(rows)


@pytest.mark.xdist_group("pair")
def test_epochs_lie_on_whole_seconds_without_a_gap_and_the_header_is_filled(pair):
    folder, _ = pair
    for text in ((folder / name / "obs").read_text() for name in ("late", "rover")):
        epochs = [line.split() for line in text.splitlines() if line.startswith(">")]
        seconds = [60 * int(each[5]) + float(each[6]) for each in epochs]
        assert seconds == list(range(round(seconds[0]), round(seconds[0]) + len(seconds)))
        assert len(seconds) > 30
    header = {e[60:].strip(): e[:60] for e in (folder / "late/obs").read_text().splitlines()}
    # The first subframe ends at 02:03:36 GPS time, which is 18 s ahead of UTC.
    assert header["PGM / RUN BY / DATE"][40:59] == "20260101 020318 UTC"
    assert header["MARKER NAME"].strip() == "ROOF"
    assert header["ANT # / TYPE"][20:40] == "TRM57971.00     NONE"
    assert header["ANTENNA: DELTA H/E/N"].split() == ["1.2500", "0.0000", "0.0000"]
    assert (folder / "late/nav").read_text().splitlines()[1][40:54] == "20260101 02033"


def from_rtcm(folder):
    flags = ["-r", "rtcm3", "-tr", "2026/01/01", "02:00:00", "-v", "3.04", "-od", "-os"]
    flags += ["-o", "converted.obs", "-n", "converted.nav", "rtcm"]
    subprocess.run(["convbin", *flags], cwd=folder, capture_output=True, check=True, timeout=HANG_S)
    return folder / "converted.obs", folder / "converted.nav"


@pytest.mark.xdist_group("pair")
def test_rtklib_fixes_the_ambiguities_from_our_rtcm(pair):
    folder, _ = pair
    (rover, _), (base, nav) = from_rtcm(folder / "rover"), from_rtcm(folder / "base")
    (header,) = (line for line in base.read_text().splitlines() if "APPROX POSITION" in line)
    station_m = [float(each) for each in header.split()[:3]]
    assert_fixed_to_3_cm(
        rtklib_positions(folder, rover, base, nav, base_m=station_m, frequency="l1")
    )


@pytest.mark.xdist_group("pair")
def test_our_own_rinex_solves_to_our_own_fixes(pair):
    folder, records = pair
    again = of_type(json_records("solve", folder / "base/obs", folder / "base/nav"), "fix")
    last = of_type(records, "fix")[-1]
    assert again[-1]["ecef_m"] == pytest.approx(last["ecef_m"], abs=0.2)
    assert again[-1]["utc"] == last["utc"]
    assert errors_m(again)[-1] < 1


@pytest.mark.xdist_group("pair")
def test_nmea_gpx_and_kml_hold_the_fixes(pair):
    folder, records = pair
    fixes, lines = of_type(records, "fix"), (folder / "base/nmea").read_bytes().splitlines(True)
    assert all(line.endswith(b"\r\n") and len(line) <= 82 for line in lines)
    sentences = [pynmea2.parse(line.decode(), check=True) for line in lines]
    last = {each.sentence_type: each for each in sentences}
    gga, fix = last["GGA"], fixes[-1]
    assert (gga.latitude, gga.longitude) == pytest.approx(
        (fix["lat_deg"], fix["lon_deg"]), abs=2e-8
    )
    assert gga.altitude + float(gga.geo_sep) == pytest.approx(fix["height_m"], abs=0.01)
    assert float(gga.geo_sep) == pytest.approx(45.5, abs=1.5)
    assert last["RMC"].datetime.isoformat().startswith(fix["utc"][:19])
    assert last["GST"].std_dev_altitude == pytest.approx(
        fix["covariance_enu_m2"][2][2] ** 0.5, abs=0.01
    )
    groups = {e.talker: int(e.num_sv_in_view) for e in sentences if e.sentence_type == "GSV"}
    assert sum(groups.values()) == len(fix["sky"])

    points = ElementTree.parse(folder / "base/gpx").findall(".//{*}trkpt")
    assert [float(e.get("lat")) for e in points] == pytest.approx(
        [e["lat_deg"] for e in fixes], abs=1e-9
    )
    assert points[-1].findtext("{*}time") == fix["utc"]
    line = ElementTree.parse(folder / "base/kml").findtext(".//{*}coordinates").split()
    expected = [fix["lon_deg"], fix["lat_deg"], gga.altitude]
    assert (len(line), [*map(float, line[-1].split(","))]) == (
        len(fixes),
        pytest.approx(expected, abs=0.06),
    )


@pytest.mark.parametrize(
    ("signals", "rate", "version"),
    [("gps-l1ca,gps-l1c,navic-l1", 4e6, 4), ("gps-l5", 10e6, 3)],
)
@pytest.mark.slow
def test_the_carrier_phase_is_the_true_one_but_for_whole_cycles(tmp_path, signals, rate, version):
    """PRN 11 is blocked for a moment, and must say that it slipped."""
    prns = "2,3,11,18,19,26,30,31"
    scene = "[[outage]]\nprns = 11\nstart = 31.3\nend = 31.36"
    band = f"--signals {signals} --format ci8 --rate {rate} --prns {prns}"
    more = ["--rinex-version", version, "--max-doppler", 5000]
    run_receiver(tmp_path, Place(12.97, 77.59, 900), band, scene, 34, more)
    truths = {round(each["tow"], 3): each for each in read_lines(tmp_path / "truth")}
    chosen = dict.fromkeys(find_signals(signals), range(33))
    epochs = list(read_observations(tmp_path / "obs", chosen))
    assert (tmp_path / "obs").read_text().split()[0][0] == str(version)
    for epoch in epochs[-4:-3] + epochs[-2:]:
        true = {(e["signal"], e["prn"]): e for e in truths[epoch.time.tow]["satellites"]}
        assert {each.signal for each in epoch.observations} == set(chosen)
        for each in epoch.observations:
            own = true[each.signal.name, each.prn]
            assert each.pseudorange_m == pytest.approx(own["pseudorange_m"], abs=4)
            assert each.doppler_hz == pytest.approx(own["doppler_hz"], abs=0.4)
            assert each.half_cycle_resolved or each.prn == 11
            # The simulator's phase is that of the signal's own zero, and RINEX's of its reference.
            error = (
                each.phase_cycles
                - own["carrier_phase_cycles"]
                + each.signal.reference_phase_deg / 360
            )
            whole = 1 if each.half_cycle_resolved else 0.5
            assert abs((error + whole / 2) % whole - whole / 2) < 0.05
    assert {each.prn for epoch in epochs[-3:] for each in epoch.observations if each.slipped} == {
        11
    }

    if "gps-l5" in signals:
        converted = list(read_observations(from_rtcm(tmp_path)[0], chosen))
        for ours, theirs in zip(epochs[-1].observations, converted[-1].observations, strict=True):
            for name in ("pseudorange_m", "phase_cycles", "doppler_hz", "cn0_dbhz"):
                difference = getattr(ours, name) - getattr(theirs, name)
                assert abs(difference - round(difference) * (name == "phase_cycles")) < 0.04


def connect(port):
    deadline = time.monotonic() + HANG_S
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port), HANG_S)
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def test_gpsd_reads_our_nmea_over_tcp_and_reports_the_fix():
    ours, theirs = free_port(), free_port()
    flags = f"--signals gps-l1ca --format ci1 --rate 2.6e6 --tropo off --nmea tcp:{ours}"
    receive = ["gnss-icd", "receive", "-", "--date", "2022-01-01", *flags.split()]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(receive, stdin=subprocess.PIPE, **quiet) as receiver:
        samples = shared("data/peer/gps-sdr-sim-munich.ci1").read_bytes()
        receiver.stdin.write(samples[:1_000_000])
        connect(ours).close()
        gpsd = subprocess.Popen(
            ["gpsd", "-Nnb", "-S", str(theirs), f"tcp://127.0.0.1:{ours}"], **quiet
        )
        try:
            with connect(theirs) as client, client.makefile() as lines:
                client.sendall(b'?WATCH={"enable":true,"json":true}\n')
                reports = map(json.loads, lines)
                next(each for each in reports if each["class"] == "WATCH")
                receiver.stdin.write(samples[1_000_000:])
                receiver.stdin.close()
                sky = next(each for each in reports if each.get("satellites"))
                fix = next(
                    e
                    for e in reports
                    if "altHAE" in e and e.get("time", "") > "2022-01-01T10:00:45"
                )
        finally:
            gpsd.kill()
            gpsd.wait()
    assert receiver.returncode == 0
    assert (fix["class"], fix["mode"]) == ("TPV", 3)
    assert errors_m([{"ecef_m": Place(fix["lat"], fix["lon"], fix["altHAE"]).ecef_m}])[0] < 1
    assert sum(each["used"] for each in sky["satellites"]) == 11


@pytest.mark.parametrize("flag", ["--state", "--report", "--nav"])
def test_an_ntrip_address_is_not_taken_for_a_file_and_its_password_is_not_shown(tmp_path, flag):
    (tmp_path / "a").write_bytes(bytes(400_000))
    band = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", 4e6]
    result = command("receive", "a", *band, flag, "ntrip://me:secret@localhost/A", cwd=tmp_path)
    assert result.returncode == 2
    assert b"secret" not in result.stderr
