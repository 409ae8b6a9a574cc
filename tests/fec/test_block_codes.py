# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, digital, gr

from gnss_icd.fec.bits import to_bits, to_int, to_soft
from gnss_icd.fec.crc import append_crc, crc_holds
from gnss_icd.messages.catalog import find_coding, find_ldpc_code
from support import awgn, random_bits, shared_table

LDPC_CODES = [
    pytest.param(
        find_ldpc_code(message, part),
        f"{signal}-ldpc-{part}",
        id=f"{message}-{part}",
    )
    for message, signal in (("cnav2", "gps-l1c"), ("navic-l1", "navic-l1"))
    for part in ("subframe2", "subframe3")
]


class ToiCode:
    def __init__(self, message):
        self.stage = find_coding(message, "bch")

    def encode(self, toi):
        return self.stage.encode(np.append(to_bits(toi, 9), np.zeros(874, np.uint8)))[:52]

    def decode(self, symbols):
        return self.stage.decoder()({"payload": symbols})["toi"]


def test_the_crc_equals_gnu_radios():
    theirs = digital.crc(24, 0x864CFB, 0, 0, False, False)
    for count in (8, 256, 576):
        bits = random_bits(count, count)
        assert to_int(append_crc(bits)[count:]) == theirs.compute(np.packbits(bits).tolist())


def test_the_crc_catches_every_burst_of_up_to_24_bits():
    message, generator = append_crc(random_bits(276)), np.random.default_rng(1)
    assert crc_holds(message)
    for shift in range(277):
        assert not crc_holds(message ^ to_bits(int(generator.integers(1, 1 << 24)) << shift, 300))


@pytest.mark.parametrize(
    ("message", "column"), [("cnav2", "gps_l1c_hex"), ("navic-l1", "navic_l1_hex")]
)
def test_every_toi_has_its_published_codeword_and_survives_seven_errors(message, column):
    code, generator = ToiCode(message), np.random.default_rng(2)
    rows = shared_table("icd/tables/toi-codewords.csv")
    assert len(rows) == 512
    for row in rows:
        codeword = code.encode(int(row["toi"]))
        assert to_int(codeword) == int(row[column], 16)
        codeword[generator.choice(52, 7, replace=False)] ^= 1
        assert code.decode(to_soft(codeword)) == int(row["toi"])


@pytest.mark.parametrize("message", ["cnav2", "navic-l1"])
def test_a_toi_is_read_from_weak_soft_symbols_and_never_from_noise(message):
    code = ToiCode(message)
    # The subframes need -1 dB.
    for esn0_db, outcomes in ((-1, {321}), (-6, {321, None})):
        assert {code.decode(awgn(code.encode(321), esn0_db, n)) for n in range(300)} == outcomes
    noise = np.random.default_rng(3).standard_normal((300, 52), np.float32)
    assert {code.decode(each) for each in [*noise, np.zeros(52, np.float32)]} == {None}


@pytest.mark.parametrize(("code", "table"), LDPC_CODES)
def test_an_ldpc_codeword_passes_the_published_checks(code, table):
    bits = random_bits(code.data_bits)
    codeword = code.encode(bits)
    np.testing.assert_array_equal(codeword[: len(bits)], bits)
    rows = shared_table(f"icd/tables/{table}.csv")
    assert len(rows) == code.data_bits
    assert not any(codeword[[*map(int, row["columns"].split())]].sum() % 2 for row in rows)


@pytest.mark.parametrize(("code", "table"), LDPC_CODES)
def test_ldpc_corrects_noise_at_any_scale_flips_and_erasures(code, table):
    for seed in range(20):
        bits = random_bits(code.data_bits, seed)
        codeword, chance = code.encode(bits), np.random.default_rng(seed).random(code.length)
        for received in (
            awgn(codeword, 0, seed) * np.float32(10.0 ** (3 * seed - 30)),
            to_soft(codeword ^ (chance < 0.04)),
            to_soft(codeword) * (chance > 0.3),
        ):
            np.testing.assert_array_equal(code.decode(received), bits)


@pytest.mark.parametrize(("code", "table"), LDPC_CODES)
def test_ldpc_finds_nothing_in_noise_or_silence(code, table):
    assert code.decode(awgn(random_bits(code.length), 0)) is None
    assert code.decode(np.float32(np.arange(code.length) < 10)) is None
    assert code.decode(np.zeros(code.length, np.float32)) is None


def test_the_interleaver_equals_gnu_radios():
    frame = np.arange(1800, dtype=np.float32)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    theirs = blocks.matrix_interleaver(4, 38, 46)
    flowgraph.connect(blocks.vector_source_f(frame[52:]), theirs, sink)
    flowgraph.run()
    ours = find_coding("cnav2", "interleaver")
    assert ours.encode(frame).tolist() == [*range(52), *sink.data()]
    np.testing.assert_array_equal(ours.decoder()({"payload": ours.encode(frame)})["payload"], frame)
