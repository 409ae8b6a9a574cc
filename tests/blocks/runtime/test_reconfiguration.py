# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs that are locked, started again, or dropped."""

import gc
import hashlib
import subprocess
import sys
import threading
import time
import weakref
from xml.etree import ElementTree

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.blocks.runtime import base
from support import HANG_S, of_type

RATE = 2.048e6
SCENE = {"duration_s": 23, "start": "2026-01-01T02:08:28", "prns": "1,5,7,12,14,21"}

BUILT_IN_A_FUNCTION = """
import gc, threading
from gnuradio import gr, gnss_icd

class Wrapper(gr.hier_block2):
    def __init__(self):
        super().__init__("wrapper", gr.io_signature(1, 1, 8), gr.io_signature(0, 0, 0))
        self.connect(self, gnss_icd.conditioner(2e6), gnss_icd.sample_sink("/dev/null"))

def build():
    flowgraph, receiver = gr.top_block(), gnss_icd.receiver("gps-l1ca", 2e6, prns=[7])
    source = gnss_icd.constellation_source("gps-l1ca", 2e6, duration_s=20, prns=[7])
    flowgraph.connect(source, receiver)
    flowgraph.connect(source, Wrapper())
    show = gnss_icd.record_callback(lambda record: [print(record["type"]), is_running.set()])
    flowgraph.msg_connect(receiver, "records", show, "records")
    return flowgraph

is_running = threading.Event()
flowgraph = build()
flowgraph.start()
is_running.wait()
"""


@pytest.mark.parametrize(
    "steps",
    [
        "flowgraph.lock(); gc.collect(); flowgraph.unlock()",
        "flowgraph.stop(); flowgraph.wait(); gc.collect(); flowgraph.start()",
        "flowgraph.wait(); gc.collect(); flowgraph.start()",
    ],
)
def test_a_flowgraph_keeps_its_blocks_alive(steps):
    program = [sys.executable, "-c", f"{BUILT_IN_A_FUNCTION}{steps}; flowgraph.wait()"]
    result = subprocess.run(program, capture_output=True, text=True, timeout=HANG_S)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.split().count("message") == 3
    assert result.stdout.split()[-1] == "summary"


class Graph(gr.top_block):
    def __init__(self, folder, *front):
        super().__init__()
        folder.mkdir()
        self.folder, self.records, self.has_moved = folder, [], threading.Semaphore(0)
        self.receiver = gnss_icd.receiver("gps-l1ca", RATE, date="2026-01-01", prns=SCENE["prns"])
        self.connect(*front, self.receiver)
        self.connect(front[-1], gnss_icd.sample_sink(folder / "a.sigmf", "ci8", RATE))
        rinex = gnss_icd.rinex_obs_sink(folder / "a.obs")
        self.msg_connect(self.receiver, "observables", rinex, "observables")
        for sink in (gnss_icd.record_callback(self.records.append), rinex):
            self.msg_connect(self.receiver, "records", sink, "records")
        self.track = gnss_icd.gpx_sink(folder / "a.gpx")
        self.msg_connect(self.receiver, "records", self.track, "records")
        moved = gnss_icd.record_callback(lambda _: self.has_moved.release())
        self.msg_connect(self.receiver, "observables", moved, "records")

    def await_epochs(self, count):
        assert all(self.has_moved.acquire(timeout=HANG_S) for _ in range(count))

    def outputs(self):
        self.wait()
        return self.records, {each.name: digest(each) for each in self.folder.iterdir()}


