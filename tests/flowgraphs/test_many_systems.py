# SPDX-License-Identifier: GPL-3.0-or-later
"""Galileo, L2C and NavIC L5, alone and together with the rest."""

import subprocess

import numpy as np
import pynmea2
import pytest

import gnss_icd
from gnss_icd import InputError, algorithms
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.receiver_state import read_state
from gnss_icd.navigation.geodesy import Place
from gnss_icd.signals.catalog import find_signals, tuned_band
from support import (
    HANG_S,
    command,
    errors_m,
    events,
    json_records,
    of_type,
    read_lines,
    rms,
    rtklib_positions,
)

INDIA = (12.97, 77.59, 900)
GPS, GALILEO = "G11,G18,G19,G26,G30,G31", "E01,E04,E07,E17,E20,E25"
BEIDOU = "C20,C22,C25,C28,C30,C34"
TCXO = {"oscillator": {"kind": "tcxo", "ppm": 1.5}}


@pytest.mark.parametrize(
    ("signal", "rate", "prns", "start", "by_s"),
    [
        # Each begins just too late for a page that the fix needs.
        ("galileo-e1", 4e6, GALILEO, "2026-01-01T02:03:25.13", 33),
        pytest.param(
            "galileo-e5a", 10e6, GALILEO, "2026-01-01T02:03:20.13", 61, marks=pytest.mark.slow
        ),
        pytest.param("gps-l2c", 2.5e6, GPS, "2026-01-01T02:04:00.13", 63, marks=pytest.mark.slow),
        pytest.param(
            "navic-l5", 2.5e6, "1-7", "2026-01-01T02:04:00.13", 61, marks=pytest.mark.slow
        ),
        ("beidou-b1c", 4e6, BEIDOU, "2026-01-01T02:03:32.13", 37),
        ("beidou-b2a", 10e6, BEIDOU, "2026-01-01T02:03:26.13", 18),
        ("beidou-b1i", 2.5e6, BEIDOU, "2026-01-01T02:03:26.13", 36),
        ("beidou-b2b", 5e6, BEIDOU, "2026-01-01T02:03:26.13", 4),
        ("glonass-l1", 10e6, None, "2026-01-01T02:03:18.13", 40),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in (
                ("glonass-l2", 8e6, None, "2026-01-01T02:03:18.13", 40),
                ("beidou-b2i", 4e6, BEIDOU, "2026-01-01T02:03:26.13", 36),
                ("beidou-b3i", 10e6, BEIDOU, "2026-01-01T02:03:26.13", 36),
                ("galileo-e5b", 10e6, GALILEO, "2026-01-01T02:03:30.13", 33),
            )
        ),
    ],
)
def test_each_new_signal_alone_fixes_from_the_worst_start(signal, rate, prns, start, by_s):
    both = {"prns": prns, "ionosphere": False}
    result = gnss_icd.testing.loopback(
        signals=signal,
        sample_rate=rate,
        duration_s=by_s + 3,
        start=start,
        position=INDIA,
        scenario=TCXO,
        receiver=both,
        **both,
    )
    result.assert_fix(within_m=2, by_s=by_s)
    assert result.fixes[0]["t"] >= by_s - 2
    assert abs(result.errors("tow")).max() < 5e-8
    assert not result.events("lock_lost") + result.events("phase_lock_lost")


def names(*bands):
    return [each.name for each in find_signals("all", [tuned_band(*each) for each in bands])]


def test_all_is_what_real_satellites_send_in_the_band():
    on_l1 = ["gps-l1ca", "gps-l1c", "qzss-l1cb", "galileo-e1", "navic-l1", "beidou-b1c", "sbas-l1"]
    assert names((2.4e6, None)) == names((30e6, None)) == names((12e6, 1574.42e6, True)) == on_l1
    assert {*names((60e6, 1582e6))} == {*on_l1, "beidou-b1i", "glonass-l1"}
    assert names((2.4e6, 1176.45e6)) == ["navic-l5"]
    assert names((2.4e6, 1603e6)) == ["glonass-l1"]
    assert names((4e6, 1176.45e6), (4e6, 1227.6e6)) == [
        "gps-l5",
        "galileo-e5a",
        "navic-l5",
        "beidou-b2a",
        "gps-l2c",
    ]
    with pytest.raises(InputError, match=r"galileo-e6 at 1278\.75 MHz does not fit .* would do"):
        names((4e6, 1280e6))


OUTPUTS = {"rinex-obs": "obs", "rinex-nav": "nav", "rtcm": "rtcm", "nmea": "nmea"}
OUTPUTS |= {"state": "state", "report": "report.html"}


@pytest.fixture(scope="module")
def three_bands(tmp_path_factory):
    """L1 and L5 with every signal, and L2, each as a file."""
    folder = tmp_path_factory.mktemp("all")
    bands = {"l1": (4e6, 1575.42e6), "l5": (10e6, 1176.45e6), "l2": (2.5e6, 1227.6e6)}
    scene = ["--position", "12.97,77.59,900", "--start", "2026-01-01T02:03:09", "--duration", 70]
    prns = ["--prns", f"{GPS},{GALILEO},I01-05,C20,C22,C25,C28,C34,C37"]
    for name, (rate, center) in bands.items():
        flags = ["--signals=all", "--format=ci8", "--rate", rate, "--center", center, *scene, *prns]
        result = command("simulate", "-o", name, *flags, "--truth", f"{name}.truth", cwd=folder)
        assert result.returncode == 0
    rates, centers = (",".join(map(str, each)) for each in zip(*bands.values(), strict=True))
    flags = ["--signals=all", "--format=ci8", "--rate", rates, "--center", centers, *prns]
    flags += [e for flag, name in OUTPUTS.items() for e in (f"--{flag}", folder / name)]
    flags += ["--rinex-version=3", "--date=2026-01-01"]
    records = json_records("receive", *(folder / name for name in bands), *flags)
    for name in bands:
        (folder / name).unlink()
    return folder, records


