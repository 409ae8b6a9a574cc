# SPDX-License-Identifier: GPL-3.0-or-later
"""The ways from samples to tracking give one result, and a live input never waits for a search."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.reception.acquisition.acquirer import Acquirer
from support import HANG_S, command, errors_m, events, of_type, run_to_records

RATE = 4.2e6
SIGNALS = ["gps-l1ca", "gps-l1c"]
SCENE = {"start": "2026-01-01T02:08:22", "prns": "1,5,7,12,14,21,26,28,32"}


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("sky") / "sky.ci8"
    flags = f"--signals {','.join(SIGNALS)} --format ci8 --rate {RATE} --duration 3 --prns 1,5,7,12"
    assert not command("simulate", "-o", path, "--start", SCENE["start"], *flags.split()).returncode
    return path


def test_integers_give_what_floats_give(recording):
    def received(kind):
        source = gnss_icd.sample_source(recording, "ci8", sample_type=kind)
        receiver = gnss_icd.receiver(SIGNALS, RATE, prns="1,5,7,12", sample_type=kind)
        return run_to_records(source, receiver, port="observables")

    expected = received("cf32")
    assert [len(each["satellites"]) for each in expected[-2:]] == [4, 4]
    assert received("ci8") == received("ci16") == expected


def test_a_type_that_would_lose_bits_is_refused(recording):
    with pytest.raises(InputError, match="cu8 samples do not fit the type ci8; give ci16"):
        gnss_icd.sample_source(recording, "cu8", sample_type="ci8")
    with pytest.raises(InputError, match="unknown sample type 'sc16'"):
        gnss_icd.tracking(sample_type="sc16")


@pytest.mark.parametrize(
    ("stored", "conjugate"), [("cu8", 0), ("ri8", 0), ("ci16", 0), ("ci16", 1)]
)
def test_each_format_is_read_as_integers_exactly(recording, stored, conjugate):
    found = []
    for kind, sink in (("cf32", blocks.vector_sink_c()), ("ci16", blocks.vector_sink_s(2))):
        flowgraph = gr.top_block()
        source = gnss_icd.sample_source(recording, stored, conjugate, 70_001, sample_type=kind)
        flowgraph.connect(source, sink)
        gnss_icd.run(flowgraph)
        found.append(np.array(sink.data()))
    np.testing.assert_array_equal(found[0].view(float) * 32768, found[1])


@pytest.mark.parametrize("stored", ["ci8", "ci16", "cu8", "ri8", "ri16", "ci1", "cf32"])
def test_simulate_writes_the_rounded_floats_in_every_format(tmp_path, stored):
    real, center_hz = stored.startswith("r"), 1575.42e6 - 2e6
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    settings = {"center_hz": center_hz, "duration_s": 0.1, "real": real}
    flowgraph.connect(gnss_icd.constellation_source("gps-l1ca", 8e6, **settings), sink)
    gnss_icd.run(flowgraph)
    expected = FORMATS[stored].encode(np.array(sink.data(), np.complex64))
    flags = f"--signals gps-l1ca --rate 8e6 --center {center_hz} --duration 0.1 --format {stored}"
    assert not command("simulate", "-o", tmp_path / "sky", *flags.split()).returncode
    assert (tmp_path / "sky").read_bytes() == bytes(expected)


class Relay(gr.basic_block):
    """A user's block, which knows nothing of ours."""

    def __init__(self):
        super().__init__("relay", None, None)
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.relay)

    def relay(self, message):
        self.message_port_pub(pmt.intern("out"), message)


def periods(recording, wiring, tracking):
    """Each signal's stream records, without the ticks."""
    flowgraph, source = gr.top_block(), gnss_icd.sample_source(recording, "ci8")
    sinks, relays = [blocks.vector_sink_b(64) for _ in SIGNALS], [Relay() for _ in SIGNALS]
    joint = gnss_icd.tracking(SIGNALS, RATE, tracking=tracking)
    if wiring != "one block each":
        flowgraph.connect(source, joint)
    for port, signal in enumerate(SIGNALS):
        search, tracker = gnss_icd.acquisition(signal, RATE, prns="1,5,7,12"), joint
        flowgraph.connect(source, search)
        if wiring == "one block each":
            tracker = gnss_icd.tracking(signal, RATE, tracking=tracking)
            flowgraph.connect(source, tracker, sinks[port])
        else:
            flowgraph.connect((joint, port), sinks[port])
        if wiring == "relayed":
            flowgraph.msg_connect(search, "handovers", relays[port], "in")
            flowgraph.msg_connect(relays[port], "out", tracker, "handovers")
        else:
            flowgraph.msg_connect(search, "handovers", tracker, "handovers")
        flowgraph.msg_connect(tracker, "events", search, "events")
    gnss_icd.run(flowgraph)
    records = (np.array(each.data(), np.uint8).view(gnss_icd.RECORD_DTYPE) for each in sinks)
    return [each[each["prn"] > 0] for each in records]


