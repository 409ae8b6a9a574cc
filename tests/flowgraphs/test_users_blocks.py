# SPDX-License-Identifier: GPL-3.0-or-later
"""Ordinary blocks that know nothing of us, on the links of the stage-by-stage receivers."""

import functools
import itertools
import re
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.blocks.runtime.pmts import from_message, to_message
from gnss_icd.flowgraphs.chain import decoders_of
from gnss_icd.signals.description import SIGNALS
from support import ROOT, shared

MUNICH = "data/peer/gps-sdr-sim-munich.ci1"
IN, OUT = pmt.intern("in"), pmt.intern("out")


class Ordinary(gr.basic_block):
    def __init__(self, delay_s=0.0, keeps=lambda message: True):
        super().__init__("ordinary", [], [])
        self.delay_s, self.keeps, self.seen, self.dropped = delay_s, keeps, [], 0
        self.message_port_register_in(IN)
        self.message_port_register_out(OUT)
        self.set_msg_handler(IN, self.handle)

    def handle(self, message):
        self.seen.append(message)
        time.sleep(self.delay_s)
        if self.keeps(message):
            self.message_port_pub(OUT, message)
        else:
            self.dropped += 1


class Dropping(gnss_icd.PduStage):
    """The same losses from a block of ours, whose progress notes need no bridge."""

    def __init__(self, keeps):
        super().__init__("in", "out")
        self.keeps = keeps

    def convert(self, record):
        return [record] if self.keeps(to_message(record)) else []


class Graph:
    """Each link is named for the input at which it ends, and may get a block put into it."""

    def __init__(self, insert=lambda name: None):
        self.top, self.insert, self.inserted, self.records = gr.top_block(), insert, [], []

    def link(self, source, port, target, target_port=None):
        target_port = target_port or port
        name = f"{source.name()}>{target.name()}.{target_port}"
        if middle := self.insert(name):
            self.inserted.append(middle)
            self.top.msg_connect(source, port, middle, "in")
            source, port = middle, "out"
        self.top.msg_connect(source, port, target, target_port)

    def chain(self, source, signal, rate, stages, streams=(), **searching):
        acquisition = gnss_icd.acquisition(signal, rate, **searching)
        tracking = gnss_icd.tracking(signal, rate)
        symbols = gnss_icd.bit_sync if signal == "gps-l1ca" else gnss_icd.overlay_wipeoff
        self.top.connect(source, acquisition)
        self.top.connect(source, tracking, *streams, symbols(signal), stages[0])
        self.top.msg_connect(acquisition, "handovers", tracking, "handovers")
        self.link(tracking, "events", acquisition)
        for earlier, later in itertools.pairwise(stages):
            self.link(earlier, "bits" if "viterbi" in earlier.name() else "frames", later)
        return acquisition, tracking, stages[-1]

    def fixes(self, *chains):
        observables, pvt = gnss_icd.observables(), gnss_icd.pvt_sink(troposphere=False)
        for _, tracking, parser in chains:
            self.link(tracking, "measurements", observables)
            self.link(parser, "messages", observables)
            self.link(parser, "messages", pvt)
        self.link(observables, "observables", pvt)
        self.link(pvt, "fixes", gnss_icd.record_callback(self.records.append), "records")
        self.run()
        return self.records

    def run(self):
        gnss_icd.run(self.top)


def munich(graph, parity=None, streams=()):
    source = gnss_icd.sample_source(shared(MUNICH), "ci1", max_samples=round(30.5 * 2.6e6))
    parity = parity or gnss_icd.lnav_parity_decoder()
    stages = [gnss_icd.frame_sync(), parity, gnss_icd.lnav_parser("2022-01-01")]
    return graph.fixes(graph.chain(source, "gps-l1ca", 2.6e6, stages, streams))


SCENE = {"start": "2026-01-01T02:08:22", "prns": "1,7,12,21,26", "troposphere": False}


