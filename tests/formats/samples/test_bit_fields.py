# SPDX-License-Identifier: GPL-3.0-or-later
"""Packed samples, and the doctor's search for their bit order and coding."""

import numpy as np
import pytest

from gnss_icd import InputError, arrays
from gnss_icd.diagnostics.examination import Examiner
from gnss_icd.diagnostics.mistakes import check_signedness
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import RECORDINGS, command, json_records, of_type, shared

REAL = "L1_20211125_004000_12MHz_I.bin"
COMPLEX = "L1_20211202_084700_4MHz_IQ.bin"
# Each level's code, from the MAX2769 data sheet's table of output data formats.
CODES = {
    "sign-magnitude": {3: 0b01, 1: 0b00, -1: 0b10, -3: 0b11},
    "twos-complement": {3: 0b01, 1: 0b00, -1: 0b11, -3: 0b10},
    "offset-binary": {3: 0b11, 1: 0b10, -1: 0b01, -3: 0b00},
    "magnitude-sign": {3: 0b10, 1: 0b00, -1: 0b01, -3: 0b11},
}


def packed(name, order, coding):
    """These recordings are a MAX2771's two bits, a value to a byte."""
    levels = np.fromfile(shared(f"data/sky/{name}"), np.int8)[:1_200_000]
    codes = np.array([CODES[coding].get(n, 0) for n in range(-3, 4)])[levels + 3].reshape(-1, 4)
    return (codes @ ([64, 16, 4, 1] if order == "msb" else [1, 4, 16, 64])).astype("u1").tobytes()


@pytest.mark.parametrize(
    ("name", "byte", "levels"),
    [
        ("ri1", 0b10110000, [1, -1, 1, 1, -1, -1, -1, -1]),
        ("ri1:lsb", 0b10110000, [-1, -1, -1, -1, 1, 1, -1, 1]),
        ("ci1", 0b10110000, [1 - 1j, 1 + 1j, -1 - 1j, -1 - 1j]),
        ("ri2", 0b00011011, [1, 3, -1, -3]),
        ("ci2:lsb", 0b00011011, [-3 - 1j, 3 + 1j]),
        ("ci2:twos-complement", 0b00011011, [1 + 3j, -3 - 1j]),
        ("ri2:offset-binary:lsb", 0b00011011, [3, 1, -1, -3]),
        ("ci4", 0x7A, [15 - 5j]),
        ("ri4:twos-complement", 0x7A, [15, -11]),
        ("ri4:offset-binary", 0x7A, [-1, 5]),
        ("ri4:magnitude-sign", 0x7A, [-7, 11]),
    ],
)
def test_a_byte_gives_these_levels_and_they_give_the_byte(name, byte, levels):
    own = find_format(name)
    own.decode(bytes([byte]), samples := np.empty(len(levels), np.complex64))
    assert (samples * {1: 1, 2: 8, 4: 32}[own.bits]).tolist() == levels
    assert own.encode(samples) == bytes([byte])


@pytest.mark.parametrize(
    ("name", "order", "coding"),
    [(REAL, "lsb", "offset-binary"), (COMPLEX, "msb", "twos-complement")],
)
def test_a_real_recording_that_is_packed_gives_the_same_satellites(tmp_path, name, order, coding):
    (tmp_path / "a").write_bytes(packed(name, order, coding))
    flags = ["--signals", "gps-l1ca", *RECORDINGS[name].split()]
    plain = of_type(json_records("acquire", shared(f"data/sky/{name}"), *flags), "acquisition")
    flags = [e.replace("i8", "i2") for e in flags] + ["--bit-order", order, "--coding", coding]
    found = of_type(json_records("acquire", tmp_path / "a", *flags), "acquisition")
    assert len(plain) >= 7
    assert found == [pytest.approx(each, rel=1e-3, abs=1e-9) for each in plain]


@pytest.mark.parametrize("coding", CODES)
@pytest.mark.parametrize("order", ["msb", "lsb"])
@pytest.mark.parametrize("name", [REAL, COMPLEX])
def test_the_doctor_finds_the_bit_order_and_the_coding(name, order, coding):
    is_real, data = name == REAL, packed(name, order, coding)
    band = Band(12e6, 1572.42e6, True) if is_real else Band(4e6, GPS_L1CA.carrier_hz)
    prns = [2, 5, 13, 15, 18] if is_real else [16, 26, 29, 31, 32]

    def advice(format_name):
        recording = Recording(
            "a", find_format(format_name), band.sample_rate, band.center_hz, not is_real
        )
        findings = Examiner(recording, band, [GPS_L1CA], prns).examine(data, clock=None).findings
        by_levels = check_signedness(data, recording)
        return [
            e["advice"] for e in findings if e["kind"] == "wrong_format"
        ], by_levels and by_levels["advice"]

    usual = "ri2" if is_real else "ci2"
    assert advice(f"{usual}:{order}:{coding}") == ([], None)
    if (order, coding) != ("msb", "sign-magnitude"):
        by_levels = None if coding == "sign-magnitude" else f"Give --coding {coding}."
        assert advice(usual) == (
            [f"Give --format {usual} --bit-order {order} --coding {coding}."],
            by_levels,
        )


def test_the_doctor_finds_packed_samples_that_are_taken_for_bytes(tmp_path):
    (tmp_path / "a").write_bytes(packed(COMPLEX, "lsb", "twos-complement"))
    flags = ["--signals", "gps-l1ca", "--prns", "26,31", *RECORDINGS[COMPLEX].split()]
    (finding,) = of_type(json_records("doctor", tmp_path / "a", *flags), "finding")
    assert finding["advice"] == "Give --format ci2 --bit-order lsb --coding twos-complement."
    flags[flags.index("ci8")] = "ci2"
    printed = command("doctor", tmp_path / "a", *flags, "--bit-order", "lsb").stdout.decode()
    assert "2 satellites" in printed
    assert finding["advice"] in printed


@pytest.mark.parametrize(
    ("name", "loss_db"), [("ri1", 1.96), ("ci2", 0.55), ("ri2:lsb", 0.55), ("ci4", 0.05)]
)
def test_the_simulator_loses_to_quantization_what_the_textbook_says(tmp_path, name, loss_db):
    def cn0_dbhz(own):
        band = ["--signals", "gps-l1ca", "--rate", 8e6, "--center", 1573.4e6, "--prns", 7]
        command(
            "simulate", "-o", tmp_path / "a", "--format", own, *band, "--duration", 0.5, check=True
        )
        samples = arrays.read(tmp_path / "a", own, 8e6).samples
        (found,) = arrays.acquire(
            samples, "gps-l1ca", 8e6, center_hz=1573.4e6, prns=[7], duration_s=0.5
        )
        return found.cn0_dbhz

    assert cn0_dbhz(f"{name[0]}f32") - cn0_dbhz(name) == pytest.approx(loss_db, abs=0.15)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ci8:lsb", "only samples of 1, 2 or 4"), ("ci2:gray", "neither a bit order")],
)
def test_a_bad_packing_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        find_format(name)