@pytest.mark.parametrize("wiring", ["direct", "relayed"])
def test_one_tracking_block_for_all_signals_gives_what_one_for_each_does(recording, wiring):
    """In vector tracking, the signals of one block help each other."""
    expected = periods(recording, "one block each", "scalar")
    assert [len(each) // 100 for each in expected] == [119, 11]
    found = periods(recording, wiring, "scalar")
    assert [e.tobytes() for e in found] == [e.tobytes() for e in expected]


def test_vector_tracking_gives_one_result_however_the_handovers_come(recording):
    direct, relayed = (periods(recording, each, "vector") for each in ("direct", "relayed"))
    assert [len(each) // 100 for each in direct] == [119, 11]
    assert [e.tobytes() for e in relayed] == [e.tobytes() for e in direct]


class Tap(gr.sync_block):
    """Passes samples on, and tags them with what `level` says of a radio's queue at that time."""

    def __init__(self, rate, level):
        super().__init__("tap", [np.complex64], [np.complex64])
        self.rate, self.level = rate, level
        self.set_max_noutput_items(1 << 18)

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        if held_s := self.level(self.nitems_written(0) / self.rate):
            value = pmt.make_tuple(pmt.from_double(held_s), pmt.from_double(8.0))
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("gnss_queue"), value)
        return len(outputs[0])


def test_a_slow_search_holds_no_live_sample_up_and_its_satellites_still_fix(monkeypatch):
    """The first search ends only after 4 s of samples, so it would hang a stream that waited."""
    rate, has_passed, find = 10e6, threading.Event(), Acquirer.find
    is_done = threading.Event()

    def slow_find(*arguments):
        assert has_passed.wait(HANG_S)
        found = find(*arguments)
        is_done.set()
        return found

    def level(t):
        if t > 4:
            has_passed.set()
            # However slow this machine is, the search shall not outlast the input.
            assert is_done.wait(HANG_S)
            return 1e-3
        return 2.0

    monkeypatch.setattr(Acquirer, "find", slow_find)
    scene = {"start": "2026-01-01T02:08:16", "prns": "1,5,7,12"}
    source = gnss_icd.constellation_source("gps-l5", rate, duration_s=30, cn0_dbhz=48, **scene)
    receiver = gnss_icd.receiver("gps-l5", rate, prns=scene["prns"], date="2026-01-01")
    records = run_to_records(source, Tap(rate, level), receiver)
    assert [each["t"] > 3 for each in of_type(records, "acquisition")] == [True] * 4
    assert not events(records, "lock_lost")
    assert errors_m(of_type(records, "fix")).max() < 30


def test_a_live_input_without_tags_does_not_wait_either(monkeypatch):
    has_passed, find = threading.Event(), Acquirer.find
    monkeypatch.setattr(Acquirer, "find", lambda *e: has_passed.wait(HANG_S) and find(*e))
    source = gnss_icd.constellation_source("gps-l1ca", 2.5e6, duration_s=6, **SCENE)
    tap = Tap(2.5e6, lambda t: t > 5.5 and has_passed.set())
    records = run_to_records(source, tap, gnss_icd.receiver("gps-l1ca", 2.5e6, live=True))
    assert has_passed.is_set()
    assert all(each["t"] > 3 for each in of_type(records, "acquisition"))


@pytest.mark.parametrize("growth", [0.2, -0.1])
def test_channels_are_shed_only_while_the_queue_is_deep_and_grows(growth):
    fades = [{"prns": [prn], "cn0": [cn0]} for prn, cn0 in ((7, 38), (21, 40), (28, 42))]
    scenario = {"version": 1, "power": fades}
    source = gnss_icd.constellation_source(SIGNALS, RATE, duration_s=9, scenario=scenario, **SCENE)
    tap = Tap(RATE, lambda t: 1e-3 if t < 3 else 6 + growth * (t - 3))
    records = run_to_records(source, tap, gnss_icd.receiver(SIGNALS, RATE, prns=SCENE["prns"]))
    shed = [(each["signal"], each["prn"]) for each in events(records, "channel_shed")]
    if growth < 0:
        assert not shed
        return
    assert [signal for signal, _ in shed[:9]] == ["gps-l1c"] * 9
    assert shed[9:] == [("gps-l1ca", prn) for prn in (7, 21, 28)]
    assert len(of_type(records, "acquisition")) == 18
