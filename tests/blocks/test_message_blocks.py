# SPDX-License-Identifier: GPL-3.0-or-later
import inspect
import itertools

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.blocks.runtime.pmts import to_message
from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.convolutional import encode
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.time.gps_time import parse_time
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from support import awgn, convolutional_frames, logged_frames, of_type, random_bits


def through(values, *chain, count=None):
    """The bytes that a row of stream blocks makes of an array, or of a source's first items."""
    if count:
        source = [values, blocks.head(1, count)]
    else:
        source = [
            (blocks.vector_source_f if values.dtype == "f" else blocks.vector_source_b)(values)
        ]
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(*source, *chain, sink)
    gnss_icd.run(flowgraph)
    return np.array(sink.data(), np.uint8)


def relay(messages, *chain):
    """What a row of message blocks makes of records, or of PMTs."""

    def ports(block, side):
        return [name for name in pmt.to_python(side(block)) if name != "system"]

    records, flowgraph = [], gr.top_block()
    chain = [*chain, gnss_icd.record_callback(records.append)]
    for left, right in itertools.pairwise(chain):
        flowgraph.msg_connect(
            left, *ports(left, lambda b: b.message_ports_out()),
            right, *ports(right, lambda b: b.message_ports_in()),
        )  # fmt: skip
    port = pmt.intern(*ports(chain[0], lambda b: b.message_ports_in()))
    for each in messages:
        chain[0].post(port, to_message(each) if isinstance(each, dict) else each)
    chain[0].post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    gnss_icd.run(flowgraph)
    return records


def real_pdus(name, width, count):
    frames = list(logged_frames(name, width))[:count]
    return [
        {"t": n, "prn": prn, "week": week, "payload": bits}
        for n, (week, _, prn, bits) in enumerate(frames)
    ]


def joined(pdus):
    return np.concatenate([each["payload"] for each in pdus])


@pytest.mark.parametrize(("message", "code"), [("lnav", "lnav_parity"), ("cnav", "crc24q")])
def test_real_messages_go_through_every_stage_and_back(message, code):
    def block(name, *arguments):
        return getattr(gnss_icd, name)(*arguments)

    pdus = real_pdus(f"gps-{message}-2025-046.txt", 300, 80)
    damaged = pdus[0] | {"t": 99, "payload": pdus[0]["payload"] ^ np.uint8(np.arange(300) == 99)}
    records = relay([*pdus, damaged], block(f"{code}_decoder"), block(f"{message}_parser"))
    general = gnss_icd.message_parser(message)
    assert records == relay([*pdus, damaged], block(f"{code}_decoder"), general)
    assert {each["week"] for each in of_type(records, "ephemeris")} == {2353}
    *messages, last = of_type(records, "message")
    assert not last["valid"]
    bare = relay(messages, block(f"{message}_builder", False))
    np.testing.assert_array_equal(through(joined(bare), block(f"{code}_encoder")), joined(pdus))
    np.testing.assert_array_equal(
        joined(relay(messages, block(f"{message}_builder"))), joined(pdus)
    )


def encoders(message):
    return gnss_icd.bch_encoder(message), gnss_icd.ldpc_encoder(message), gnss_icd.interleaver()


def decoders(message):
    return gnss_icd.deinterleaver(), gnss_icd.bch_decoder(message), gnss_icd.ldpc_decoder(message)


LONG_FRAME = "deinterleaver", "bch_decoder", "ldpc_decoder"
PAGE = "deinterleaver", "page_decoder"
# As docs/blocks.md lists them.
DECODERS = {
    "lnav": ["lnav_parity_decoder"],
    "cnav": ["crc24q_decoder"],
    "glonass": ["meander_decoder", "hamming_decoder"],
    **dict.fromkeys(("bcnav2", "bcnav3"), ("ldpc_decoder",)),
    **dict.fromkeys(("d1", "d2"), ("deinterleaver", "bch_decoder")),
    "sbas": [],
    **dict.fromkeys(("cnav2", "navic-l1", "bcnav1"), LONG_FRAME),
    **dict.fromkeys(("inav", "fnav", "has", "navic-l5"), PAGE),
}


@pytest.mark.parametrize("message", MESSAGES)
def test_the_general_parser_takes_the_last_decoders_output(message):
    described = MESSAGES[message]
    forms = (form for each in SIGNALS.values() for form in (each, each.other_form) if form)
    signal = next(each for each in forms if each.message == message)
    constellation = load_constellation(None, signal.system)
    prn = next(each for each in signal.default_prns if each in constellation.prns)
    broadcast = described.broadcast(constellation, prn, signal)
    number = int(parse_time("2026-01-01T02:00:00") / signal.symbol_s) // described.symbols
    sent = broadcast.frame(number)
    if not described.is_convolutional:
        first = broadcast.first_symbol_near(number * described.symbols) + number * described.symbols
        sent = described.encoded(broadcast)(first, described.symbols)
    classes = [getattr(gnss_icd, name) for name in DECODERS[message]]
    chain = [e(message) if inspect.signature(e).parameters else e() for e in classes]
    pdu = {"t": 0, "prn": prn, "payload": sent if described.preamble else awgn(sent, 9)}
    (record,) = of_type(relay([pdu], *chain, gnss_icd.message_parser(message)), "message")
    assert record["valid"]
    rebuilt = gnss_icd.build_message(message, record["fields"])
    assert np.array_equal(
        rebuilt, broadcast.frame(number) if len(rebuilt) == broadcast.length else sent
    )