def l1c_aided_by_ca(graph):
    source = gnss_icd.constellation_source("gps-l1ca,gps-l1c", 4e6, duration_s=24, **SCENE)
    lnav = decoders_of(SIGNALS["gps-l1ca"], "2026-01-01")
    cnav2 = decoders_of(SIGNALS["gps-l1c"], None)
    ca = graph.chain(source, "gps-l1ca", 4e6, lnav, prns=SCENE["prns"])
    l1c = graph.chain(source, "gps-l1c", 4e6, cnav2, prns=SCENE["prns"])
    graph.link(ca[1], "aiding", l1c[0])
    graph.link(ca[2], "messages", l1c[0], "aiding")
    return graph.fixes(ca, l1c)


def l5(graph):
    source = gnss_icd.constellation_source("gps-l5", 10e6, duration_s=24, **SCENE)
    stages = decoders_of(SIGNALS["gps-l5"], None)
    return graph.fixes(graph.chain(source, "gps-l5", 10e6, stages, prns=SCENE["prns"]))


@functools.cache
def plain(receiver):
    fixes = receiver(Graph())
    assert len(fixes) >= 3
    return fixes


def same_worker(receiver):
    return pytest.param(receiver, marks=pytest.mark.xdist_group(receiver.__name__))


RECEIVERS = [*map(same_worker, (munich, l1c_aided_by_ca, l5))]


def late_warnings(caplog):
    return [each for each in caplog.get_records("call") if "depend on timing" in each.message]


@pytest.fixture(autouse=True)
def no_warning_of_late_records(request, caplog):
    yield
    assert "is_warned" in request.node.name or not late_warnings(caplog)


@pytest.mark.parametrize("receiver", RECEIVERS)
@pytest.mark.slow
def test_a_slow_block_on_every_link_changes_no_fix(receiver):
    graph = Graph(lambda name: Ordinary(0.01 if name.endswith("bits") else 0.05))
    assert receiver(graph) == plain(receiver)
    assert all(each.seen for each in graph.inserted)
    # A program that listens on a port sees records only.
    seen = [from_message(e) for each in graph.inserted for e in each.seen]
    assert all(each and "type" in each for each in seen)


def keeps_most(message):
    """One satellite's early frames and bits, and every fifth epoch, are lost."""
    record = from_message(message)
    if record["type"] in ("measurements", "observables", "fix"):
        return round(record["t"]) % 5 != 2
    return record["prn"] not in (5, 21) or record["t"] > 9


@pytest.mark.parametrize("receiver", RECEIVERS)
@pytest.mark.slow
def test_a_dropping_block_on_every_link_costs_only_what_it_drops(receiver):
    graph = Graph(lambda name: Ordinary(keeps=keeps_most))
    fixes = receiver(graph)
    assert fixes and fixes == receiver(Graph(lambda name: Dropping(keeps_most)))
    assert fixes != plain(receiver)


@pytest.mark.xdist_group("munich")
@pytest.mark.parametrize(
    "link",
    [
        "tracking>acquisition.events",
        "frame_sync>lnav_parity_decoder.frames",
        "lnav_parity_decoder>lnav_parser.frames",
        "tracking>observables.measurements",
        "lnav_parser>observables.messages",
        "lnav_parser>pvt_sink.messages",
        "observables>pvt_sink.observables",
    ],
)
@pytest.mark.slow
def test_one_link_that_is_slow_and_loses_messages_gives_the_same_fixes(link):
    graph = Graph(lambda name: name == link and Ordinary(0.05, keeps_most))
    fixes = munich(graph)
    assert fixes and fixes == munich(Graph(lambda name: name == link and Dropping(keeps_most)))
    assert graph.inserted[0].dropped


@pytest.mark.xdist_group("munich")
def test_a_block_that_takes_seconds_for_one_message_is_waited_for():
    class Stalling(Ordinary):
        def handle(self, message):
            self.delay_s = 2.5 * (len(self.seen) == 20)
            super().handle(message)

    assert munich(Graph(lambda name: name.startswith("frame_sync") and Stalling())) == plain(munich)


