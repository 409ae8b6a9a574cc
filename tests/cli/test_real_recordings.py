# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from gnss_icd.signals.catalog import find_signal
from support import (
    RECORDINGS,
    command,
    errors_m,
    events,
    json_records,
    of_type,
    rms,
    shared,
    shared_table,
)

MUNICH_FLAGS = "--signals gps-l1ca --format ci1 --rate 2.6e6 --tropo off --date 2022-01-01"


def on_sky(verb, name, signal="gps-l1ca", *flags):
    path = shared(f"data/sky/{name}")
    return json_records(verb, path, "--signals", signal, *RECORDINGS[name].split(), *flags)


def expected_in(name, signal="gps-l1ca"):
    rows = shared_table("data/sky/expected.csv") + shared_table("data/sky/expected-more.csv")
    return {int(row["prn"]): row for row in rows if (row["file"], row["signal"]) == (name, signal)}


@pytest.mark.parametrize(
    ("name", "signal", "least"),
    [
        *((name, "gps-l1ca", 6) for name in list(RECORDINGS)[:3]),
        ("L1_20211125_004000_12MHz_I.bin", "gps-l1c", 6),
        ("hanoi-l5.ci8", "gps-l5", 4),
        ("L1_20211202_084700_4MHz_IQ.bin", "galileo-e1", 4),
        ("L2_20211202_084700_4MHz_IQ.bin", "gps-l2c", 7),
        ("hanoi-l5.ci8", "galileo-e5a", 2),
        ("hanoi-l5.ci8", "navic-l5", 1),
        ("L1_20211202_084700_4MHz_IQ.bin", "beidou-b1c", 10),
        ("L1_20211202_084700_4MHz_IQ.bin", "sbas-l1", 5),
    ],
)
def test_acquire_finds_every_listed_satellite(name, signal, least):
    expected = expected_in(name, signal)
    # The long codes take a second for each PRN, so only one absent one is tried.
    absent = {"navic-l5": 9, "sbas-l1": 131}.get(signal, 2)
    flags = [] if signal == "gps-l1ca" else ["--prns", ",".join(map(str, [*expected, absent]))]
    records = of_type(on_sky("acquire", name, signal, *flags), "acquisition")
    found = {each["prn"]: each for each in records}
    assert not flags or absent not in found
    chip_s = 1 / find_signal(signal).data.modulation.chip_rate_hz
    tolerance_s = max(1 / float(RECORDINGS[name].split()[1]), chip_s / 4)
    assert len(expected) >= least
    for prn, row in expected.items():
        assert found[prn]["doppler_hz"] == pytest.approx(float(row["doppler_hz"]), abs=150)
        assert found[prn]["code_delay_s"] == pytest.approx(
            float(row["code_delay_s"]), abs=tolerance_s
        )
        assert found[prn]["cn0_dbhz"] == pytest.approx(float(row["cn0_dbhz"]), abs=3)


def test_receive_holds_phase_lock_on_the_real_sky_and_takes_no_tone_for_a_satellite():
    name = "L1_20211202_084700_4MHz_IQ.bin"
    records = on_sky("receive", name)
    # The table leaves out two weak satellites, and the four that QZSS had in 2021.
    prns = {*expected_in(name), 4, 25, 193, 194, 195, 199}
    assert {each["prn"] for each in of_type(records, "acquisition") if each["t"] == 0} == prns
    events = [each for each in of_type(records, "event") if each["prn"] in prns]
    assert sorted((each["prn"], each["kind"]) for each in events) == [
        (prn, "lock_gained") for prn in sorted(prns)
    ]
    locked_s = {each["prn"]: each["t"] for each in events}
    # The weakest, found at 33 dB-Hz, needs a longer look before lock is declared.
    assert locked_s.pop(193) < 0.3
    assert max(locked_s.values()) < 0.25


@pytest.mark.parametrize(
    ("name", "signal"),
    [
        ("L1_20211202_084700_4MHz_IQ.bin", "galileo-e1"),
        ("L2_20211202_084700_4MHz_IQ.bin", "gps-l2c"),
    ],
)
@pytest.mark.slow
def test_real_e1_and_l2c_hold_phase_lock_on_their_pilots(tmp_path, name, signal):
    prns = sorted(expected_in(name, signal))
    flags = ["--prns", ",".join(map(str, prns)), "--dump", tmp_path / "loops.npz"]
    kinds = {}
    for each in of_type(on_sky("receive", name, signal, *flags), "event"):
        assert each["t"] < 0.2
        kinds.setdefault(each["prn"], set()).add(each["kind"])
    locked = {"lock_gained", "overlay_found"} if signal == "galileo-e1" else {"lock_gained"}
    assert kinds == dict.fromkeys(prns, locked)
    loops = np.load(tmp_path / "loops.npz")
    # With its code or overlay in step, a pilot's phase has no sign changes.
    assert np.abs(np.angle(loops["prompt"][loops["t"] > 0.25])).max() < 0.9


