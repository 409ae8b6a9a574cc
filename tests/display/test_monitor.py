# SPDX-License-Identifier: GPL-3.0-or-later
"""The status page, through HTTP and in Chromium."""

import contextlib
import http.client
import json
import re
import shutil
import socket
import subprocess
import time

import pytest

import gnss_icd
from gnss_icd import arrays
from gnss_icd.display.monitor import Monitor
from support import HANG_S, command, free_port, of_type

START = "2026-01-01T02:08:28"
ALARM = {"type": "event", "t": 30.0, "kind": "spoofing", "text": "<script>counterfeit</script>"}


def ask(port, path="/", method="GET", **headers):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, HANG_S)) as connection:
        connection.request(method, path, headers=headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


@pytest.fixture(scope="module")
def records():
    samples = arrays.simulate("gps-l1ca", 2.1e6, 22, start=START, prns="1-20")
    return arrays.receive(samples, "gps-l1ca", 2.1e6, date=START).records


@pytest.fixture
def served(records):
    monitor = Monitor(port := free_port())
    monitor.add(records)
    yield monitor, port
    monitor.close()


def test_the_json_has_the_last_fix_and_its_channels(served, records):
    status, fix = json.loads(ask(served[1], "/status.json")[1]), of_type(records, "fix")[-1]
    assert status["fix"] == json.loads(json.dumps(fix))
    assert [each["prn"] for each in status["channels"] if each["used"]] == fix["prns"]["gps"]


def test_an_alarm_stands_at_the_top_and_its_text_stays_text(served):
    served[0].add([ALARM])
    page = ask(served[1], "/?peak=<b>")[1]
    assert re.search(r"<h1>SUSPECT.*role=.alert.>&lt;script&gt;counterfeit", page, re.DOTALL)
    assert "<b>" not in page


def test_it_is_read_only_and_for_this_machine_alone(served):
    monitor, port = served
    assert monitor._server.socket.getsockname()[0] == "127.0.0.1"
    assert ask(port, method="POST")[0] == 501
    assert ask(port, "/pyproject.toml")[0] == 404
    assert ask(port, Host=f"elsewhere.example:{port}")[0] == 403
    assert ask(port, Host="localhost:9000")[0] == 200


def test_clients_that_stall_hold_up_neither_the_receiver_nor_other_clients(served):
    monitor, port = served
    with contextlib.ExitStack() as stack:
        for request in (b"", b"GET / HT", b"GET / HTTP/1.0\r\n\r\n") * 3:
            client = stack.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
            client.connect(("127.0.0.1", port))
            client.sendall(request)
        assert ask(port)[0] == 200
        monitor.add([ALARM])
        monitor.close()
    with pytest.raises(ConnectionRefusedError):
        ask(port)


def test_a_wrong_address_or_a_port_in_use_is_refused(served):
    for address, words in (("http", "write 8080"), (70000, "write 8080"), (served[1], "in use")):
        with pytest.raises(gnss_icd.InputError, match=words):
            gnss_icd.monitor_sink(address)


def test_the_command_serves_every_panel_while_it_runs(tmp_path):
    flags = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.1e6"]
    made = command("simulate", "-o", tmp_path / "sky", *flags, "--start", START, "--duration", 23)
    assert made.returncode == 0
    program = ["gnss-icd", "receive", "-", *flags, "--monitor", str(port := free_port())]
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        process.stdin.write((tmp_path / "sky").read_bytes())
        deadline = time.monotonic() + HANG_S
        while not json.loads(ask(port, "/status.json")[1])["fix"] and time.monotonic() < deadline:
            time.sleep(0.1)
        page = ask(port, "/?peak=gps-l1ca+G12")[1]
    assert process.returncode == 0
    assert re.findall("<figcaption>(.*?)<", page) == [
        "Sky",
        "Track about its mean",
        "C/N0 of GPS",
        "C/N0 of QZSS",
        "Spectrum",
        "Histogram",
        "Correlation peak, gps-l1ca G12",
    ]
    assert not re.search("https?:|src=", page)


@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
@pytest.mark.slow
@pytest.mark.parametrize("ends", [False, True])
def test_in_chromium_the_page_follows_the_receiver_and_says_when_it_is_gone(
    served, tmp_path, monkeypatch, ends
):
    monitor = served[0]
    monkeypatch.setattr("gnss_icd.display.monitor._REDRAW_S", 0)

    def after_the_first_page():
        page = latest()
        monitor.add([ALARM])
        if ends:
            monitor._server.verify_request = lambda *_: False
        return page

    latest, monitor._server.latest = monitor._server.latest, after_the_first_page
    flags = ["--headless", "--no-sandbox", "--virtual-time-budget=3000", "--dump-dom"]
    program = ["chromium", *flags, f"--user-data-dir={tmp_path}", monitor.url]
    shown = subprocess.run(program, capture_output=True, text=True, timeout=HANG_S).stdout
    assert "48.137" in shown
    assert ('class="alarm" hidden' in shown) != ends
    assert "SUSPECT" in shown or ends
