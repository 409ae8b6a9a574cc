# SPDX-License-Identifier: GPL-3.0-or-later
import html.parser
import os
import pty
import re
import subprocess

import matplotlib.image
import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
import sample_files
from gnss_icd.display.panels import spectrum_mhz
from gnss_icd.display.report import ReportWriter
from gnss_icd.display.terminal import LiveStatus
from gnss_icd.reception.frontend.spectra import SpectrumWatch
from support import HANG_S, command, noise, shared, textbook_ca

PORTS = {
    "sky_plot": ["records"],
    "cn0_bars": ["observables"],
    "iq_plot": ["correlations"],
    "correlation_plot": ["correlations"],
    "loop_plot": ["loops"],
    "search_plot": ["observables"],
    "position_plot": ["records"],
    "status_table": ["observables", "records"],
    "spectrum_plot": ["spectra"],
    "dashboard": ["records", "observables", "correlations", "spectra"],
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
    source = gnss_icd.constellation_source(start=start, duration_s=25)
    for each in (receiver, displays["search_plot"]):
        flowgraph.connect(source, each)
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


def test_a_click_on_the_dashboard_chooses_the_peak(shown):
    display = shown["dashboard"][0]
    display._refresh()
    board = display.qwidget()
    board.status.table.cellClicked.emit(3, 2)
    board.draw(display._overview)
    assert board.peak.plotItem.titleLabel.text.endswith(board.status.table.item(3, 1).text())
    assert "phase lock" in board.events.toPlainText()
    assert board.alarm.isHidden()


def test_the_loop_plot_shows_the_last_20_s_of_the_chosen_satellite(shown):
    display, table = shown["loop_plot"][0], shown["status_table"][0]._overview
    display.set_satellite("G12")
    display._refresh()
    times_s, dopplers_hz = display.qwidget().curves["doppler_hz"].getData()
    assert (times_s[0], times_s[-1]) == pytest.approx((4.5, 25), abs=0.6)
    assert dopplers_hz[-1] == pytest.approx(table.channels["gps-l1ca", 12].doppler_hz, abs=1)


def test_the_search_plot_shows_a_peak_at_the_signals_delay_and_doppler(qt, caplog):
    display, flowgraph = gnss_icd.search_plot(satellite="E05"), gr.top_block()
    assert "E05 sends none of the signals" in caplog.text
    display.set_satellite("G07")
    samples = 0.2 * textbook_ca(7, 4e6, 2e5, 2500, 0.25e-3) + noise(2e5)
    flowgraph.connect(blocks.vector_source_c(samples), display)
    gnss_icd.run(flowgraph)
    display._refresh()
    image = display.qwidget().image
    row, column = np.unravel_index(image.image.argmax(), image.image.shape)
    peak = image.mapToParent(column + 0.5, row + 0.5)
    assert (peak.x(), 1e3 * peak.y()) == pytest.approx((1023 / 4, 2500), abs=4)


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
    assert page.tags.count("svg") == 7
    assert all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags
    assert "<script>.ci1" in page.text
    assert "48.137" in page.text


def test_the_report_gives_the_error_against_a_truth_file_and_names_each_trace(tmp_path):
    writer = ReportWriter(tmp_path / "run.html", "", truth_file(tmp_path))
    sky = [
        {"signal": "gps-l1ca", "prn": prn, "residual_m": 0.5, "cn0_dbhz": 40}
        | {"azimuth_deg": 10 * prn, "elevation_deg": 30}
        for prn in (5, 194)
    ]
    fix = {"type": "fix", "week": 2399, "utc": "", "sky": sky, "satellites": 2, "prns": {}}
    fix |= {"mode": "single", "covariance_enu_m2": np.eye(3).tolist()}
    fix |= dict.fromkeys(
        ("lat_deg", "lon_deg", "height_m", "hdop", "vdop", "hpl_m", "clock_drift"), 0
    )
    # On the equator, x is up and y is east. The truth moves east at 10 m/s.
    writer.add(
        [fix | {"t": t, "tow": 100 + t, "ecef_m": [6378139, 10 * t + 3, 4]} for t in (0.5, 1.5)]
    )
    writer.close()
    assert "5.00 m horizontal and 2.00 m vertical" in Page(tmp_path / "run.html").text
    (residuals,) = (
        each for each in (tmp_path / "run.html").read_text().splitlines() if "residuals of" in each
    )
    assert re.findall(r"</i>(\w+)", residuals) == ["G05", "J02"]
    level_y = re.search(r'y="([\d.]+)" text-anchor="end" >0\.5<', residuals)[1]
    heights = re.findall(r'class="trace" d="M\S+ (\S+) \S+ ([\d.]+)', residuals)
    assert np.array(heights, float) == pytest.approx(np.full((2, 2), float(level_y) - 4))


def truth_file(folder):
    (folder / "truth").write_bytes(sample_files.truth())
    return folder / "truth"


def test_a_wrong_truth_file_is_refused_before_the_run(tmp_path, monkeypatch):
    with pytest.raises(gnss_icd.InputError, match="line 1: this is not a truth record"):
        ReportWriter(tmp_path / "run.html", "", __file__)
    monkeypatch.setattr("gnss_icd.formats.positions.log.MOST_POSITIONS", 2)
    with pytest.raises(gnss_icd.InputError, match="limit of 2 records"):
        ReportWriter(tmp_path / "run.html", "", truth_file(tmp_path))


def test_the_spectrum_has_a_tone_at_its_radio_frequency_however_the_samples_come():
    samples = noise(4.1e6) + np.exp(2j * np.pi * np.arange(4_100_000) / 8).astype(np.complex64)
    whole, watch = SpectrumWatch(4e6, 1575.42e6).add(samples, 0), SpectrumWatch(4e6, 1575.42e6)
    pieces = (watch.add(samples[n : n + 7001], n) for n in range(0, len(samples), 7001))
    assert [each for own in pieces for each in own] == whole
    for record in whole:
        assert spectrum_mhz(record)[np.argmax(record["densities_db"])] == pytest.approx(1575.92)
        power = 4e6 * np.mean(10 ** (np.array(record["densities_db"]) / 10))
        assert power == pytest.approx(np.var(samples), rel=0.05)
    assert len(whole) == 2


@pytest.mark.parametrize("sigma", [2, 30, 3000])
def test_the_histogram_of_integers_has_no_comb(sigma):
    samples = np.round(np.random.default_rng(0).normal(0, sigma, (40_000, 2))).astype(np.int16)
    (record,) = SpectrumWatch(4e6, None).add(samples, 0)
    shares = np.array(record["in_phase"])
    middle = shares[shares > 0.3 * shares.max()]
    assert shares.sum() == pytest.approx(1)
    assert np.abs(np.diff(np.log(middle), 2)).max() < 0.45
    assert np.diff(np.flatnonzero(shares > 0.3 * shares.max())).max() == 1


def test_broadcast_text_stays_text_in_the_report(tmp_path):
    writer = ReportWriter(tmp_path / "run.html", "")
    message = {"type": "message", "t": 1.0, "signal": "gps-l1ca", "message": "lnav", "prn": 1}
    writer.add([message | {"valid": True, "fields": {"text": "<b>\x1b[2J"}}])
    writer.close()
    page = Page(tmp_path / "run.html")
    assert ("b" in page.tags, "<b>" in page.text, "\x1b" in page.text) == (False, True, False)


@pytest.mark.parametrize("prns", ["5", "1-32"])
@pytest.mark.slow
def test_acquire_plots_its_search_and_cuts_off_no_label(tmp_path, prns):
    path, plot = shared("data/peer/gps-sdr-sim-munich.ci1"), tmp_path / "search.png"
    assert command("acquire", path, *PEER_FLAGS[:6], "--prns", prns, "--plot", plot).returncode == 0
    pixels = matplotlib.image.imread(plot)
    assert pixels.min() < 0.5
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 1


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


def test_a_small_terminal_sums_the_channels_up_by_system(monkeypatch):
    from rich.console import Console

    measured = {"phase_locked": True, "cn0_dbhz": 40.0, "doppler_hz": 0.0}
    status = LiveStatus(None, None)
    for signal, count in (("galileo-e1", 10), ("gps-l1ca", 11), ("gps-l1c", 5)):
        satellites = [measured | {"prn": n + 1} for n in range(count)]
        record = {"type": "observables", "t": 1.0, "signal": signal, "satellites": satellites}
        status._overview.add([record])
    for lines, has_channels in ((24, False), (50, True)):
        monkeypatch.setenv("LINES", str(lines))
        with (console := Console(width=80)).capture() as shown:
            console.print(status._draw())
        assert re.search(r"GPS +11 +11 +0 +40.0\s+Galileo +10 +10 +0", shown.get())
        assert ("G07" in shown.get()) == has_channels
