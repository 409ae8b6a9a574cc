# SPDX-License-Identifier: GPL-3.0-or-later
"""What a flowgraph says about the mistakes that newcomers make in Companion."""

import warnings

import pytest
from gnuradio import blocks, gr

import gnss_icd
from support import command, run_to_records

RATE = 2.6e6


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("sky") / "sky"
    flags = f"--signals gps-l1ca --format ci8 --rate {RATE} --duration 1.5".split()
    assert command("simulate", "-o", path, *flags).returncode == 0
    return str(path)


@pytest.mark.parametrize(
    ("source", "rate", "words"),
    [
        (gnss_icd.sample_source, RATE, "set its format to ci8"),
        (lambda path: blocks.file_source(8, path), RATE, "set its format to ci8"),
        (lambda path: gnss_icd.sample_source(path, "cu8"), RATE, "set its format to ci8"),
        (lambda path: gnss_icd.sample_source(path, "ci8"), 4e6, "Set the sample rate to 2.6e6"),
    ],
    ids=["as cf32", "by a File Source", "as unsigned", "at another rate"],
)
def test_a_wrong_setting_is_named_in_the_log_and_the_summary(
    recording, caplog, source, rate, words
):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        summary = run_to_records(source(recording), gnss_icd.receiver("gps-l1ca", rate))[-1]
    assert words in summary["diagnosis"]
    assert "--" not in summary["diagnosis"]
    assert caplog.text.count(words) == 1
    assert not [each for each in raised if each.category is RuntimeWarning]


def run_stages(source, *, handovers=True, bit_sync=True, display=None):
    search, tracking = gnss_icd.acquisition(sample_rate=RATE), gnss_icd.tracking(sample_rate=RATE)
    flowgraph = gr.top_block()
    flowgraph.connect(source, search)
    flowgraph.connect(source, tracking, *[gnss_icd.bit_sync()] * bit_sync, gnss_icd.frame_sync())
    if handovers:
        flowgraph.msg_connect(search, "handovers", tracking, "handovers")
    if display:
        flowgraph.msg_connect(tracking, "loops", display, "correlations")
    gnss_icd.run(flowgraph)


@pytest.mark.parametrize(
    ("sample_format", "wiring", "words"),
    [
        ("ci8", {}, ""),
        ("ci8", {"handovers": False}, "tracking has nothing on 'handovers'"),
        ("ci8", {"bit_sync": False}, "put bit_sync between them"),
        ("cf32", {}, "set its format to ci8"),
    ],
)
def test_a_chain_of_stages_names_what_it_lacks(recording, caplog, sample_format, wiring, words):
    run_stages(gnss_icd.sample_source(recording, sample_format), **wiring)
    assert words in caplog.text
    assert len(caplog.records) == bool(words)


def test_a_display_says_which_port_it_needs(recording, caplog, qt):
    display = gnss_icd.correlation_plot()
    run_stages(gnss_icd.sample_source(recording, "ci8"), display=display)
    display._refresh()
    assert caplog.messages == [
        "correlation_plot is connected to 'loops', which it does not draw; connect 'correlations' "
        "instead"
    ]
    assert "connect correlations, not loops" in display.qwidget().plotItem.titleLabel.text
