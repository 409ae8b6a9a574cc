# SPDX-License-Identifier: GPL-3.0-or-later
"""The functions on numpy arrays, against the blocks, the textbook and a real recording."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import gr

import gnss_icd
from gnss_icd import InputError, arrays
from gnss_icd.formats.outputs.records import to_json
from support import (
    HANG_S,
    RECORDINGS,
    amplitude_for,
    command,
    json_records,
    noise,
    of_type,
    shared,
    shared_table,
    textbook_ca,
)

RATE = 4e6
SCENE = {"position": (12.97, 77.59, 900), "start": "2026-01-01T02:03:28.37"}
ROUGH = {
    "oscillator": {"kind": "tcxo", "ppm": 1.5},
    "antenna": {"pattern": "patch"},
    "outage": [{"prns": 19, "start": 3, "end": 7}],
    "fault": [{"prns": 26, "kind": "garbled", "start": 9, "end": 10}],
}


def from_blocks(signals, rate, scene, options):
    records, observables, loops = [], [], []
    flowgraph, receiver = (
        gr.top_block(),
        gnss_icd.receiver(signals, rate, sample_type="ci8", **options),
    )
    flowgraph.connect(gnss_icd.constellation_source(signals, rate, **scene), receiver)
    for port, kept in (("records", records), ("observables", observables), ("loops", loops)):
        flowgraph.msg_connect(receiver, port, gnss_icd.record_callback(kept.append), "records")
    gnss_icd.run(flowgraph)
    return records, observables, loops


@pytest.mark.parametrize(
    ("signals", "rate", "seconds", "prns", "messages"),
    [
        ("gps-l1ca,galileo-e1", RATE, 36, "G11,G18,G19,G26,G30,G31,E1-9", {"lnav", "inav"}),
        pytest.param(
            "all", RATE, 45, None, {"lnav", "inav", "cnav2", "bcnav1", "navic-l1", "sbas"},
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "gps-l5,galileo-e5a,beidou-b2a,navic-l5", 10e6, 27, "G18,G19,G26,E1-6,C19-24,I1-2",
            {"cnav", "fnav", "bcnav2", "navic-l5"}, marks=pytest.mark.slow,
        ),
    ],
)  # fmt: skip
def test_receive_gives_the_receiver_blocks_numbers(signals, rate, seconds, prns, messages):
    scene = SCENE | {"duration_s": seconds, "prns": prns, "scenario": ROUGH, "sample_type": "ci8"}
    options = {"prns": prns, "date": "2026-01-01"}
    records, observables, loops = from_blocks(signals, rate, scene, options)
    result = arrays.receive(arrays.simulate(signals, rate, **scene), signals, rate, **options)
    assert {e["message"] for e in of_type(records, "message") if e["valid"]} == messages
    assert len(result.fixes) >= 3 or "gps-l5" in signals
    assert len(result.records) == len(records)
    for ours, theirs in zip(
        result.records + result.observables, records + observables, strict=True
    ):
        assert ours == theirs
    track = result.tracks[-1]
    states = [each["states"] for each in loops if each["signal"] == track.signal]
    prompts = [e["prompt"][(e["prn"] == track.prn) & (e["track"] == track.track)] for e in states]
    assert np.array_equal(track.prompt, np.concatenate(prompts))


def test_they_need_no_gnu_radio():
    program = """
import sys
sys.modules["gnuradio"] = sys.modules["pmt"] = None
from gnss_icd import arrays
samples = arrays.simulate("all", 4e6, duration_s=0.3, prns="G7,E1-9")
found = arrays.acquire(samples, "gps-l1ca", 4e6)
print(found[0].satellite, found[0].surface().power.shape)
print(arrays.receive(samples, "all", 4e6, prns="G7,E1-9").summary["fixes"])
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=HANG_S)
    assert (result.stdout, result.stderr) == (b"G07 (41, 4096)\n0\n", b"")


def test_simulate_gives_the_commands_samples_and_truth(tmp_path):
    flags = "--signals gps-l1ca --format cf32 --rate 4e6 --duration 0.05 --seed 3 --bits 2"
    command("simulate", "-o", tmp_path / "a", "--truth", tmp_path / "t", *flags.split(), check=True)
    truth = []
    samples = arrays.simulate(
        "gps-l1ca", RATE, duration_s=0.05, seed=3, scenario={"front_end": {"bits": 2}}, truth=truth
    )
    assert samples.tobytes() == (tmp_path / "a").read_bytes()
    assert [*map(to_json, truth)] == (tmp_path / "t").read_text().splitlines()


