# SPDX-License-Identifier: GPL-3.0-or-later
"""However a command is ended, its files are whole and nothing of it runs on."""

import contextlib
import os
import signal
import subprocess
import tarfile
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import HANG_S, command, shared

BAND = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2.048e6"]
OUTPUTS = ["--gpx", "a.gpx", "--kml", "a.kml", "--report", "a.html"]


@pytest.fixture(scope="module")
def warm():
    """Samples that fix at 9 s, and the flags to receive them from standard input."""
    flags = [*BAND, "--nav", shared("data/rinex/brdc0010.22n")]
    scene = ["--start", "2022-01-01T10:00:28", "--duration", 12]
    return command("simulate", "-o", "-", *flags, *scene).stdout, ["receive", "-", *flags]


@contextlib.contextmanager
def started(folder, *arguments, hangup="default"):
    # A child would otherwise ignore SIGHUP whenever the tests themselves run under nohup.
    line = ["env", f"--{hangup}-signal=HUP", "gnss-icd", *arguments]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(line, cwd=folder, bufsize=0, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_whole(folder):
    assert ElementTree.parse(folder / "a.gpx").findall(".//{*}trkpt")
    ElementTree.parse(folder / "a.kml")
    assert (folder / "a.html").read_text().endswith("</html>\n")


def feed(process, data):
    unsent = memoryview(data)
    with contextlib.suppress(BrokenPipeError):
        while unsent:
            unsent = unsent[process.stdin.write(unsent) :]


def await_fix(process):
    assert any(b" fix " in line for line in iter(process.stdout.readline, b""))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_one_signal_ends_a_run_whose_input_has_stalled(tmp_path, warm, number):
    samples, receive = warm
    with started(tmp_path, *receive, *OUTPUTS) as process:
        feed(process, samples)
        await_fix(process)
        process.send_signal(number)
        assert process.wait(60) == 130
        assert process.stdout.read().endswith((b" fix\n", b" fixes\n"))
    assert_whole(tmp_path)


def test_a_run_under_nohup_outlives_its_terminal(tmp_path, warm):
    samples, receive = warm
    with started(tmp_path, *receive, *OUTPUTS, hangup="ignore") as process:
        feed(process, samples)
        await_fix(process)
        process.send_signal(signal.SIGHUP)
        process.stdin.close()
        assert process.wait(60) == 0
    assert_whole(tmp_path)


def test_a_closed_standard_output_leaves_the_other_outputs_whole(tmp_path, warm):
    samples, receive = warm
    with started(tmp_path, *receive, *OUTPUTS, "--state", "state") as process:
        feed(process, samples[: len(samples) * 7 // 8])
        await_fix(process)
        process.stdout.close()
        feed(process, samples[len(samples) * 7 // 8 :])
        assert (process.wait(60), process.stderr.read()) == (0, b"")
    assert_whole(tmp_path)


def test_sigterm_leaves_a_whole_sigmf_archive(tmp_path):
    path = tmp_path / "a.sigmf"
    with started(tmp_path, "simulate", "-o", path, *BAND, "--duration", "1000") as process:
        while not (path.exists() and path.stat().st_size > 1e6) and process.poll() is None:
            time.sleep(0.02)
        process.terminate()
        assert process.wait(HANG_S) == 130
    with tarfile.open(path) as archive:
        assert len(archive.extractfile("a/a.sigmf-data").read()) > 9e5


def test_sigterm_leaves_no_job_of_a_batch_running(tmp_path):
    (tmp_path / "a.toml").write_text('signals="gps-l1ca"\nformat="ci8"\nrate=2e6\nduration=9999')

    def jobs():
        found = []
        for each in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                is_job = b"gnss_icd\0" in (each / "cmdline").read_bytes()
                found += [int(each.name)] * (is_job and (each / "cwd").resolve() == tmp_path)
        return found

    with started(tmp_path, "batch", "a.toml", "-o", "out", "--vary", "seed=1:4") as process:
        while len(jobs()) < 2 and process.poll() is None:
            time.sleep(0.05)
        process.terminate()
        status, left = process.wait(60), jobs()
        for each in left:
            os.kill(each, signal.SIGKILL)
    assert (status, left) == (130, [])
    assert "it has not run yet" in (tmp_path / "out/table.csv").read_text()