def test_all_signals_hold_the_whole_real_sky_in_phase_lock():
    name = "L1_20211202_084700_4MHz_IQ.bin"
    records = on_sky("receive", name, "all")
    found = {(e["signal"], e["prn"]): e["satellite"] for e in of_type(records, "acquisition")}
    kinds = {each["kind"] for each in of_type(records, "event")}
    assert kinds == {"lock_gained", "overlay_found"}
    # A satellite that is not there cannot be held in phase lock.
    assert {(e["signal"], e["prn"]) for e in events(records, "lock_gained")} == found.keys()
    assert len(set(found.values())) >= 28
    for signal in ("beidou-b1c", "sbas-l1"):
        assert {(signal, prn) for prn in expected_in(name, signal)} <= found.keys()


@pytest.mark.parametrize(
    ("signals", "satellites", "within_m"),
    [("beidou-b1c", 6, 5), pytest.param("all", 22, 3, marks=pytest.mark.slow)],
)
@pytest.mark.slow
def test_beidou_fixes_on_another_simulators_signal(signals, satellites, within_m):
    flags = f"--signals {signals} --format ci1 --rate 4.2e6".split()
    records = json_records("receive", shared("data/peer/signalsim-hamburg.ci1"), *flags)
    fixes = [each for each in of_type(records, "fix") if each["t"] >= 31]
    assert fixes[0]["utc"] == "2020-06-25T12:20:40.000000Z"
    assert {tuple(fix["prns"]["beidou"]) for fix in fixes} == {(19, 22, 24, 25, 34, 35)}
    assert {fix["satellites"] for fix in fixes} == {satellites}
    assert errors_m(fixes, Place(53.55, 9.99, 60)).max() < within_m
    assert len({each["satellite"] for each in of_type(records, "acquisition")}) == satellites
    frames = [each for each in of_type(records, "message") if each["message"] == "bcnav1"]
    # Its subframe 3 is no codeword, but has a right CRC.
    assert {(e["fields"]["subframe2"]["week"], e["fields"]["prn"] - e["prn"]) for e in frames} == {
        (755, 0)
    }


@pytest.mark.slow
def test_galileo_alone_fixes_on_another_simulators_signal():
    flags = ["--signals", "galileo-e1", "--format", "ci1", "--rate", "4.2e6"]
    records = json_records("receive", shared("data/peer/signalsim-hamburg.ci1"), *flags)
    fixes = of_type(records, "fix")
    assert (fixes[0]["t"], fixes[0]["utc"]) == (31, "2020-06-25T12:20:40.000000Z")
    assert {tuple(fix["prns"]["galileo"]) for fix in fixes} == {(3, 5, 13, 15, 21, 27)}
    assert errors_m(fixes, Place(53.55, 9.99, 60)).max() < 3
    assert all(each["valid"] for each in of_type(records, "message"))


def test_another_simulators_signal_gives_an_early_and_accurate_fix():
    records = json_records(
        "receive", shared("data/peer/gps-sdr-sim-munich.ci1"), *MUNICH_FLAGS.split()
    )
    fixes = of_type(records, "fix")
    assert fixes[0]["t"] <= 26
    assert min(fix["satellites"] for fix in fixes) >= 10
    assert rms(errors_m([fix for fix in fixes if fix["t"] >= 32])) < 1
    assert (fixes[0]["week"], fixes[0]["utc"]) == (2190, "2022-01-01T10:00:31.000000Z")
    assert np.max(np.abs([fix["velocity_ecef_mps"] for fix in fixes])) < 0.15
    assert all(each["valid"] for each in of_type(records, "message"))
    left_out = {e["prn"]: e["text"] for e in of_type(records, "event") if e["kind"] == "exclusion"}
    assert list(left_out) == [11, 27, 28]
    assert ["unhealthy" in text for text in left_out.values()] == [True, False, True]
    assert "5 degrees above the horizon" in left_out[27]
    assert records[-1] == {"type": "summary", "fixes": len(fixes)}


@pytest.mark.slow
def test_a_file_and_a_pipe_give_the_same_bytes_with_the_last_frame_delivered():
    path, seconds = shared("data/peer/gps-sdr-sim-munich.ci1"), 30.1
    flags = [*MUNICH_FLAGS.split(), "--json", "--allow-unhealthy"]
    from_file = command("receive", path, *flags, "--duration", seconds).stdout
    from_pipe = command(
        "receive", "-", *flags, input=path.read_bytes()[: round(seconds * 650000)]
    ).stdout
    assert from_file == from_pipe
    assert from_file.count(b'"subframe": 4') == 14
    assert b'"satellites": 13' in from_file