@pytest.mark.xdist_group("munich")
def test_a_slow_blocks_queue_is_waited_for_through_a_reconfiguration():
    class Reconfigured(Graph):
        def run(self):
            self.top.start()
            while len(self.inserted[0].seen) < 15:
                time.sleep(0.01)
            self.top.lock()
            self.top.unlock()
            self.top.wait()

    graph = Reconfigured(lambda name: name.startswith("frame_sync") and Ordinary(0.05))
    assert munich(graph) == plain(munich)


def test_a_record_that_is_held_back_for_long_is_warned_of(caplog):
    class Hoarding(Ordinary):
        def handle(self, message):
            self.seen.append(message)
            if len(self.seen) > 1:
                self.message_port_pub(OUT, self.seen[0] if len(self.seen) == 25 else message)

    munich(Graph(lambda name: name.endswith("measurements") and Hoarding()))
    assert any("observables got a record of 1.000 s" in e.message for e in late_warnings(caplog))


@pytest.mark.xdist_group("munich")
def test_a_tracker_need_send_no_ticks():
    class WithoutTicks(gr.basic_block):
        def __init__(self):
            item = np.uint8, gnss_icd.RECORD_DTYPE.itemsize
            super().__init__("without_ticks", [item], [item])

        def general_work(self, inputs, outputs):
            items = inputs[0][: len(outputs[0])]
            kept = items[items.view(gnss_icd.RECORD_DTYPE)["prn"][:, 0] != 0]
            outputs[0][: len(kept)] = kept
            self.consume(0, len(items))
            return len(kept)

    without = WithoutTicks()
    assert munich(Graph(), streams=[without]) == plain(munich)


@pytest.mark.xdist_group("munich")
def test_the_manuals_own_parity_decoder_gives_the_same_fixes():
    names = {}
    exec(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)[1], names
    )
    assert munich(Graph(), names["trusting_decoder"]()) == plain(munich)


@pytest.mark.parametrize("signal", ["gps-l5", "gps-l2c", "sbas-l1"])
def test_frame_sync_names_the_blocks_that_a_convolutional_code_needs(signal):
    with pytest.raises(gnss_icd.InputError, match="Viterbi decoder and preamble sync"):
        gnss_icd.frame_sync(signal)


def test_messages_alone_on_the_aiding_port_do_not_stall_the_flowgraph():
    graph, source = Graph(), gnss_icd.constellation_source("gps-l1ca", 2.6e6, duration_s=3)
    stages = decoders_of(SIGNALS["gps-l1ca"], None)
    acquisition, tracking, parser = graph.chain(source, "gps-l1ca", 2.6e6, stages)
    graph.link(parser, "messages", acquisition, "aiding")
    graph.link(tracking, "measurements", gnss_icd.record_callback(graph.records.append), "records")
    graph.run()
    assert [each["t"] for each in graph.records] == [1, 2, 3]


def test_a_block_that_feeds_results_back_does_not_stall_the_flowgraph():
    graph, back = Graph(), Ordinary(keeps=lambda message: False)
    source = gnss_icd.constellation_source("gps-l1ca", 2.6e6, duration_s=3)
    stages = decoders_of(SIGNALS["gps-l1ca"], None)
    acquisition, tracking, _ = graph.chain(source, "gps-l1ca", 2.6e6, stages)
    graph.top.msg_connect(tracking, "measurements", back, "in")
    graph.top.msg_connect(back, "out", acquisition, "aiding")
    gnss_icd.run(graph.top)
    assert len(back.seen) == 3


@pytest.mark.parametrize("message", ["cnav2", "navic-l1"])
def test_the_public_ldpc_matrices_check_the_encoders_codewords(message):
    for part, length in (("subframe2", 600), ("subframe3", 274)):
        bits = np.random.default_rng(length).integers(0, 2, length).tolist()
        top, sink = gr.top_block(), blocks.vector_sink_b()
        top.connect(blocks.vector_source_b(bits), gnss_icd.ldpc_encoder(message, part), sink)
        gnss_icd.run(top)
        matrix = gnss_icd.ldpc_matrix(message, part)
        assert matrix.shape == (length, 2 * length) and matrix.any(axis=0).all()
        assert not np.any(matrix @ np.array(sink.data()) % 2)
