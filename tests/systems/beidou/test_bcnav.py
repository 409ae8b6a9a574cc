# SPDX-License-Identifier: GPL-3.0-or-later
"""B-CNAV1 and B-CNAV2 as the simulator sends them, and their channel codes."""

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import InputError, algorithms, build_message, parse_message
from gnss_icd.fec.bits import to_int, to_soft
from gnss_icd.fec.coding_stage import decode_all
from gnss_icd.messages.catalog import find_coding
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.reception.decoding.health import HealthMonitor
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.systems.beidou import bcnav1
from support import awgn, of_type, random_bits, with_effects

BOTH = pytest.mark.parametrize("name", ["beidou-b1c", "beidou-b2a"])
BEIDOU, PRN = load_constellation(None, "beidou"), 20
# On BeiDou's scale, three minutes before the end of a week.
START = int(parse_time("2026-01-03T23:57:00"))


def symbols(name, seconds, constellation=BEIDOU):
    signal = SIGNALS[name]
    message = MESSAGES[signal.message]
    symbols = message.encoded(message.broadcast(constellation, PRN, signal))
    return symbols(int(START / signal.symbol_s), int(seconds / signal.symbol_s))


def received(name, soft):
    signal = SIGNALS[name]
    message, records = MESSAGES[signal.message], []
    reader, ends = MessageReader(message), np.arange(1, len(soft) + 1) % 1800 == 0
    for frame in message.framer().push(soft, ends):
        fields = message.parse_decoded(decode_all(message.decodings, frame.symbols))
        records += reader.read({"prn": PRN, "t": (frame.ends_at + 1) * signal.symbol_s}, fields)
    return records


def test_the_bch_words_are_those_of_another_encoder():
    # SignalSim's tables
    assert [to_int(bcnav1.PRN_CODE.encode(n)) for n in (1, 2, 31)] == [0xA4CB, 0x14996, 0xFCE23]
    assert [to_int(bcnav1.SOH_CODE.encode(n)) for n in (1, 7)] == [0xF3A905B4BE3, 0x3CEA416D2F8C]


@BOTH
@pytest.mark.slow
def test_each_bcnav_frame_gives_its_time_and_the_true_orbit_across_the_end_of_the_week(name):
    signal = SIGNALS[name]
    records = received(name, awgn(symbols(name, 1800), 3))
    messages, sets = of_type(records, "message"), of_type(records, "ephemeris")
    assert all(each["valid"] for each in messages)
    assert {(e["tow"] - e["t"] - START) % 604800 for e in messages} == {0}
    assert [(each["week"], each["t_oe"]) for each in sets] == [(2399, 601200), (2400, 0)]
    for each in sets:
        time = GpsTime.from_seconds(START + 14 + each["t"])
        ours, true = (
            algorithms.satellite_state(each, time.week, time.tow),
            BEIDOU.data_set(PRN, time),
        )
        assert np.linalg.norm(ours["ecef_m"] - true.state(time).position_m) < 1e-3
        for code in ("b1cp", "b2ap"):
            expected_s = true.t_gd if code == "b1cp" else true.t_gd_b2ap
            assert algorithms.group_delay_s(each, code) == pytest.approx(expected_s, abs=1e-15)

    parts = [e for each in messages for e in MESSAGES[signal.message].parts(PRN, each["fields"])]
    almanacs = [a for e in parts for a in algorithms.almanacs(signal.message, e, time.week)]
    assert {each["prn"] for each in almanacs} == set(BEIDOU.prns)
    for each in almanacs:
        place_m = algorithms.satellite_state(each, time.week, time.tow)["ecef_m"]
        gap_m = np.linalg.norm(place_m - BEIDOU.data_set(each["prn"], time).state(time).position_m)
        assert gap_m < {"midi": 1e5, "reduced": 3e6}[each["kind"]]
    utc = next(each for each in parts if "dn" in each)
    assert (utc["delta_t_ls"], utc["wn_lsf"], utc["dn"]) == (4, 573, 6)


def test_a_frame_whose_subframe_3_fails_keeps_its_subframe_2():
    soft = to_soft(symbols("beidou-b1c", 18))
    third = find_coding("bcnav1", "interleaver").encode(np.arange(1800)) >= 72 + 1200
    soft[third] = awgn(random_bits(528), 0)
    message, ephemeris = received("beidou-b1c", soft)
    assert (message["valid"], message["fields"]["subframe3"]) == (False, None)
    assert (message["tow"], ephemeris["t_oe"]) == (START % 604800 + 18, 601200)
    assert parse_message("bcnav1", soft) is None


@pytest.mark.parametrize(("message", "length"), [("bcnav1", 1800), ("bcnav2", 288)])
def test_zeros_and_noise_are_no_bcnav_frame(message, length):
    for values in (np.zeros(length, np.uint8), np.zeros(length), awgn(random_bits(length), 0)):
        assert parse_message(message, values) is None


def test_unknown_bcnav_pages_and_types_keep_their_bits():
    fields = {"prn": 5, "message_type": 50, "sow": 9, "bits": f"{0x123456789:059x}"}
    assert parse_message("bcnav2", build_message("bcnav2", fields)) == fields
    frame = parse_message("bcnav1", symbols("beidou-b1c", 18))
    frame["subframe3"] = {"page": 9, "bits": f"{0xABCDEF:059x}"}
    assert parse_message("bcnav1", build_message("bcnav1", frame)) == frame
    with pytest.raises(InputError, match="soh must be a multiple of 18"):
        build_message("bcnav1", frame | {"soh": 20})


def test_bcnav2_joins_only_a_type_11_that_follows_its_10_and_a_clock_of_their_issue():
    messages = of_type(received("beidou-b2a", to_soft(symbols("beidou-b2a", 24))), "message")
    first, second, clock, _, _, late, *_ = (each["fields"] for each in messages)

    def sets(*parts):
        reader = MessageReader(MESSAGES["bcnav2"])
        return sum(len(reader.read({"prn": PRN}, each)) - 1 for each in parts)

    assert sets(first, second, clock) == sets(clock, first, second) == 1
    assert sets(first, late, clock) == 0
    assert sets(first, second, clock | {"iodc": clock["iodc"] + 1}) == 0
    assert sets(first, second, messages[3]["fields"], clock | {"prn": PRN + 1}) == 0


@BOTH
@pytest.mark.parametrize(
    ("kind", "warning"), [("alert", "signal integrity"), ("no-accuracy", "accuracy integrity")]
)
def test_beidous_integrity_flags_warn_and_its_health_is_in_the_ephemeris(name, kind, warning):
    effects = load_scenario({"fault": [{"kind": kind}, {"kind": "unhealthy"}]}).effects
    altered = with_effects(BEIDOU, GpsTime.from_seconds(START), effects)
    records, monitor = received(name, to_soft(symbols(name, 18, altered))), HealthMonitor()
    for each in of_type(records, "message"):
        monitor.add(each)
    assert warning in monitor.warning(SIGNALS[name], PRN)
    assert of_type(records, "ephemeris")[0]["health"] == 1


@BOTH
def test_the_bcnav_transmit_blocks_give_the_simulators_symbols(name):
    message, expected = SIGNALS[name].message, symbols(name, 36)
    stages = [gnss_icd.ldpc_encoder, gnss_icd.bch_encoder, gnss_icd.interleaver]
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(
        gnss_icd.message_source(name, PRN, "2026-01-03T23:57:14"),
        *(each(message) for each in stages[: 3 if message == "bcnav1" else 1]),
        blocks.head(1, len(expected)),
        sink,
    )
    gnss_icd.run(flowgraph)
    assert sink.data() == expected.tolist()
