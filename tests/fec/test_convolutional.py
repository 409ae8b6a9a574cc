# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, fec, gr

from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.convolutional import DELAY_BITS, PairedViterbi, encode
from support import awgn, random_bits

BITS = random_bits(4000)


def decode(symbols, pairing, pieces=1):
    decoder = PairedViterbi(DELAY_BITS)
    decided = [decoder.push(each)[pairing] for each in np.array_split(symbols, pieces)]
    return np.concatenate([*decided, decoder.pending()[pairing]])


def test_the_encoder_equals_gnu_radios():
    # GNU Radio writes 171 and 133 octal mirrored.
    code = fec.cc_encoder_make(len(BITS), 7, 2, [0o117, 0o155], 0, fec.CC_STREAMING, False)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(blocks.vector_source_b(BITS), fec.encoder(code, 1, 1), sink)
    flowgraph.run()
    assert np.append(encode(BITS[:99]), encode(BITS[99:], BITS[:99])).tolist() == sink.data()


@pytest.mark.parametrize("stray", [0, 1])
@pytest.mark.parametrize("pieces", [1, 9000])
def test_one_pairing_gives_every_bit_in_noise_however_the_input_is_cut(stray, pieces):
    symbols = np.append(np.ones(stray, np.float32), awgn(encode(BITS), 1.5))
    np.testing.assert_array_equal(decode(symbols, stray, pieces), BITS)


def test_the_decoder_recovers_from_a_slip_and_from_what_is_not_a_number():
    symbols = to_soft(encode(BITS))
    symbols[[100, 500]] = np.nan, np.inf
    slipped = np.delete(symbols, 4000)
    np.testing.assert_array_equal(decode(slipped, 0)[:1800], BITS[:1800])
    np.testing.assert_array_equal(decode(slipped, 1)[-1600:], BITS[-1600:])