@pytest.mark.parametrize("name", list(RECORDINGS)[:2])
def test_acquire_finds_in_a_real_recording_what_the_command_and_the_table_do(name):
    path, is_real = shared(f"data/sky/{name}"), "_I." in name
    read = (
        arrays.read(path, "ri8", 12e6)
        if is_real
        else arrays.read(path, "ci8", RATE, conjugate=True)
    )
    before = read.samples.copy()
    found = arrays.acquire(
        read.samples, "gps-l1ca", read.sample_rate, center_hz=1572.42e6 * is_real
    )
    printed = json_records("acquire", path, "--signals", "gps-l1ca", *RECORDINGS[name].split())
    assert [each.record for each in found] == of_type(printed, "acquisition")
    listed = [e for e in shared_table("data/sky/expected.csv") if e["file"] == name]
    assert {int(e["prn"]) for e in listed if e["signal"] == "gps-l1ca"} <= {e.prn for e in found}
    assert np.array_equal(read.samples, before)


def one_satellite(seconds, cn0_dbhz=48, doppler_hz=1250, delay_s=0.3e-3):
    signal = textbook_ca(7, RATE, seconds * RATE, doppler_hz, delay_s)
    return amplitude_for(cn0_dbhz, RATE) * signal + noise(seconds * RATE)


@pytest.mark.parametrize("coherent_s", [1e-3, 5e-3])
def test_the_surface_has_the_textbooks_peak_triangle_and_sinc(coherent_s):
    dopplers_hz = 1250 + np.array([0, 0.5, 1]) / coherent_s
    surface = arrays.search_surface(
        one_satellite(0.11, 55), "gps-l1ca", RATE, 7, dopplers_hz, coherent_s=coherent_s, sums=20
    )
    floor = np.median(surface.power)
    power, peak = surface.power - floor, surface.power[0].argmax()
    assert surface.delays_s[peak] == pytest.approx(0.3e-3, abs=0.25e-6)
    assert power[:, peak] / power[0, peak] == pytest.approx([1, 4 / np.pi**2, 0], abs=0.03)
    lead_chips = surface.delays_chips[peak - 4 : peak + 5] - 0.3 * 1023
    # The triangle is the transform of sinc squared, here of the part that the band holds.
    f = np.linspace(-2 / 1.023, 2 / 1.023, 1001)
    triangle = np.square(np.cos(2 * np.pi * np.outer(lead_chips, f)) @ np.sinc(f) ** 2)
    shape = power[0, peak - 4 : peak + 5]
    assert shape / shape.max() == pytest.approx(triangle / triangle.max(), abs=0.05)


def test_the_surface_of_an_acquisition_peaks_where_it_was_found():
    (found,) = arrays.acquire(one_satellite(0.03), "gps-l1ca", RATE, prns=[7, 8])
    surface = found.surface()
    row, column = np.unravel_index(surface.power.argmax(), surface.power.shape)
    assert surface.dopplers_hz[row] == found.doppler_hz == pytest.approx(1250, abs=20)
    assert surface.delays_s[column] == pytest.approx(found.code_delay_s, abs=0.25e-6)
    # 48 dB-Hz for 1 ms is 18 dB.
    assert surface.power.max() == pytest.approx(63, rel=0.25)


def test_track_pulls_in_from_a_given_acquisition_to_the_true_delay_and_doppler():
    samples = one_satellite(3)
    (found,) = arrays.acquire(samples, "gps-l1ca", RATE, prns=[7])
    off = dataclasses.replace(found, doppler_hz=found.doppler_hz + 30)
    (track,) = arrays.track(samples, "gps-l1ca", RATE, acquisitions=[off], spacing_chips=0.5)
    assert track.doppler_hz[0] == pytest.approx(1280, abs=10)
    assert track.doppler_hz[-20:].mean() == pytest.approx(1250, abs=1)
    sent_s = (track.t - 0.3e-3) * (1 + 1250 / 1575.42e6)
    error_m = (track.code_delay_m - 299792458 * (track.t - sent_s) + 1e3) % 299792.458 - 1e3
    assert abs(error_m[-20:]).max() < 3
    assert np.mean(abs(track.early[-50:] / track.prompt[-50:])) == pytest.approx(0.79, abs=0.04)
    assert len(track.periods) == pytest.approx(3000, abs=2)


