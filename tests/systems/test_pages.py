# SPDX-License-Identifier: GPL-3.0-or-later
"""I/NAV, F/NAV and NavIC L5 as the simulator sends them, and their channel code."""

import collections

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import InputError, algorithms, parse_message
from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.coding_stage import decode_all, encode_all
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.reception.decoding.health import HealthMonitor
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from support import awgn, of_type, random_bits, with_effects

EACH = pytest.mark.parametrize("name", ["galileo-e1", "galileo-e5a", "navic-l5"])
PRN = 3
# Ten minutes before the end of a week.
START = int(parse_time("2026-01-03T23:50:00"))


def symbols(name, seconds, constellation=None):
    signal = SIGNALS[name]
    constellation = constellation or load_constellation(None, signal.system)
    message = MESSAGES[signal.message]
    symbols = message.encoded(message.broadcast(constellation, PRN, signal))
    return symbols(int(START / signal.symbol_s), int(seconds / signal.symbol_s))


def received(name, soft, step=777):
    """Message and ephemeris records, whose `t` is the end of the page."""
    signal = SIGNALS[name]
    message, records = MESSAGES[signal.message], []
    framer, reader = message.framer(), MessageReader(message, "2026-01-01")
    for first in range(0, len(soft), step):
        for frame in framer.push(soft[first : first + step]):
            t = float((first + frame.ends_at + 1) * signal.symbol_s)
            fields = message.parse_decoded(decode_all(message.decodings, frame.symbols))
            records += reader.read({"prn": PRN, "t": t, "inverted": frame.inverted}, fields)
    return records


@pytest.mark.parametrize(
    ("message", "sync", "columns", "g2"),
    [
        ("inav", "0101100000", 30, 1),
        ("fnav", "101101110000", 61, 1),
        ("navic-l5", f"{0xEB90:b}", 73, 0),
    ],
)
def test_a_page_is_coded_and_interleaved_as_the_documents_draw_it(message, sync, columns, g2):
    stages, expected = MESSAGES[message].codings, []
    parts = random_bits(stages[0].plain).reshape(-1, 4 * columns)
    parts[:, -6:] = 0
    for part in parts:
        register, coded = 0, []
        for bit in part.tolist():
            register = bit << 6 | register >> 1
            coded += [(register & 0o171).bit_count() & 1, (register & 0o133).bit_count() & 1 ^ g2]
        expected += [*map(int, sync)]
        expected += [coded[8 * column + row] for row in range(8) for column in range(columns)]
    assert encode_all(stages, parts.ravel()).tolist() == expected
    decoded = decode_all(stages[::-1], awgn(np.array(expected), 1))
    np.testing.assert_array_equal(decoded["payload"], parts.ravel())


@EACH
def test_each_page_gives_its_time_and_the_true_orbit_across_the_end_of_the_week(name):
    signal = SIGNALS[name]
    constellation = load_constellation(None, signal.system)
    records = received(name, to_soft(symbols(name, 1400)))
    messages = of_type(records, "message")
    assert all(each["valid"] for each in messages)
    assert {(e["tow"] - e["t"] - START) % 604800 for e in messages if "tow" in e} == {0}
    sets = of_type(records, "ephemeris")
    assert len(sets) >= 2
    for each in sets:
        time = GpsTime.from_seconds(START) + each["t"]
        truth = constellation.data_set(PRN, time + -20)
        ours, true = algorithms.satellite_state(each, time.week, time.tow), truth.state(time)
        assert np.linalg.norm(ours["ecef_m"] - true.position_m) < 0.15
        code = {"galileo-e1": "e1", "galileo-e5a": "e5a", "navic-l5": "l5"}[name]
        true_s = true.clock_s - algorithms.group_delay_s(truth.to_record(), code)
        assert ours["clock_s"] - algorithms.group_delay_s(each, code) == pytest.approx(
            true_s, abs=7e-10
        )

    parts = [e for each in messages for e in (each["fields"], *each.get("joined", ()))]
    almanacs = {
        a["prn"]: a for e in parts for a in algorithms.almanacs(signal.message, e, time.week)
    }
    assert sorted(almanacs) == list(constellation.prns)
    for prn, almanac in almanacs.items():
        place_m = algorithms.satellite_state(almanac, time.week, time.tow)["ecef_m"]
        assert (
            np.linalg.norm(place_m - constellation.data_set(prn, time).state(time).position_m) < 5e4
        )
    offsets = [algorithms.time_offsets_s(each, time.week, time.tow) for each in parts]
    assert {each["gps"] for each in offsets if each} == {constellation.time_offset_s}


def test_inav_keeps_the_order_of_table_41():
    messages = of_type(received("galileo-e1", to_soft(symbols("galileo-e1", 62))), "message")
    starts = {round(each["t"] - 2): each["fields"]["word_type"] for each in messages}
    expected = {1: 2, 3: 4, 5: 6, 7: 7, 9: 8, 21: 1, 23: 3, 25: 5, 27: 0, 29: 0, 37: 9, 39: 10}
    assert {second: starts[second] for second in expected} == expected


