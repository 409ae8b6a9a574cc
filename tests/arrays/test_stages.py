# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import arrays
from gnss_icd.messages.description import MESSAGES
from gnss_icd.signals.description import SIGNALS
from support import logged_frames, random_bits, textbook_ca

OF_EACH_MESSAGE = {each.message: each for each in reversed([*SIGNALS.values()])}


@pytest.mark.parametrize("name", OF_EACH_MESSAGE)
def test_every_message_is_clean_when_strong_and_lost_when_weak(name):
    signal = OF_EACH_MESSAGE[name]
    unit_dbhz = -10 * np.log10(signal.data.power * float(signal.symbol_s))
    rates = arrays.error_rates(signal, [unit_dbhz - 8, unit_dbhz + 12], 12)
    assert (rates.frame_error_rate.tolist(), rates.bit_error_rate[1]) == ([1, 0], 0)
    # Q(sqrt(2 * 10^-0.8))
    assert rates.theory_symbol_error_rate[0] == pytest.approx(0.2867, abs=1e-4)
    assert rates.symbol_error_rate[0] == pytest.approx(0.2867, abs=0.03)


def test_the_rates_lie_beside_their_theory():
    lnav = arrays.error_rates("gps-l1ca", 24, 500)
    assert lnav.bit_error_rate == pytest.approx(lnav.theory_bit_error_rate, rel=0.3)
    assert lnav.frame_error_rate == pytest.approx(lnav.least_frame_error_rate, rel=0.3)
    l5 = arrays.error_rates("gps-l5", 23, 2000)
    assert l5.ebn0_db == pytest.approx(3, abs=0.01)
    assert 0.3 < l5.bit_error_rate / l5.theory_bit_error_rate < 1.2
    l1c = arrays.error_rates("gps-l1c", [23.5, 24.2, 26], 60)
    assert np.all(l1c.frame_error_rate >= l1c.least_frame_error_rate - 0.01)
    assert l1c.least_frame_error_rate[0] > 0.01 > l1c.frame_error_rate[2]


def test_real_frames_decode_stage_by_stage_and_encode_again():
    frames = np.array(
        [
            e[3]
            for e, _ in zip(logged_frames("qzss-cnav2-2024-305.txt", 1800), range(3), strict=False)
        ]
    )
    whole = arrays.decode(frames, "cnav2")
    assert whole.valid.all()
    assert np.array_equal(arrays.encode(whole.values, "cnav2"), frames)
    toi = arrays.decode(arrays.decode(frames, "cnav2", "interleaver").values, "cnav2", "bch")
    assert toi.toi == whole.toi != [None] * 3
    assert np.array_equal(arrays.decode(toi.values, "cnav2", "ldpc").values, whole.values[:, 9:])
    bits = whole.values[0]
    for stage in MESSAGES["cnav2"].codings:
        bits = arrays.encode(bits, "cnav2", stage.name)
    assert np.array_equal(bits, frames[0])


def test_the_codes_of_any_length():
    checked = arrays.encode(np.unpackbits(np.frombuffer(b"123456789", np.uint8)), "crc24q")
    assert np.packbits(checked[-24:]).tobytes().hex() == "cde703"
    assert arrays.decode([checked, 1 - checked], "crc24q").valid.tolist() == [True, False]
    symbols = arrays.encode(bits := random_bits(99), "convolutional")
    symbols[50] ^= 1
    assert np.array_equal(arrays.decode(symbols, "convolutional").values, [bits])


def test_the_modulator_gives_the_textbooks_signal():
    samples = arrays.modulate(bits := random_bits(30), "gps-l1ca", 7, 2.5e6, band_limited=False)
    assert np.mean(np.abs(samples + 1j * textbook_ca(7, 2.5e6, 1.5e6, bits=bits)) > 1e-6) < 1e-3


def test_the_modulator_gives_its_blocks_samples():
    samples = arrays.modulate(bits := random_bits(40), "gps-l5", 3, 5e6)
    sources = [
        gnss_icd.code_source("gps-l5", 3, each)
        for each in ("data", "data-overlay", "pilot", "overlay")
    ]
    sources.insert(1, blocks.vector_source_b(bits.tolist(), True))
    flowgraph, modulator, sink = gr.top_block(), gnss_icd.l5_modulator(5e6), blocks.vector_sink_c()
    for port, source in enumerate(sources):
        flowgraph.connect(source, (modulator, port))
    flowgraph.connect(modulator, blocks.head(8, 100_000), sink)
    gnss_icd.run(flowgraph)
    assert (len(samples), np.abs(samples[:100_000] - sink.data()).max() < 1e-4) == (2_000_000, True)


@pytest.mark.parametrize("name", SIGNALS)
def test_every_signal_is_modulated_at_unit_power(name):
    prn, rate = SIGNALS[name].default_prns[0], 24.7e6
    samples = arrays.modulate([0], name, prn, rate, band_limited=False)
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(1, abs=0.03)


def test_a_frame_of_the_wrong_length_is_refused():
    with pytest.raises(gnss_icd.InputError, match="883 values are needed, not 10"):
        arrays.encode(random_bits(10), "cnav2")
    with pytest.raises(gnss_icd.InputError, match="600 values are needed, not 10"):
        arrays.decode(random_bits(10), "cnav")