def on_all_bands(test):
    return pytest.mark.slow(pytest.mark.xdist_group("all")(test))


@on_all_bands
def test_every_signal_of_three_bands_goes_into_one_fix(three_bands):
    folder, records = three_bands
    sent = {
        (each["signal"], each["satellite"])
        for band in ("l1", "l2", "l5")
        for each in read_lines(folder / f"{band}.truth")[0]["satellites"]
    }
    found = [(each["signal"], each["satellite"]) for each in of_type(records, "acquisition")]
    assert sorted(found) == sorted(sent)
    fixes = of_type(records, "fix")
    assert len(fixes[-1]["signals"]) == 10
    assert fixes[-1]["ionosphere_free"] == fixes[-1]["satellites"] == 23
    assert errors_m(fixes[-5:], Place(*INDIA)).max() < 1
    assert not events(records, "lock_lost") + events(records, "fix_lost")


@on_all_bands
def test_rtklib_fixes_on_each_system_in_our_rinex(three_bands):
    folder, _ = three_bands
    for systems in (1, 8, 9):
        rows = rtklib_positions(
            folder, folder / "obs", folder / "nav", posmode="single", navsys=systems, elmask=5
        )
        assert len(rows) > 30
        # RTKLIB takes GPS's model of the ionosphere for Galileo too.
        assert rms(np.linalg.norm(rows[-20:, 1:4] - Place(*INDIA).ecef_m, axis=1)) < 5
    fixes = of_type(json_records("solve", folder / "obs", folder / "nav", "--signals=all"), "fix")
    assert len(fixes[-1]["signals"]) == 7
    assert errors_m(fixes[-5:], Place(*INDIA)).max() < 1


@on_all_bands
def test_rtklib_reads_galileo_l2c_and_navic_from_our_rtcm(three_bands):
    folder, _ = three_bands
    flags = ["-r", "rtcm3", "-tr", "2026/01/01", "02:00:00", "-v", "3.04", "-f", "5"]
    flags += ["-o", "converted.obs", "-n", "converted.nav", "rtcm"]
    subprocess.run(["convbin", *flags], cwd=folder, capture_output=True, check=True, timeout=HANG_S)
    signals = dict.fromkeys(find_signals("galileo-e1,galileo-e5a,gps-l2c,navic-l5"), range(1, 37))
    ours, theirs = (
        {
            (epoch.time, e.signal.name, e.prn): e.pseudorange_m
            for epoch in read_observations(folder / name, signals)
            for e in epoch.observations
        }
        for name in ("obs", "converted.obs")
    )
    assert {signal for _, signal, _ in theirs} == {each.name for each in signals}
    assert theirs == pytest.approx(ours, abs=0.002)
    ours, theirs = (
        {
            (e["message"], e["prn"]): e
            for e in algorithms.read_ephemerides(folder / name, "inav,fnav,navic-l5")
        }
        for name in ("nav", "converted.nav")
    )
    assert len(ours) == len(theirs) == 17
    for key, each in ours.items():
        assert theirs[key] == pytest.approx(each, rel=1e-10, abs=1e-30)


@on_all_bands
def test_nmea_the_report_and_the_state_tell_the_systems_apart(three_bands):
    folder, _ = three_bands
    sentences = [pynmea2.parse(each, check=True) for each in (folder / "nmea").read_text().split()]
    assert {e.talker for e in sentences if e.sentence_type == "GSV"} == {"GP", "GA", "GI", "GB"}
    assert {e.data[-1] for e in sentences[-20:] if e.sentence_type == "GSA"} == {"1", "3", "4", "6"}
    report = (folder / "report.html").read_text()
    assert "6 GPS, 6 Galileo, 5 NavIC, 6 BeiDou" in report
    assert f"<td>galileo-e5a</td><td>{GALILEO[:3]}</td>" in report
    state = read_state(folder / "state")
    assert state.ionospheres["galileo"].terms[1:] == (0.25, 2**-8, 0)
    assert 0 < state.ionospheres["galileo"].terms[0] != 120  # fitted to the sky
    assert {"inav", "fnav", "navic-l5"} <= {each.message for each in state.ephemerides}


@on_all_bands
def test_beidous_rtcm_has_its_own_time_and_signals_and_its_state_its_own_model(three_bands):
    folder, _ = three_bands
    stream, bodies = (folder / "rtcm").read_bytes(), {}
    while stream:
        length = int.from_bytes(stream[1:3], "big")
        bits = "".join(f"{each:08b}" for each in stream[3 : 3 + length])
        bodies[int(bits[:12], 2)], stream = bits, stream[length + 6 :]
    assert int(bodies[1077][24:54], 2) - int(bodies[1127][24:54], 2) == 14_000
    assert [n + 1 for n, bit in enumerate(bodies[1127][137:169]) if bit == "1"] == [23, 31]
    state = read_state(folder / "state")
    assert len(state.ionospheres["beidou"].terms) == 9
    assert {"bcnav1", "bcnav2"} <= {each.message for each in state.ephemerides}
