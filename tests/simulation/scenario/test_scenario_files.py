# SPDX-License-Identifier: GPL-3.0-or-later
"""Trajectories and scenario files, and what they do to the samples."""

import functools
import operator

import numpy as np
import pytest

from gnss_icd import InputError
from gnss_icd.formats.logs.trajectory_file import read_trajectory
from gnss_icd.navigation.geodesy import Place
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.trajectory import Trajectory
from support import MUNICH, ROOT, command, json_records, of_type, read_lines

TIMES = np.arange(300) / 10


def on_circle(t):
    local = 100 * np.stack([np.sin(0.2 * t), np.cos(0.2 * t), 0 * t], axis=-1)
    return MUNICH.ecef_m + local @ MUNICH.east_north_up


def gga(t, place):
    lat, lon = (100 * int(each) + 60 * (each % 1) for each in (place.lat_deg, place.lon_deg))
    minutes, seconds = divmod((86390 + t) % 86400, 60)
    body = f"GPGGA,{minutes // 60:02.0f}{minutes % 60:02.0f}{seconds:05.2f},"
    body += f"{lat:09.4f},N,{lon:010.4f},E,1,08,1.0,{place.height_m - 47:.1f},M,47.0,M,,"
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}"


def llh(t, p):
    return f"{t:.1f},{p.lat_deg:.9f},{p.lon_deg:.9f},{p.height_m:.3f}"


def swapped(t, p):
    return f"{t:.1f},{p.lon_deg:.9f},{p.lat_deg:.9f},{p.height_m:.3f}"


FORMS = {
    "ecef": ("", lambda t, p: "{:5.1f},{:12.3f}, {:12.3f}, {:12.3f}".format(t, *p.ecef_m)),
    "llh": ("", llh),
    "spreadsheet": (
        "\ufeffDrive 3;;;\r\nTime;Lat;Lon;Height\r\n;;;\r\n",
        lambda t, p: llh(t + 500, p).replace(",", ";").replace(".", ",") + "\r",
    ),
    "tabs": ("", lambda t, p: llh(t, p).replace(",", "\t")),
    "named": (
        "name,LON,LAT,alt (m),t\n",
        lambda t, p: f"a,{p.lon_deg:.9f},{p.lat_deg:.9f},{p.height_m:.3f},{t:.1f}",
    ),
    "heading": ("time,lat,lon,alt,heading,speed,hdop\n", lambda t, p: llh(t, p) + ",93,20,1"),
    "utc": ("utc,lon,lat,alt\n", lambda t, p: swapped(t, p)),
    "an unknown name": ("Zeit,lon,lat,alt\n", lambda t, p: swapped(t, p)),
    "a header as a comment": ("# t, lon, lat, height\n", lambda t, p: swapped(t, p)),
    "units": (
        "track,Time (ms),alt_error,GPS Latitude [deg],Longitude,Altitude (ft)\n",
        lambda t, p: (
            f"7,{1000 * t:.0f},2,{p.lat_deg:.9f},{p.lon_deg:.9f},{p.height_m / 0.3048:.3f}"
        ),
    ),
    "nmea": ("$GPRMC,,V,,,,,,,,,,N*53\n$GPGGA,,,,,,0,,,,,,,,*66\n", gga),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_path_and_rounding_does_not_shake_it(tmp_path, form):
    head, row = FORMS[form]
    rows = (row(t, Place.from_ecef(on_circle(t))) for t in TIMES)
    (tmp_path / "path").write_text(head + "\n".join(rows), newline="")
    path, between = Trajectory(read_trajectory(tmp_path / "path")), np.arange(1, 29, 0.037)
    errors_m = [path.place(t).ecef_m - on_circle(t) for t in between]
    assert path.end_s == pytest.approx(29.9)
    assert np.abs(errors_m).max() < (0.12 if form == "nmea" else 0.002)
    accelerations = np.diff([path.velocity_mps(t) for t in between], axis=0) / 0.037
    assert np.abs(np.linalg.norm(accelerations, axis=1) - 4).max() < 1.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no position"),
        ("0,48,11,500\n1,48,11", "line 2: a row is"),
        ("0,48,11,500\n1,48,x,500", "line 2: 'x' is not a number"),
        ("1,48,11,500\n0,48,11,500", "line 2: the time 0 s does not come after 1 s"),
        ("0,111,48,500", "line 1: there is no place at latitude 111"),
        ("0,48,11,500\n1,49,11,500", "moves at 111"),
        ("t,lat,lon,h\n#VALUE!,48,11,500\n1,48,11,500", "line 2: '#VALUE!' is not a number"),
        ("0,48,11,500\n#N/A,48,11,500\n2,48,11,500", "line 2: '#N/A' is not a number"),
        ("0,#REF!,#REF!,500\n1,48,11,500", "line 1: '#REF!' is not a number"),
        ("0,,,500\n1,48,11,500", "line 1: '' is not a number"),
        ("time,lat,lon,heading\n0,48,11,93", "line 1: no column is named for the height"),
        ("t,x,y,z\n0,11,48,500", "line 2: x, y and z must be Earth-fixed"),
        ("0,0,48,1,11,5,500,0", "has 8 values"),
        ("$GPGGA,12,4808.2,Q,01134.5,E,1", "line 1: cannot read this GGA"),
    ],
)
def test_a_bad_trajectory_names_its_line(tmp_path, text, cause):
    (tmp_path / "path").write_text(text)
    with pytest.raises(InputError, match=cause):
        Trajectory(read_trajectory(tmp_path / "path"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("duraton = 4", "no key 'duraton'; try duration"),
        ("version = 2", "version 2"),
        ("rate = ", "not TOML"),
        ('cn0 = "loud"', "cn0: 'loud' is not a number"),
        ("[[echo]]\nprns = 3", "echo: entry 1: it needs a delay_m"),
        ("[[outage]]\nstart = 3\nend = 2", "end must come after"),
        ("[[power]]\ncn0 = [1, 2]", "as many times"),
        ("[[fault]]\nprns = 3", "needs a range_m"),
        ('position = [1, 2, 3]\ntrajectory = "a"', "keep one"),
        ('[oscillator]\nkind = "rubidium"', "not one of perfect, crystal, tcxo, ocxo"),
        ("[oscillator]\nstep_hz = 30", "both a step_hz and a step_s"),
        ("[front_end]\nbits = 3", "not one of 1, 2, 4"),
        ("[antenna]\nelevations = [0, 90]\ngains_db = [0]", "as many elevations"),
        ("[[interference]]\ncn0 = 80", "it needs a kind"),
        ('[[interference]]\nkind = "pulsed"\nwidth_s = 1', "less than its period_s"),
    ],
)
def test_a_bad_scenario_names_its_key(tmp_path, text, cause):
    (tmp_path / "scene").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_scenario(tmp_path / "scene")