def test_a_narrow_spacing_shrinks_an_echos_error_as_the_textbook_says():
    # An echo in phase, of half the amplitude, pulls early minus late by a quarter of the spacing.
    rate, echo = 20e6, 0.5 * textbook_ca(7, 20e6, 30e6, delay_s=0.3e-3 + 0.6 / 1.023e6)
    samples = 0.05 * (textbook_ca(7, rate, 30e6, delay_s=0.3e-3) + echo) + noise(30e6)
    found = arrays.acquire(samples, "gps-l1ca", rate, prns=[7])
    for spacing in (0.2, 0.6):
        (track,) = arrays.track(
            samples, "gps-l1ca", rate, acquisitions=found, spacing_chips=spacing
        )
        error_chips = (track.code_delay_m[-1] / 299792458 - 0.3e-3) % 1e-3 * 1.023e6
        assert error_chips == pytest.approx(spacing / 4, abs=0.015)


@pytest.mark.parametrize(
    "kind",
    [
        lambda each: each.astype(complex).tolist(),
        lambda each: np.stack((each, each), axis=1)[:, 0],
        lambda each: np.round(20 * each.view(np.float32)).astype(np.int8).reshape(-1, 2),
        lambda each: np.round(900 * each.view(np.float32)).astype(np.int16).reshape(-1, 2),
    ],
)
def test_any_kind_of_array_is_taken(kind):
    samples = kind(one_satellite(0.1))
    assert [each.prn for each in arrays.acquire(samples, "gps-l1ca", RATE, prns=[7])] == [7]
    assert [each.prn for each in arrays.track(samples, "gps-l1ca", RATE, prns=[7])] == [7]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: arrays.acquire(noise(4000)), "too short.*4000 samples.*a search needs 8000"),
        (lambda: arrays.acquire(noise(0)), "too short"),
        (lambda: arrays.acquire(noise(4e4), "gps-l1c"), r"too short.*\(0.02 s\)"),
        (lambda: arrays.acquire(noise(4e4), sums=5, coherent_s=0.005), "too short"),
        (lambda: arrays.receive(noise(4e4)), "too short.*the first search needs 80001"),
        (lambda: arrays.search_surface(noise(4e4), "gps-l1ca", RATE, 1, sums=20), "too short"),
        (lambda: arrays.search_surface(noise(4e4), "gps-l1ca", RATE, 0), "PRN"),
        (lambda: arrays.acquire(np.zeros(80000, np.int8)), "I and Q in turn"),
        (lambda: arrays.acquire(np.zeros((2, 80000))), r"shape \(2, 80000\)"),
        (lambda: arrays.acquire(noise(4e5), "gps-l1p", 10e6), "cannot be searched|hand"),
        (lambda: arrays.acquire(noise(4e4), 4e6, "gps-l1ca"), "signals and then the sample rate"),
        (lambda: arrays.simulate(), "duration_s"),
        (lambda: arrays.read(__file__), "sample_format"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_numpys_numbers_and_a_lone_prn_are_taken_as_arguments():
    place = np.array([48.1, 11.6, 500])
    samples = arrays.simulate(duration_s=0.1, seed=np.int64(3), prns=7, position=place)
    assert np.array_equal(
        samples, arrays.simulate(duration_s=0.1, seed=3, prns=[7], position=[*place])
    )
    assert [each.prn for each in arrays.track(samples, prns=np.array([7]), position=place)] == [7]


@pytest.mark.parametrize("rate", [2e6, 2.6e6, 4.092e6, 16.368e6])
def test_the_shortest_input_that_is_taken_gives_a_whole_surface(rate):
    samples = textbook_ca(7, rate, np.ceil(2e-3 * rate), delay_s=0.9e-3)
    surface = arrays.search_surface(samples, "gps-l1ca", rate, 7, [0])
    assert surface.delays_s[surface.power.argmax()] == pytest.approx(0.9e-3, abs=0.5e-6)


def test_a_misspelt_setting_is_refused():
    with pytest.raises(TypeError, match=r"no argument 'spacing'.*spacing_chips"):
        arrays.track(noise(4e5), spacing=0.1)
