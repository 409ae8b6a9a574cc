# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixes on whole seconds, the host's time of them, and chrony."""

import os
import socket
import struct
import subprocess
import time

import numpy as np
import pytest

import gnss_icd
from gnss_icd import arrays
from gnss_icd.formats.outputs.chrony import ChronyWriter
from gnss_icd.radio import arrivals
from support import HANG_S, command, errors_m

# 2026-01-01T02:08:29Z
FIX = {"type": "fix", "utc": "2026-01-01T02:08:29.250000Z", "tow": 353327.25}
FIX |= {"utc_is_assumed": False, "suspect": False, "host_time_s": 1767233309.125}


def test_fixes_come_to_lie_on_whole_seconds_unless_the_inputs_are_asked_for():
    scene = {"start": "2026-01-01T02:08:27.63", "scenario": {"oscillator": {"ppm": 25}}}
    samples = arrays.simulate("gps-l1ca", 2.1e6, 29, sample_type="ci8", **scene)
    fixes = arrays.receive(samples, "gps-l1ca", 2.1e6, date="2026-01-01").fixes
    assert len(fixes) > 6 and errors_m(fixes).max() < 10
    assert np.diff([round(each["tow"]) for each in fixes[3:]]).tolist() == [1] * (len(fixes) - 4)
    assert max(abs(each["tow"] - round(each["tow"])) for each in fixes[3:]) < 1e-6
    assert [e["tow"] - e["t"] / (1 + 25e-6) for e in fixes] == pytest.approx(
        [353307.63] * len(fixes), abs=1e-6, rel=0
    )
    plain = arrays.receive(samples, "gps-l1ca", 2.1e6, date="2026-01-01", epochs="samples").fixes
    assert {each["t"] % 1 for each in plain} == {0}


def test_the_earliest_arrivals_date_the_samples_and_a_loss_is_followed(monkeypatch):
    monkeypatch.setattr(arrivals, "steady_s", lambda: 100.0)
    monkeypatch.setattr(time, "time", lambda: 1100.0)
    clock, delays_s = arrivals.Arrivals(), np.random.default_rng(0).exponential(0.01, 500)
    for n, delay_s in enumerate(delays_s, start=1):
        clock.add(20_000 * n, 50 + 0.02 * n + delay_s + 0.3 * (n > 440))
        if n == 440:
            assert clock.host_time_s(8_000_000, 1e6) == pytest.approx(1058, abs=5e-4)
    assert clock.host_time_s(9_000_000, 1e6) == pytest.approx(1059.3, abs=1e-3)


def test_only_a_sure_time_is_sent(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as server:
        server.bind(path := str(tmp_path / "sock"))
        doubtful = [FIX | {key: True} for key in ("suspect", "utc_is_assumed", "time_is_rough")]
        leap = FIX | {"utc": "2016-12-31T23:59:60.250000Z"}
        ChronyWriter(path).add([*doubtful, leap, FIX])
        sample = struct.unpack("qqdiiii", server.recv(100, socket.MSG_DONTWAIT))
        assert sample == (1767233309, 125000, pytest.approx(0.125), 0, 0, 0, 0x534F434B)
        with pytest.raises(BlockingIOError):
            server.recv(100, socket.MSG_DONTWAIT)


def test_chrony_takes_the_samples(tmp_path):
    """With -x it never sets the clock, and with no port it talks to nobody."""
    lines = [f"refclock SOCK {tmp_path}/sock refid GNSS", f"logdir {tmp_path}", "log refclocks"]
    lines += [f"pidfile {tmp_path}/pid", "port 0", "cmdport 0", "bindcmdaddress /"]
    user = ["-u", "root"] if os.geteuid() == 0 else ["-U"]
    log, deadline = tmp_path / "refclocks.log", time.monotonic() + HANG_S
    with subprocess.Popen(["/usr/sbin/chronyd", "-x", "-d", *user, *lines]) as chrony:
        try:
            while not (log.exists() and "GNSS" in log.read_text()):
                assert chrony.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
                if (tmp_path / "sock").exists():
                    now = int(time.time())
                    utc = time.strftime("%Y-%m-%dT%H:%M:%S.000000Z", time.gmtime(now))
                    fix = FIX | {"utc": utc, "tow": 1.0, "host_time_s": now - 0.0125}
                    ChronyWriter(tmp_path / "sock").add([fix])
        finally:
            chrony.terminate()
    row = next(each.split() for each in log.read_text().splitlines() if "GNSS" in each)
    assert float(row[6]) == pytest.approx(0.0125, abs=1e-6)


def test_a_missing_socket_or_a_file_as_the_input_is_refused(tmp_path):
    with pytest.raises(gnss_icd.InputError, match=r"cannot reach chrony.*refclock SOCK"):
        gnss_icd.chrony_sink(tmp_path / "none")
    assert b"--chrony is for a --device" in command("receive", "x", "--chrony", "y").stderr
