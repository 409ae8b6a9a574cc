# SPDX-License-Identifier: GPL-3.0-or-later
import struct

import numpy as np
import pytest

from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.formats.samples.sample_reader import SampleReader

COMPLEX = [0.5 - 0.25j, -1 + 0.75j]
CASES = {
    "cf32": (struct.pack("<4f", 0.5, -0.25, -1, 0.75), COMPLEX),
    "ci16": (bytes.fromhex("0040 00e0 0080 0060"), COMPLEX),
    "ci8": (bytes.fromhex("40e0 8060"), COMPLEX),
    "cu8": (bytes([255, 0, 128, 127]), np.array([127.5 - 127.5j, 0.5 - 0.5j]) / 128),
    "rf32": (struct.pack("<2f", 0.5, -1), [0.5, -1]),
    "ri16": (bytes.fromhex("0040 0080"), [0.5, -1]),
    "ri8": (bytes.fromhex("40 80"), [0.5, -1]),
    "ci1": (bytes([0b10_01_11_00]), [1 - 1j, -1 + 1j, 1 + 1j, -1 - 1j]),
    "ri1": (bytes([0b1001_1100]), [1, -1, -1, 1, 1, 1, -1, -1]),
    "ci2": (bytes([0b10_01_11_00]), np.array([-1 + 3j, -3 + 1j]) / 8),
    "ri2": (bytes([0b10_01_11_00]), np.array([-1, 3, -3, 1]) / 8),
    "ci4": (bytes([0x92]), [(-3 + 5j) / 32]),
    "ri4": (bytes([0x92]), np.array([-3, 5]) / 32),
}


def read(tmp_path, name, data, conjugate=False):
    (tmp_path / "file").write_bytes(data)
    reader = SampleReader(Recording(tmp_path / "file", FORMATS[name], conjugate=conjugate))
    reader.require(1, "the test")
    samples = np.empty(16, np.complex64)
    return samples[: reader.read_into(samples)].tolist()


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_has_the_documented_bytes(tmp_path, name):
    data, samples = CASES[name]
    assert read(tmp_path, name, data) == list(samples)
    assert read(tmp_path, name, data, conjugate=True) == list(np.conj(samples))
    assert FORMATS[name].encode(np.array(samples, np.complex64)) == data


def test_a_sample_beyond_full_scale_saturates():
    samples = np.array([5 - 5j, complex(np.nan, np.inf)], np.complex64)
    assert FORMATS["ci8"].encode(samples) == bytes.fromhex("7f80 007f")


def test_a_last_partial_sample_is_left_out_with_a_warning(tmp_path, caplog):
    assert read(tmp_path, "ci16", CASES["ci16"][0] + b"\1\2\3") == COMPLEX
    assert "part of a sample" in caplog.text