def test_real_cnav2_in_noise_goes_through_every_stage_and_back():
    pdus = real_pdus("qzss-cnav2-2024-305.txt", 1800, 24)
    noisy = [each | {"payload": awgn(each["payload"], 1, each["t"])} for each in pdus]
    messages = of_type(relay(noisy, *decoders("cnav2"), gnss_icd.cnav2_parser()), "message")
    built = relay(messages, gnss_icd.cnav2_builder())
    np.testing.assert_array_equal(through(joined(built), *encoders("cnav2")), joined(pdus))


def test_real_cnav2_that_is_too_weak_frame_by_frame_gives_its_ephemeris():
    own = [each for each in real_pdus("qzss-cnav2-2024-305.txt", 1800, 40) if each["prn"] == 195][
        1:
    ]
    alone = [each | {"payload": awgn(each["payload"], -4, each["t"])} for each in own]
    tracked = [each | {"track": 0, "period": 1800 * n} for n, each in enumerate(alone)]
    for pdus, count in ((alone, 0), (tracked, 1)):
        records = relay(pdus, *decoders("cnav2"), gnss_icd.cnav2_parser())
        assert len(of_type(records, "ephemeris")) == count


@pytest.mark.parametrize(("message", "name"), [("cnav2", "cnav2"), ("navic-l1", "navic")])
def test_a_source_reaches_a_rinex_file_through_the_coders(tmp_path, message, name):
    source = getattr(gnss_icd, f"{name}_source")(3, "2026-03-01T00:00:05")
    frames = through(source, *encoders(message), count=3 * 883).reshape(3, 1800)
    pdus = [{"t": n, "prn": 3, "payload": frame} for n, frame in enumerate(frames)]
    records = relay(pdus, *decoders(message), getattr(gnss_icd, f"{name}_parser")())
    assert [each["tow"] for each in of_type(records, "message")] == [18, 36, 54]

    flowgraph, sink = gr.top_block(), gnss_icd.rinex_nav_sink(tmp_path / "out")
    flowgraph.msg_connect(getattr(gnss_icd, f"{name}_parser")(), "messages", sink, "messages")
    for record in records:
        sink.post(pmt.intern("messages"), to_message(record))
    flowgraph.start()
    flowgraph.stop()
    flowgraph.wait()
    (written,) = read_navigation(tmp_path / "out").data_sets
    (printed,) = of_type(records, "ephemeris")
    assert written.ephemeris.message == message
    assert written.ephemeris.m0 == pytest.approx(printed["m0"], rel=1e-12)


@pytest.mark.parametrize(("part", "count"), [("subframe2", 600), ("subframe3", 274)])
def test_one_subframe_goes_through_the_ldpc_blocks(part, count):
    symbols = through(random_bits(count), gnss_icd.ldpc_encoder("navic-l1", part))
    pdus = [{"t": 0, "payload": awgn(symbols, 1)}, {"t": 1, "payload": awgn(symbols, -9)}]
    good, bad = relay(pdus, gnss_icd.ldpc_decoder("navic-l1"))
    assert (good["valid"], bad["valid"]) == (True, False)
    np.testing.assert_array_equal(good["payload"], random_bits(count))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("skipped", [200, 201])
def test_the_receiver_finds_the_encoder_blocks_pairing_and_polarity(sign, skipped):
    bits = through(gnss_icd.cnav_source(7), count=3000)
    symbols = through(bits, gnss_icd.convolutional_encoder())
    np.testing.assert_array_equal(symbols, encode(bits))
    frames = convolutional_frames("gps-l5", sign * awgn(symbols, 3)[skipped:])
    assert [each for _, each in frames] == bits.reshape(10, 300)[1:].tolist()


def test_a_change_of_polarity_costs_one_frame():
    bits = through(gnss_icd.cnav_source(7), count=3000)
    symbols = to_soft(encode(bits)) * np.float32(np.where(np.arange(6000) < 2700, 1, -1))
    frames = np.array([each for _, each in convolutional_frames("gps-l5", symbols)])
    assert np.flatnonzero((frames != bits.reshape(10, 300)).any(axis=1)).tolist() == [4]


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("lnav_parity_decoder", 300),
        ("crc24q_decoder", 300),
        ("deinterleaver", 1800),
        ("bch_decoder", 1800),
        ("ldpc_decoder", 1748),
        ("cnav_parser", 276),
        ("cnav2_parser", 874),
        ("navic_parser", 874),
    ],
)
def test_a_malformed_pdu_is_dropped_with_a_warning_and_the_next_is_handled(caplog, name, length):
    good = {"prn": 1, "payload": random_bits(length)}
    bad = [
        pmt.intern("hello"),
        {"prn": 1},
        good | {"payload": np.zeros(3, np.uint8)},
        good | {"payload": np.full(length, 2, np.uint8)},
        good | {"payload": np.zeros(length, np.complex64)},
    ]
    assert len(relay([*bad, good], getattr(gnss_icd, name)())) == 1
    assert caplog.text.count("dropped a message") == len(bad)


def test_a_builder_reports_a_value_that_does_not_fit_and_goes_on(caplog):
    fields = {"prn": 1, "message_type": 15, "tow": 6, "text": "HI"}
    (pdu,) = relay([fields | {"prn": 64}, fields], gnss_icd.cnav_builder())
    assert gnss_icd.parse_message("cnav", pdu["payload"])["text"].strip() == "HI"
    assert "prn = 64 does not fit" in caplog.text
