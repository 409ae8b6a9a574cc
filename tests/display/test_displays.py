import html.parser
import os
import pty
import subprocess

import numpy as np
import pytest
from gnuradio import gr

import gnss_icd
from gnss_icd.display.report import ReportWriter
from support import HANG_S, command, shared

PORTS = {
    "sky_plot": ["records"],
    "cn0_bars": ["observables"],
    "iq_plot": ["correlations"],
    "correlation_plot": ["correlations"],
    "position_plot": ["records"],
    "status_table": ["observables", "records"],
}
PEER_FLAGS = ["--signals", "gps-l1ca", "--format", "ci1", "--rate", "2.6e6", "--date", "2022-01-01"]


def picture(display):
    display._refresh()
    image = display.qwidget().grab().toImage()
    return image.bits().asstring(image.sizeInBytes())


@pytest.fixture(scope="module")
def shown(qt):
    """Each display, with its picture from before the run."""
    displays = {name: getattr(gnss_icd, name)() for name in PORTS}
    before = {name: picture(each) for name, each in displays.items()}
    start, flowgraph = "2026-01-01T02:08:28", gr.top_block()
    receiver = gnss_icd.receiver("gps-l1ca", 4e6, date=start)
    flowgraph.connect(gnss_icd.constellation_source(start=start, duration_s=25), receiver)
    for name, ports in PORTS.items():
        for port in ports:
            flowgraph.msg_connect(receiver, port, displays[name], port)
    gnss_icd.run(flowgraph)
    return {name: (each, before[name]) for name, each in displays.items()}


@pytest.mark.parametrize("name", PORTS)
def test_a_display_draws_what_it_is_sent(shown, name):
    display, before = shown[name]
    assert picture(display) != before


def test_the_displays_hold_a_triangle_two_clouds_and_the_fix(shown):
    display = shown["correlation_plot"][0]
    record = next(iter(display._overview.correlations.values()))
    triangle, first = np.maximum(1 - np.abs(record["chips"]), 0.1), record["satellites"][0]
    assert first["magnitudes"] == pytest.approx(triangle, abs=0.2)
    assert np.abs(first["in_phase"]).mean() > 4 * np.abs(first["quadrature"]).mean()
    assert "48.137" in shown["status_table"][0]._overview.headline()


def test_two_systems_that_share_a_prn_are_told_apart(qt):
    plots = {name: gnss_icd.iq_plot(satellite=name) for name in ("G25", "E25")}
    table, flowgraph = gnss_icd.status_table(), gr.top_block()
    both = {"signals": "gps-l1ca,galileo-e1", "sample_rate": 4e6, "prns": "25"}
    source = gnss_icd.constellation_source(duration_s=2.5, **both)
    receiver = gnss_icd.receiver(**both)
    flowgraph.connect(source, receiver)
    flowgraph.msg_connect(receiver, "observables", table, "observables")
    for each in plots.values():
        flowgraph.msg_connect(receiver, "correlations", each, "correlations")
    gnss_icd.run(flowgraph)
    assert [each.cells()[:2] for each in table._overview.tracked()] == [
        ("galileo-e1", "E25"),
        ("gps-l1ca", "G25"),
    ]
    shown = [each.qwidget().chosen(each._overview)[0]["signal"] for each in plots.values()]
    assert shown == ["gps-l1ca", "galileo-e1"]
    with pytest.raises(gnss_icd.InputError, match="with its letter"):
        gnss_icd.iq_plot(satellite="25")


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key.endswith(("src", "href"))]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_one_page_and_keeps_a_file_name_as_text(tmp_path):
    (path := tmp_path / "<script>.ci1").symlink_to(shared("data/peer/gps-sdr-sim-munich.ci1"))
    assert command("receive", path, *PEER_FLAGS, "--report", tmp_path / "run.html").returncode == 0
    page = Page(tmp_path / "run.html")
    assert page.tags.count("img") == 1
    assert all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags
    assert "<script>.ci1" in page.text
    assert "48.137" in page.text


def test_broadcast_text_stays_text_in_the_report(tmp_path):
    writer = ReportWriter(tmp_path / "run.html", "")
    message = {"type": "message", "t": 1.0, "signal": "gps-l1ca", "message": "lnav", "prn": 1}
    writer.add([message | {"valid": True, "fields": {"text": "<b>\x1b[2J"}}])
    writer.close()
    page = Page(tmp_path / "run.html")
    assert ("b" in page.tags, "<b>" in page.text, "\x1b" in page.text) == (False, True, False)


def test_acquire_plots_its_search(tmp_path):
    path, plot = shared("data/peer/gps-sdr-sim-munich.ci1"), tmp_path / "search.png"
    assert command("acquire", path, *PEER_FLAGS[:6], "--plot", plot).returncode == 0
    assert plot.read_bytes().startswith(b"\x89PNG")


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    settings = {"stderr": theirs, "stdout": theirs, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen(["gnss-icd", *map(str, arguments)], **settings) as process:
        os.close(theirs)
        seen = b""
        try:
            while more := os.read(ours, 1 << 16):
                seen += more
        except OSError:
            os.close(ours)
        assert process.wait(HANG_S) == 0, seen
    return seen.decode()


def test_status_and_progress_show_only_on_a_terminal(tmp_path):
    band = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.6e6"]
    simulate = ["simulate", "-o", tmp_path / "sky", "--duration", 3, *band]
    receive = ["receive", tmp_path / "sky", *band]
    for arguments, words in ((simulate, " of 3 s"), (receive, "C/N0")):
        assert words in on_a_terminal(*arguments)
        plain = command(*arguments)
        assert words.encode() not in plain.stderr
        assert b"\x1b" not in plain.stdout + plain.stderr
