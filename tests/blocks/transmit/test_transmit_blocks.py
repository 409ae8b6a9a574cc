# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import parse_message
from support import ca_signs


def first_items(source, count, sink, flowgraph=None):
    flowgraph = flowgraph or gr.top_block()
    flowgraph.connect(
        source, blocks.head(source.output_signature().sizeof_stream_item(0), count), sink
    )
    gnss_icd.run(flowgraph)
    return np.array(sink.data())


def modulated(rate, count, symbols, band_limited):
    flowgraph = gr.top_block()
    modulator = gnss_icd.bpsk_modulator("gps-l1ca", rate, band_limited)
    flowgraph.connect(gnss_icd.code_source("gps-l1ca", 1), (modulator, 0))
    flowgraph.connect(blocks.vector_source_b(symbols), (modulator, 1))
    return first_items(modulator, count, blocks.vector_sink_c(), flowgraph)


def test_the_code_source_repeats_from_any_chip():
    chips = first_items(
        gnss_icd.code_source("gps-l1ca", 1, first_chip=1020), 600000, blocks.vector_sink_b()
    )
    assert chips[3:13].tolist() == [1, 1, 0, 0, 1, 0, 0, 0, 0, 0]  # octal 1440
    np.testing.assert_array_equal(chips[1023:], chips[:-1023])


def test_the_lnav_source_begins_at_the_bit_of_its_start_time():
    bits = first_items(gnss_icd.lnav_source(5, "2026-01-04T00:00:05"), 2000, blocks.vector_sink_b())
    subframes = [
        parse_message("lnav", each) for each in bits[50:1850].astype(np.uint8).reshape(6, 300)
    ]
    assert [(each["subframe"], each["tow"]) for each in subframes] == [
        (2, 12), (3, 18), (4, 24), (5, 30), (1, 36), (2, 42)
    ]  # fmt: skip


@pytest.mark.parametrize("rate", [2_046_000, 2_600_001])
def test_rectangular_chips_are_the_product_of_code_and_symbol_to_the_last_sample(rate):
    symbols = [0, 1, 1, 0, 1] * 8
    samples = modulated(rate, 10**7, symbols, band_limited=False)
    chips = np.arange(-(-rate * 8 // 10)) * 1_023_000 // rate
    expected = ca_signs(1)[chips % 1023] * (1 - 2 * np.array(symbols))[chips // 20460]
    np.testing.assert_array_equal(samples, expected)


def test_band_limited_chips_are_the_low_frequencies_of_rectangular_ones():
    samples = modulated(4e6, 1_200_000, [0] * 20, band_limited=True).reshape(-1, 4000)
    np.testing.assert_allclose(samples[1:], np.tile(samples[1], (299, 1)), atol=1e-4)
    lines = np.arange(1600)
    pulse = np.sinc(lines / 1023) * np.exp(-1j * np.pi * lines / 1023)
    expected = np.fft.fft(ca_signs(1))[lines % 1023] / 1023 * pulse
    np.testing.assert_allclose(np.fft.fft(samples[1])[:1600] / 4000, expected, atol=2e-4)


def test_packed_bytes_are_refused():
    with pytest.raises(gnss_icd.InputError, match="unpack"):
        modulated(4e6, 1000, [0x8B], band_limited=True)
