import numpy as np
import pytest
from gnuradio import blocks, fec, gr

from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.convolutional import StreamDecoder, encode
from support import awgn, random_bits

BITS = random_bits(4000)


def decode(symbols, pieces=1):
    decoder = StreamDecoder()
    return np.concatenate([*map(decoder.push, np.array_split(symbols, pieces))])


def test_the_encoder_equals_gnu_radios():
    # GNU Radio writes 171 and 133 octal mirrored.
    code = fec.cc_encoder_make(len(BITS), 7, 2, [0o117, 0o155], 0, fec.CC_STREAMING, False)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(blocks.vector_source_b(BITS), fec.encoder(code, 1, 1), sink)
    flowgraph.run()
    assert np.append(encode(BITS[:99]), encode(BITS[99:], BITS[:99])).tolist() == sink.data()


@pytest.mark.parametrize("stray", [0, 1])
@pytest.mark.parametrize("pieces", [1, 9000])
def test_the_decoder_finds_the_pairing_in_noise_however_the_input_is_cut(stray, pieces):
    symbols = np.append(np.ones(stray, np.float32), awgn(encode(BITS), 1.5))
    decoded = decode(symbols, pieces)
    np.testing.assert_array_equal(decoded, BITS[:-63])


def test_the_decoder_recovers_from_a_slip_and_from_what_is_not_a_number():
    symbols = to_soft(encode(BITS))
    symbols[[100, 500]] = np.nan, np.inf
    decoded = decode(np.delete(symbols, 4000))
    np.testing.assert_array_equal(decoded[:1800], BITS[:1800])
    np.testing.assert_array_equal(decoded[-1600:], BITS[-1663:-63])
