# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import csv
import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest

from gnss_icd.batch import jobs
from gnss_icd.cli import impairments
from gnss_icd.errors import InputError
from support import HANG_S, command, free_port, shared

SCENARIO = """
signals = "gps-l1ca"
format = "ci8"
rate = 2.1e6
start = "2026-01-01T02:08:28"
prns = "1,5,7,12,14,21"
duration = 22
"""


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "sky.toml").write_text(SCENARIO)
    return tmp_path / "sky.toml"


def rows(folder):
    with (folder / "table.csv").open() as file:
        return list(csv.DictReader(file))


def wait_until(condition):
    deadline = time.monotonic() + HANG_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
def test_a_sweep_gives_a_table_and_plots_and_resumes_from_a_torn_journal(tmp_path, scenario):
    flags = ["batch", scenario, "-o", out := tmp_path / "out", "--vary", "cn0=15,45"]
    flags += ["--set", "max-ppm=0", "--set", "receive.prns=1,5,7,12,14,21"]
    first = command(*flags)
    assert first.returncode == 0, first.stderr
    weak, strong = rows(out)
    assert (weak["fixes"], weak["diagnosis"][:12]) == ("0", "No satellite")
    assert (strong["first_fix_s"], strong["satellites"]) == ("21.0", "6")
    assert 0 < float(strong["error_max_m"]) < 15
    assert (out / "plots.png").read_bytes().startswith(b"\x89PNG")

    (journal := out / "results.jsonl").write_bytes(journal.read_bytes()[:-20])
    again = command(*flags)
    assert (again.stdout, b"1 of 2 runs to do" in again.stderr) == (first.stdout, True)
    assert b"0 of 2 runs to do" in command(*flags).stderr


def test_a_bad_recording_fails_alone(tmp_path):
    (tmp_path / "empty").touch()
    files = shared("data/peer/gps-sdr-sim-munich.ci1"), tmp_path / "empty"
    flags = [f"--set={each}" for each in ("signals=gps-l1ca", "format=ci1", "rate=2.6e6")]
    result = command("batch", *files, "-o", tmp_path, *flags)
    assert (result.returncode, b"1 runs failed" in result.stderr) == (1, True)
    good, bad = rows(tmp_path)
    assert float(good["lat_deg"]) == pytest.approx(48.1372, abs=1e-4)
    assert "empty" in bad["error"]


@pytest.mark.slow
def test_no_result_is_lost_when_a_worker_dies(tmp_path, scenario):
    from distributed import Client

    def dask(role, *flags):
        program = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--no-dashboard", *flags]
        return subprocess.Popen(
            [*program, "--host", "127.0.0.1"], cwd=tmp_path, start_new_session=True
        )

    port, journal = free_port(), tmp_path / "results.jsonl"
    address = f"tcp://127.0.0.1:{port}"
    flags = ["-o", tmp_path, "--scheduler", address, "--vary", "seed=1:4", "--set", "duration=2"]
    processes = [dask("scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0")]
    try:
        processes.append(doomed := dask("worker", address, "--no-nanny", "--nthreads", "1"))
        with Client(address, timeout=HANG_S) as client:
            batch = subprocess.Popen(
                ["gnss-icd", "batch", scenario, *flags], start_new_session=True
            )
            processes.append(batch)
            wait_until(journal.exists)
            assert any(client.processing().values())
        os.killpg(doomed.pid, signal.SIGKILL)
        processes.append(dask("worker", address, "--no-nanny", "--nthreads", "2"))
        assert batch.wait(HANG_S) == 0
    finally:
        for each in processes:
            each.kill()
            each.wait()
    assert [(row["seed"], row["acquisitions"]) for row in rows(tmp_path)] == [
        (n, "6") for n in "1234"
    ]
    assert [json.loads(line)["version"] for line in journal.read_text().splitlines()] == [1] * 4


def test_the_receiver_is_not_told_the_scene(scenario):
    given = ["position=1,2,3", "RATE=4e6", "allow_unhealthy", "receive.prns=7"]
    (job,) = jobs.plan([str(scenario)], [jobs.parse_setting(each, False) for each in given])
    assert job.simulate == ["--position=1,2,3", "--rate=4e6"]
    assert " ".join(job.receive) == (
        "--allow-unhealthy --format=ci8 --prns=7 --rate=4e6 --signals=gps-l1ca"
    )
    scenario.write_text(SCENARIO + "cn0 = 30")
    assert jobs.plan([str(scenario)], [(k, [v]) for k, v in job.settings.items()])[0].key != job.key


def test_every_flag_for_an_impairment_goes_to_the_simulator(scenario):
    parser = argparse.ArgumentParser()
    impairments.add_arguments(parser)
    names = sorted(set(re.findall(r"--([a-z-]+)", parser.format_usage())))
    settings = [(name, ["1"]) for name in [*names, "receive.antenna"]]
    (job,) = jobs.plan([str(scenario)], settings)
    assert job.simulate == [f"--{name}=1" for name in names]
    assert " ".join(job.receive) == "--antenna=1 --format=ci8 --rate=2100000.0 --signals=gps-l1ca"


def test_ranges_and_their_mistakes():
    assert jobs.parse_setting("cn0=28:29:0.5, 40", True) == ("cn0", ["28", "28.5", "29", "40"])
    for text in ("cn0", "cn0=5:1", "cn0=1:2:0", "seed=0:1e9"):
        with pytest.raises(InputError):
            jobs.parse_setting(text, True)


@pytest.mark.parametrize("name", ["trajectory", "nav"])
@pytest.mark.parametrize("is_flag", [False, True])
def test_a_changed_file_of_a_scenario_makes_a_new_run(scenario, name, is_flag):
    named = scenario.parent / "named"
    scenario.write_text(SCENARIO + f'{name} = "named"\n' * (not is_flag))

    def key(text=None):
        if text:
            named.write_text(text)
        return jobs.plan([str(scenario)], [(name, [str(named)])] * is_flag)[0].key

    assert key("one") == key() != key("another")
