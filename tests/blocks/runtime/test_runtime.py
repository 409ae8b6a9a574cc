# SPDX-License-Identifier: GPL-3.0-or-later
"""How our blocks behave in a flowgraph: order, ends and failures."""

import subprocess
import sys
import threading
import time

import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.blocks.runtime.pmts import from_message, to_message
from gnss_icd.systems.gps.lnav import layout as lnav
from support import HANG_S, of_type, run_to_records

# Every block that does work of its own, and where.
STAGES = {
    "constellation_source": "_work",
    "acquisition": "_work",
    "tracking": "_take",
    "bit_sync": "_work",
    "frame_sync": "_work",
    "message_parser": "_handle",
    "observables": "_handle",
    "pvt_sink": "_handle",
    "record_callback": "_handle",
}

ENDLESS_FLOWGRAPH = """
import sys
from gnuradio import gr, gnss_icd

def fail(*arguments):
    raise ZeroDivisionError("planted")

block = getattr(gnss_icd, sys.argv[1])
assert hasattr(block, sys.argv[2])
setattr(block, sys.argv[2], fail)
flowgraph = gr.top_block()
receiver = gnss_icd.receiver("gps-l1ca", 2e6, prns=[7])
flowgraph.connect(gnss_icd.constellation_source("gps-l1ca", 2e6, prns=[7]), receiver)
flowgraph.msg_connect(receiver, "records", gnss_icd.record_callback(len), "records")
"""


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize(
    ("runner", "status"), [("flowgraph.run()", 0), ("gnss_icd.run(flowgraph)", 1)]
)
def test_an_exception_in_any_block_stops_an_endless_flowgraph_and_is_reported(
    stage, runner, status
):
    program = [sys.executable, "-c", ENDLESS_FLOWGRAPH + runner, stage, STAGES[stage]]
    result = subprocess.run(program, capture_output=True, text=True, timeout=HANG_S)
    assert result.returncode == status
    assert result.stderr.count("ZeroDivisionError: planted") == 1


def test_a_sink_still_writes_what_had_reached_it_when_another_block_failed():
    written, has_failed = [], threading.Event()

    def fail(record):
        raise ZeroDivisionError("planted")

    def write(record):
        assert has_failed.wait(HANG_S)
        written.append(record["n"])

    # The sink is busy with the first record, and has the second queued, when the failure spreads.
    failing, sink = gnss_icd.record_callback(fail), gnss_icd.record_callback(write)
    failing._peers.add(sink)
    flowgraph, idle = gr.top_block(), gnss_icd.observables()
    for each in (failing, sink):
        flowgraph.msg_connect(idle, "observables", each, "records")
    flowgraph.start()
    for block, n in ((sink, 0), (sink, 1), (failing, 0)):
        block.post(pmt.intern("records"), to_message({"t": float(n), "n": n}))
    while not sink._failed:
        time.sleep(0.01)
    has_failed.set()
    flowgraph.stop()
    flowgraph.wait()
    assert written == [0, 1]


def test_an_exception_in_a_forecast_is_reported(monkeypatch):
    monkeypatch.setattr(gnss_icd.interleaver, "_needs", lambda self: 1 // 0)
    flowgraph = gr.top_block()
    flowgraph.connect(gnss_icd.code_source(), gnss_icd.interleaver(), blocks.null_sink(1))
    with pytest.raises(ZeroDivisionError):
        gnss_icd.run(flowgraph)


def test_records_do_not_depend_on_the_size_of_the_calls():
    def records(limit):
        source = gnss_icd.constellation_source("gps-l1ca", 2e6, duration_s=7, prns="1-14")
        source.set_max_noutput_items(limit)
        return run_to_records(source, gnss_icd.receiver("gps-l1ca", 2e6, prns="1-14"))

    small = records(4099)
    assert len(of_type(small, "message")) == 5
    assert small == records(1 << 18)
    assert [each["t"] for each in small[:-1]] == sorted(each["t"] for each in small[:-1])


def test_gnu_radios_own_blocks_get_the_records_and_nothing_else():
    source = gnss_icd.constellation_source("gps-l1ca", 2e6, duration_s=3.5, prns=[7])
    search, track = (
        gnss_icd.acquisition("gps-l1ca", 2e6, prns=[7]),
        gnss_icd.tracking("gps-l1ca", 2e6),
    )
    debug, flowgraph = blocks.message_debug(), gr.top_block()
    flowgraph.connect(source, search)
    flowgraph.connect(source, track, blocks.null_sink(64))
    flowgraph.msg_connect(search, "handovers", track, "handovers")
    flowgraph.msg_connect(track, "measurements", debug, "store")
    gnss_icd.run(flowgraph)
    stored = [pmt.to_python(debug.get_message(n)) for n in range(debug.num_messages())]
    assert [(each["t"], each["satellites"][0]["prn"]) for each in stored] == [
        (1, 7),
        (2, 7),
        (3, 7),
    ]


def test_the_parser_drops_malformed_pdus_with_a_warning_and_goes_on(caplog):
    bits = lnav.build({"subframe": 4, "tow": 24, "sv_id": 55, "text": "HELLO"})
    parser, records, flowgraph = gnss_icd.lnav_parser("2026-01-01"), [], gr.top_block()
    flowgraph.msg_connect(parser, "messages", gnss_icd.record_callback(records.append), "records")
    for message in (
        pmt.intern("junk"),
        to_message({"prn": 1, "payload": bits[1:]}),
        to_message({"payload": bits}),
        to_message({"prn": 1, "payload": bits, "valid": False}),
        to_message({"prn": 1, "payload": bits}),
    ):
        parser.post(pmt.intern("frames"), message)
    parser.post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    gnss_icd.run(flowgraph)
    assert caplog.text.count("dropped a message") == 3
    assert "240 values are needed, not 239; the decoders before this parser are" in caplog.text
    assert [(each["valid"], each["fields"].get("sv_id")) for each in records] == [
        (False, None),
        (True, 55),
    ]


def test_a_stream_that_is_not_of_records_is_refused():
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.null_source(64), gnss_icd.frame_sync())
    with pytest.raises(gnss_icd.InputError, match="not a stream of tracking records"):
        gnss_icd.run(flowgraph)


def test_what_a_user_does_to_a_record_reaches_no_other_block():
    class spoiler(gnss_icd.PduStage):
        def convert(self, record):
            record["satellites"].clear()
            return []

    kept, flowgraph = [], gr.top_block()
    receiver = gnss_icd.receiver("gps-l1ca", 2.6e6, interval_s=0.2)
    flowgraph.connect(gnss_icd.constellation_source("gps-l1ca", 2.6e6, duration_s=1), receiver)
    flowgraph.msg_connect(receiver, "observables", spoiler(), "frames")
    for callback in (lambda record: record["satellites"].clear(), kept.append):
        sink = gnss_icd.record_callback(callback)
        flowgraph.msg_connect(receiver, "observables", sink, "records")
    gnss_icd.run(flowgraph)
    assert len(kept[-1]["satellites"]) > 6


def test_a_record_survives_the_trip_through_pmt_and_gnu_radio_can_read_it():
    record = {"b": [1, -2.5, None], "a": {"text": "x", "flag": True}, "rows": [{"n": 1 << 40}]}
    assert list(from_message(to_message(record)).items()) == list(record.items())
    assert pmt.to_python(to_message(record)) == record