def test_one_file_of_version_1_holds_it_all_and_flags_overrule_it(tmp_path):
    path = ROOT / "tests/data/scenario-version-1.toml"
    effects = load_scenario(path).effects
    unused = {name for name, value in vars(effects).items() if not value}
    walls = {"mask", "street", "buildings"}
    assert unused == {"interference", "antenna", "front_end", "broadcast_errors", "fields", *walls}
    flags = ["--scenario", path, "--truth", tmp_path / "truth", "-o", tmp_path / "out"]
    assert command("simulate", *flags, "--duration", 2).returncode == 0
    assert (tmp_path / "out").stat().st_size == 2 * 2 * 2_600_000
    truths = read_lines(tmp_path / "truth")
    assert [(each["version"], each["t"]) for each in truths] == [(1, 0), (1, 1), (1, 2)]
    assert truths[0]["utc"] == "2026-12-31T23:59:30.000000Z"

    flags = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.6M", "--center", "1575.5M"]
    found = {
        e["prn"]: e
        for e in of_type(json_records("acquire", tmp_path / "out", *flags), "acquisition")
    }
    assert found.keys() == {each["prn"] for each in truths[0]["satellites"]}
    for each in truths[0]["satellites"]:
        assert found[each["prn"]]["doppler_hz"] == pytest.approx(each["doppler_hz"], abs=10)
        delay_s = each["pseudorange_m"] / 299792458 % 1e-3
        assert found[each["prn"]]["code_delay_s"] == pytest.approx(delay_s, abs=5e-8)


def test_a_trajectory_sets_the_duration_and_cannot_be_outrun(tmp_path):
    (tmp_path / "path").write_text("0,48,11,500\n0.1,48,11,501\n0.2,48,11,502\n")
    flags = "simulate -o out --signals gps-l1ca --format ci8 --rate 2e6 --trajectory path"
    for more, samples in (("", 400_000), (" --duration 0.3", 600_000)):
        assert command(*(flags + more).split(), cwd=tmp_path).returncode == 0
        assert (tmp_path / "out").stat().st_size == 2 * samples
    result = command(*flags.split(), "--duration", 1, cwd=tmp_path, text=True)
    assert (result.returncode, "ends after 0.2 s" in result.stderr) == (2, True)


def test_a_tone_is_one_clean_line_at_its_power(tmp_path):
    (tmp_path / "scene").write_text(
        "[[outage]]\n[[tone]]\nfrequency = 1575.77e6\ncn0 = 80\nstart = 0.5"
    )
    flags = "-o out --signals gps-l1ca --format cf32 --rate 2e6 --duration 1.5 --scenario scene"
    assert command("simulate", *flags.split(), cwd=tmp_path).returncode == 0
    samples = np.fromfile(tmp_path / "out", np.complex64)
    during = samples[1_100_000:] * np.exp(-2j * np.pi * 0.175 * np.arange(1_100_000, 3_000_000))
    assert np.var(during) == pytest.approx(np.var(samples[:1_000_000]), rel=0.01)
    assert 10 * np.log10(abs(during.mean()) ** 2 / np.var(during) * 2e6) == pytest.approx(
        80, abs=0.05
    )