def test_navic_l5_sends_every_type_within_its_interval():
    times = collections.defaultdict(list)
    for each in of_type(received("navic-l5", to_soft(symbols("navic-l5", 2400))), "message"):
        fields = each["fields"]
        times[fields.get("message_type", -fields["subframe"]), fields.get("region_id")].append(
            each["t"]
        )
    longest_s = {-1: 48, -2: 48, 5: 300, 7: 3600 / 7, 9: 1200, 11: 600, 26: 1200}  # Table 31
    assert {key for key in times if key[0] == 5} == {(5, region) for region in range(6)}
    assert {kind for kind, _ in times} >= longest_s.keys()
    for (kind, _), own in times.items():
        assert max(np.diff([0, *own, 2400])) <= longest_s.get(kind, 2400)


@EACH
@pytest.mark.parametrize("sign", [1, -1])
def test_pages_are_found_in_noise_from_any_symbol_and_however_they_are_divided(name, sign):
    page = MESSAGES[SIGNALS[name].message]
    bits = symbols(name, 21 * page.symbols * SIGNALS[name].symbol_s)[333:]
    soft = sign * awgn(bits, 1.5)
    records = received(name, soft)
    assert records == received(name, soft, step=50) == received(name, soft, step=len(soft))
    messages = of_type(records, "message")
    assert len(messages) >= 19
    assert {(each["valid"], each["inverted"]) for each in messages} == {(True, sign < 0)}


@EACH
def test_sync_rides_out_five_bad_pages_and_is_found_again_after_a_slip(name):
    length = MESSAGES[SIGNALS[name].message].symbols
    soft = to_soft(symbols(name, 17 * length * SIGNALS[name].symbol_s))[
        250 * (name == "galileo-e1") :
    ]
    noise = np.float32(np.random.default_rng(1).standard_normal(8 * length + 7))
    spliced = np.concatenate((soft[: 3 * length], noise, soft[10 * length : 14 * length]))
    valid = [each["valid"] for each in of_type(received(name, spliced), "message")]
    assert valid == [True] * 3 + [False] * 5 + [True] * 4


def faulty(name, kind):
    plain = load_constellation(None, SIGNALS[name].system)
    effects = load_scenario({"fault": [{"kind": kind, "prns": [PRN]}]}).effects
    altered = with_effects(plain, GpsTime.from_seconds(START), effects)
    return received(name, to_soft(symbols(name, 110, altered)))


@pytest.mark.parametrize("name", ["galileo-e1", "galileo-e5a"])
def test_galileos_health_validity_sisa_and_dummy_pages_each_warn(name):
    signal = SIGNALS[name]

    def data_set(kind):
        return MESSAGES[signal.message].ephemeris.from_fields(
            of_type(faulty(name, kind), "ephemeris")[0]
        )

    for kind, text in (("unhealthy", "is out of service"), ("alert", "works without guarantee")):
        assert not (ephemeris := data_set(kind)).is_healthy(signal)
        assert text in ephemeris.health_text(signal)
    assert data_set("no-accuracy").is_marginal()
    monitor = HealthMonitor()
    for kind, alarm in (("default-data", "it sends dummy pages"), ("no-accuracy", None)):
        for each in of_type(faulty(name, kind), "message"):
            monitor.add(each)
        assert monitor.alarm(signal, {"prn": PRN}, 0) == alarm


def test_navic_l5_idles_with_an_alert_and_a_wrong_crc_in_its_messages():
    records = faulty("navic-l5", "default-data")
    assert [each["valid"] for each in records[:4]] == [True, True, False, False]
    assert all(e["fields"]["idle"] and e["fields"]["alert"] for e in records if e["valid"])
    bits = gnss_icd.build_message("navic-l5", records[0]["fields"])
    assert bits[40:262].tolist() == [0, 1] * 111  # 5.10.3
    assert of_type(faulty("navic-l5", "unhealthy"), "ephemeris")[0]["health"] == 3


@EACH
def test_the_transmit_blocks_give_the_simulators_symbols(name):
    message = MESSAGES[SIGNALS[name].message]
    source = gnss_icd.message_source(name, PRN, "2026-01-03T23:50:01.5")
    flowgraph, sink, count = gr.top_block(), blocks.vector_sink_b(), 3 * message.symbols
    coders = gnss_icd.page_encoder(message.name), gnss_icd.interleaver(message.name)
    flowgraph.connect(source, *coders, blocks.head(1, count), sink)
    gnss_icd.run(flowgraph)
    assert sink.data() == symbols(name, 40)[250 * (name == "galileo-e1") :][:count].tolist()
    page = decode_all(message.decodings, to_soft(np.uint8(sink.data()))[: count // 3])
    assert parse_message(message.name, page["payload"])


@pytest.mark.parametrize("block", ["page_encoder", "page_decoder", "interleaver", "deinterleaver"])
def test_a_message_without_pages_is_refused(block):
    with pytest.raises(InputError, match=r"lnav has no .* stage; choose from .*inav"):
        getattr(gnss_icd, block)("lnav")


@pytest.mark.parametrize("before_s", range(1, 32, 3))
def test_a_cutover_does_not_delay_the_first_data_set_of_e1(before_s):
    # The stream begins with a data set, so the next cutover is 600 s in.
    soft = to_soft(symbols("galileo-e1", 640)[250 * (600 - before_s) :])
    assert of_type(received("galileo-e1", soft), "ephemeris")[0]["t"] <= 34