def digest(path):
    """pytest's report of two large files that differ would fill the memory."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def simulator():
    return gnss_icd.constellation_source("gps-l1ca", RATE, **SCENE)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    graph = Graph(tmp_path_factory.mktemp("plain") / "out", simulator())
    graph.start()
    records, files = graph.outputs()
    assert len(of_type(records, "fix")) >= 2
    return records, files


@pytest.mark.parametrize("front", ["ours", "through a block of GNU Radio's", "GNU Radio's"])
def test_lock_and_unlock_change_no_record_and_no_file(tmp_path, undisturbed, front):
    chain = [simulator(), blocks.copy(8)] if front != "ours" else [simulator()]
    if front == "GNU Radio's":
        writing = gr.top_block()
        writing.connect(chain[0], gnss_icd.sample_sink(tmp_path / "samples"))
        writing.run()
        chain = [blocks.file_source(8, str(tmp_path / "samples"))]
    graph = Graph(tmp_path / "out", *chain)
    graph.start()
    for epochs in (0, 5, 16):
        graph.await_epochs(epochs)
        graph.lock()
        graph.unlock()
    assert graph.outputs() == undisturbed


def test_locks_in_quick_succession_lose_no_sample(tmp_path, monkeypatch):
    """Each pause finds a full backlog, which the slow block has had no time to work off."""
    monkeypatch.setattr(base, "MOST_ITEMS", 1000)
    samples = np.arange(1 << 19, dtype=np.float32)
    is_full, may_go_on, taken = threading.Event(), threading.Event(), []

    class Copy(base.Block):
        def _work(self, inputs, outputs):
            count = min(len(inputs[0]), len(outputs[0]))
            outputs[0][:count] = inputs[0][:count]
            self.consume(0, count)
            return count

    class Slow(base.Block):
        _works_while_paused = False

        def _work(self, inputs, outputs):
            if len(inputs[0]) - len(self._backlogs[0]) >= 16383:
                is_full.set()
            if may_go_on.wait(0.001):
                taken.append(inputs[0].copy())
                self.consume(0, len(inputs[0]))
            return 0

    samples.tofile(tmp_path / "samples")
    flowgraph, source = gr.top_block(), blocks.file_source(4, str(tmp_path / "samples"))
    flowgraph.connect(source, Copy([np.float32], [np.float32]), Slow([np.float32]))
    flowgraph.start()
    for _ in range(3):
        assert is_full.wait(HANG_S)
        flowgraph.lock()
        is_full.clear()
        flowgraph.unlock()
    may_go_on.set()
    flowgraph.wait()
    assert np.array_equal(np.concatenate(taken), samples)


def test_a_flowgraph_that_the_extensions_missed_is_refused(monkeypatch):
    monkeypatch.setattr(gr.hier_block2, "connect", gr.hier_block2.connect.__wrapped__)
    flowgraph, source = gr.top_block(), gnss_icd.code_source()
    flowgraph.connect(source, blocks.head(1, 10), blocks.null_sink(1))
    with pytest.raises(RuntimeError, match="cannot follow this flowgraph"):
        gnss_icd.run(flowgraph)


def test_a_stopped_flowgraph_has_whole_files_and_goes_on_with_them(tmp_path, undisturbed):
    graph = Graph(tmp_path / "out", simulator())
    graph.start()
    graph.await_epochs(3)
    graph.stop()
    graph.wait()
    ElementTree.parse(tmp_path / "out/a.gpx")
    graph.start()
    records, files = graph.outputs()
    assert of_type(records, "fix") == of_type(undisturbed[0], "fix")
    assert files == undisturbed[1]


def test_a_restart_at_the_start_of_a_search_does_not_deadlock_acquisition_and_tracking():
    # A search is due at 0.75 s. Acquisition cannot plan it until tracking reports its progress.
    flowgraph, head, records = gr.top_block(), blocks.head(8, round(0.75 * RATE)), []
    receiver = gnss_icd.receiver("gps-l1ca", RATE, prns=[7])
    flowgraph.connect(simulator(), head, receiver)
    flowgraph.msg_connect(
        receiver, "observables", gnss_icd.record_callback(records.append), "records"
    )
    flowgraph.run()
    head.reset()
    flowgraph.start()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    waiter.join(HANG_S)
    assert not waiter.is_alive()
    assert [each["t"] for each in records] == [1]


def test_a_sink_that_is_taken_out_is_closed_and_one_that_is_put_in_works(tmp_path, undisturbed):
    graph = Graph(tmp_path / "out", simulator())
    graph.start()
    graph.await_epochs(2)
    graph.lock()
    graph.msg_disconnect(graph.receiver, "records", graph.track, "records")
    graph.msg_connect(graph.receiver, "records", gnss_icd.gpx_sink(tmp_path / "b.gpx"), "records")
    graph.unlock()
    graph.wait()
    assert not ElementTree.parse(tmp_path / "out/a.gpx").findall(".//{*}trkpt")
    assert digest(tmp_path / "b.gpx") == undisturbed[1]["a.gpx"]


def test_a_transmitter_built_from_stages_keeps_its_codes_and_bits_in_step(tmp_path):
    def sent(locks):
        flowgraph, modulator = gr.top_block(), gnss_icd.bpsk_modulator()
        flowgraph.connect(gnss_icd.code_source(), (modulator, 0))
        flowgraph.connect(gnss_icd.lnav_source(), (modulator, 1))
        flowgraph.connect(modulator, gnss_icd.sample_sink(path := tmp_path / f"{locks}", "ci8"))
        flowgraph.start()
        for n in range(locks + 1):
            while path.stat().st_size < (n + 1) * 12e6 / (locks + 1):
                time.sleep(0.005)
            flowgraph.lock()
            flowgraph.unlock()
        flowgraph.stop()
        flowgraph.wait()
        return np.fromfile(path, np.int8, 12_000_000)

    assert np.array_equal(sent(0), sent(2))


def test_a_dropped_flowgraph_frees_its_blocks_and_their_buffers():
    def loopback():
        flowgraph, receiver = gr.top_block(), gnss_icd.receiver("gps-l1ca", RATE, prns=[7])
        source = gnss_icd.constellation_source("gps-l1ca", RATE, duration_s=0.1, prns=[7])
        flowgraph.connect(source, receiver)
        flowgraph.msg_connect(receiver, "records", gnss_icd.record_callback(len), "records")
        flowgraph.run()
        return weakref.ref(receiver)

    gc.collect()
    before = gr.basic_block_ncurrently_allocated(), gr.buffer_ncurrently_allocated()
    receiver = loopback()
    gnss_icd.signal_receiver("gps-l1ca", RATE)
    gc.collect()
    assert receiver() is None
    assert (gr.basic_block_ncurrently_allocated(), gr.buffer_ncurrently_allocated()) == before
