# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples, through GNU Radio Companion's own compiler."""

import contextlib
import os
import re
import signal
import subprocess
import threading

import pytest

from gnss_icd.signals.description import SIGNALS
from support import HANG_S, ROOT, command, free_port, json_records, needs_osmosdr, of_type, shared

MUNICH_FIX = r"fix \S+ +48\.137[12]\d+, 11\.575[56]"
BENGALURU_FIX = r"fix \S+ +12\.9(700|699)\d+, 77\.5(900|899)"
# The rate, a start just before the messages that a fix needs, and the time that they take.
SKIES = {
    "gps_l1ca": (2.6e6, "2026-01-01T02:08:28", 24),
    "gps_l5": (12e6, "2026-01-01T02:08:22", 26),
    "gps_l1c": (4e6, "2026-01-01T02:08:22", 24),
    "navic_l1": (4e6, "2026-01-01T02:08:22", 24),
}
B1C_FLAGS = "--signals beidou-b1c --format ci8 --rate 4e6 --prns 20"
STAGES = "transmit", "receive"
OTHERS = "modulation_spectra", "zeromq_front", "zeromq_back", "own_decoder"
# The receiver and the rate for each transmitter that has no receiver of its own.
SHARED_RECEIVERS = {
    "galileo_e1": ("galileo_receive", 4e6),
    "galileo_e5a": ("galileo_receive", 12e6),
    "gps_l2c": ("any_receive", 4e6),
    "navic_l5": ("any_receive", 4e6),
    "beidou_b2a": ("any_receive", 12e6),
    "beidou_b1i": ("any_receive", 5e6),
    "sbas_l1": ("any_receive", 4e6),
}


# An example with a display stays open when its input has ended. This closes it then.
CLOSING = """
import runpy, sys, threading
from gnuradio import gr
from PyQt5 import Qt
def start(flowgraph, start=gr.top_block.start):
    start(flowgraph)
    (waiting := threading.Thread(target=flowgraph.wait)).start()
    flowgraph.watch = Qt.QTimer(timeout=lambda: waiting.is_alive() or flowgraph.close())
    flowgraph.watch.start(400)
gr.top_block.start = start
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def compiled(folder, name, *arguments):
    """The command that runs it."""
    path = ROOT / "examples" / f"{name}.grc"
    flags = ["grcc", path, "-o", folder]
    result = subprocess.run(flags, capture_output=True, text=True, timeout=HANG_S)
    assert result.returncode == 0, result.stdout + result.stderr
    return [folder / f"{path.stem}.py", *map(str, arguments)]


def run_example(folder, name, *arguments):
    program = compiled(folder, name, *arguments)
    if not name.endswith("_transmit"):
        assert "gnss_icd.dashboard(" in program[0].read_text()
        settings = "QT_QPA_PLATFORM=offscreen", f"XDG_CONFIG_HOME={folder}"
        program = ["env", *settings, "python3", "-c", CLOSING, *program]
    result = subprocess.run(program, cwd=folder, capture_output=True, text=True, timeout=HANG_S)
    assert result.returncode == 0, result.stderr
    assert "Traceback" not in result.stderr, result.stderr
    return result.stdout


@contextlib.contextmanager
def running(*program):
    """Until the block ends, or until it hangs."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(map(str, program), text=True, start_new_session=True, **pipes) as process:

        def end():
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        watchdog = threading.Timer(HANG_S, end)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            end()


def assert_prints(process, pattern):
    printed = ""
    for line in process.stdout:
        printed += line
        assert "Traceback" not in line, printed
        if re.search(pattern, line):
            return
    pytest.fail(printed)


@pytest.fixture
def screen():
    """The command prefix that gives a program an X server."""
    with running("Xvfb", "-displayfd", 1, "-screen", 0, "1280x800x24") as server:
        number = next(line for line in server.stdout if line.strip().isdigit())
        yield "env", f"DISPLAY=:{number.strip()}"
        server.terminate()
        server.wait()


@contextlib.contextmanager
def piped_sky(folder, name, sample_format):
    rate, start, seconds = SKIES[name]
    os.mkfifo(path := folder / "sky")
    flags = f"--format {sample_format} --rate {rate} --start {start} --duration {seconds}".split()
    flags += ["--position", "12.97,77.59,900"] * (name == "navic_l1")
    with running("gnss-icd", "simulate", "-o", path, "--signals", name.replace("_", "-"), *flags):
        yield path


def fix_of(name):
    return BENGALURU_FIX if name == "navic_l1" else MUNICH_FIX


def test_every_example_is_tested_here():
    tested = {*OTHERS, *(f"{name}_{stage}" for name in SKIES for stage in STAGES)}
    tested |= {"galileo_receive", "any_receive", "any_loopback", "any_radio", "snapshots"}
    tested |= {"beidou_b1c_transmit", "beidou_b1c_receive", "rtk_loopback"}
    tested |= {"glonass_l1_transmit", "glonass_l1_receive"}
    tested |= {f"{name}_transmit" for name in SHARED_RECEIVERS}
    assert {each.stem for each in (ROOT / "examples").glob("*.grc")} == tested


@pytest.mark.parametrize("name", SKIES)
@pytest.mark.slow
def test_the_receiver_locks_on_what_the_transmitter_wrote(tmp_path, name):
    run_example(tmp_path, f"{name}_transmit", "--seconds", 2, "--prn", 3)
    assert re.search(r"PRN +3: phase lock", run_example(tmp_path, f"{name}_receive"))


@pytest.mark.slow
def test_the_ca_receiver_fixes_on_another_simulators_signal(tmp_path):
    path = shared("data/peer/gps-sdr-sim-munich.ci1")
    flags = ["--path", path, "--sample-format", "ci1", "--date", "2022-01-01"]
    printed = run_example(tmp_path, "gps_l1ca_receive", *flags)
    assert re.search(r"fix 2022-01-01T10:00:53\S+ +48\.137[12]\d+, 11\.575[56]", printed)


@pytest.mark.parametrize("name", [*SKIES][1:])
@pytest.mark.slow
def test_the_other_receivers_fix_on_a_whole_sky(tmp_path, name):
    with piped_sky(tmp_path, name, "ci8") as path:
        assert re.search(fix_of(name), run_example(tmp_path, f"{name}_receive", "--path", path))


@pytest.mark.slow
def test_the_receiver_with_a_users_decoder_fixes(tmp_path):
    with piped_sky(tmp_path, "gps_l1c", "ci8") as path:
        assert re.search(MUNICH_FIX, run_example(tmp_path, "own_decoder", "--path", path))


@pytest.mark.parametrize("name", [*SKIES, "gps_p"])
@pytest.mark.slow
def test_the_loopback_fixes(tmp_path, name):
    signals = "gps-l1ca,gps-l1p" if name == "gps_p" else name.replace("_", "-")
    flags = ["--signals", signals, "--samp-rate", SKIES.get(name, [12e6])[0], "--seconds", 42]
    flags += ["--place", "12.97,77.59,900"] * (name == "navic_l1")
    printed = run_example(tmp_path, "any_loopback", *flags)
    assert re.search(fix_of(name), printed)
    assert ("gps-l1p" in printed) == (name == "gps_p")


@pytest.mark.parametrize("name", SKIES)
@needs_osmosdr
@pytest.mark.slow
def test_the_radio_receiver_fixes_on_osmosdrs_file_source(tmp_path, screen, name):
    with piped_sky(tmp_path, name, "cf32") as path:
        device = f"file={path},rate={SKIES[name][0]},repeat=false,throttle=false"
        flags = ["--device", device, "--samp-rate", SKIES[name][0]]
        flags += [
            "--signals",
            name.replace("_", "-"),
            "--center",
            SIGNALS[name.replace("_", "-")].carrier_hz,
        ]
        with running(*screen, *compiled(tmp_path, "any_radio", *flags)) as receiver:
            assert_prints(receiver, fix_of(name))


@pytest.mark.parametrize("name", SHARED_RECEIVERS)
@pytest.mark.slow
def test_a_shared_receiver_locks_on_what_each_transmitter_wrote(tmp_path, name):
    prn = {"beidou_b2a": 20, "beidou_b1i": 20, "sbas_l1": 131}.get(name, 3)
    run_example(tmp_path, f"{name}_transmit", "--seconds", 2, "--prn", prn)
    receiver, rate = SHARED_RECEIVERS[name]
    flags = ["--path", f"{name}.ci8", "--samp-rate", rate, "--signal-name", name.replace("_", "-")]
    assert re.search(rf"PRN +{prn}: phase lock", run_example(tmp_path, receiver, *flags))


@pytest.mark.parametrize("example", ["galileo_receive", "any_receive"])
@pytest.mark.slow
def test_the_shared_receivers_fix_on_another_simulators_e1(tmp_path, example):
    flags = ["--path", shared("data/peer/signalsim-hamburg.ci1"), "--sample-format", "ci1"]
    flags += ["--samp-rate", 4.2e6, "--signal-name", "galileo-e1"]
    assert re.search(
        r"fix \S+ +53\.5(499|500)\d+, 9\.9(899|900)", run_example(tmp_path, example, *flags)
    )


@pytest.mark.slow
def test_the_b1c_examples_pass_a_frame_and_fix_on_another_simulators_signal(tmp_path):
    run_example(tmp_path, "beidou_b1c_transmit", "--seconds", 37)
    records = json_records("receive", tmp_path / "beidou_b1c.ci8", *B1C_FLAGS.split())
    assert [each["prn"] for each in of_type(records, "ephemeris")] == [20]
    flags = ["--path", shared("data/peer/signalsim-hamburg.ci1"), "--sample-format", "ci1"]
    printed = run_example(tmp_path, "beidou_b1c_receive", *flags, "--samp-rate", 4.2e6)
    assert re.search(r"fix \S+ +53\.5(499|500)\d+, 9\.9(899|900)", printed)


@pytest.mark.slow
def test_the_glonass_examples_pass_a_frame_and_fix_on_a_whole_sky(tmp_path):
    run_example(tmp_path, "glonass_l1_transmit", "--seconds", 36)
    flags = ["--signals", "glonass-l1", "--format", "ci8", "--rate", "10e6"]
    (found,) = of_type(json_records("receive", tmp_path / "glonass_l1.ci8", *flags), "ephemeris")
    assert (found["satellite"], found["channel"]) == ("R03", 5)
    flags += ["--start", "2026-01-01T02:03:46", "--duration", 16]
    assert command("simulate", "-o", tmp_path / "glonass_l1.ci8", *flags).returncode == 0
    assert re.search(MUNICH_FIX, run_example(tmp_path, "glonass_l1_receive"))


@pytest.mark.slow
def test_two_antennas_give_a_fixed_solution(tmp_path):
    last = [e for e in run_example(tmp_path, "rtk_loopback").splitlines() if " fix " in e][-1]
    assert re.search(r"48\.14(50000|49999)\d*, 11\.58(2000|1999)\d+, 52[45].*fixed", last)


@pytest.mark.slow
def test_the_loopback_of_any_signal_fixes(tmp_path):
    assert re.search(MUNICH_FIX, run_example(tmp_path, "any_loopback"))
    assert re.search(MUNICH_FIX, run_example(tmp_path, "any_loopback", "--signals", "galileo-e1"))
    flags = ["--signals", "navic-l5", "--seconds", "62", "--place", "12.97,77.59,900"]
    assert re.search(BENGALURU_FIX, run_example(tmp_path, "any_loopback", *flags))


@needs_osmosdr
@pytest.mark.slow
def test_the_radio_receiver_of_all_signals_fixes_on_the_one_that_is_there(tmp_path, screen):
    with piped_sky(tmp_path, "gps_l1c", "cf32") as path:
        device = f"file={path},rate=4e6,repeat=false,throttle=false"
        with running(*screen, *compiled(tmp_path, "any_radio", "--device", device)) as receiver:
            assert_prints(receiver, MUNICH_FIX)


@pytest.mark.slow
def test_the_snapshot_example_writes_a_track(tmp_path):
    log, nav = (shared(f"data/snapshots/snappergps-oxford.{each}") for each in ("json", "nav"))
    assert "151 fixes" in run_example(tmp_path, "snapshots", "--path", log, "--nav", nav)
    assert (tmp_path / "track.gpx").read_text().count('lat="51.7') == 151


def test_the_spectra_get_samples_of_every_modulation(tmp_path, screen):
    (program,) = compiled(tmp_path, "modulation_spectra")
    watcher = f"""
import runpy, time
from PyQt5 import Qt
application = Qt.QApplication([])
top = runpy.run_path("{program}")["modulation_spectra"]()
top.start()
top.show()
while min(top.spectra.nitems_read(port) for port in range(4)) < 1e6:
    application.processEvents()
print("all four are drawn", flush=True)
"""
    with running(*screen, "python3", "-c", watcher) as process:
        assert_prints(process, "all four are drawn")


@pytest.mark.slow
def test_a_receiver_in_two_processes_fixes(tmp_path):
    flags = [f"--{each}=tcp://127.0.0.1:{free_port()}" for each in ("ranges", "messages")]
    path = tmp_path / "gps_l1ca.ci8"
    scene = "--signals gps-l1ca --format ci8 --rate 2.6e6 --start 2026-01-01T02:08:28 --duration 26"
    assert command("simulate", "-o", path, *scene.split()).returncode == 0
    front = compiled(tmp_path, "zeromq_front", "--path", path, *flags)
    with running(*compiled(tmp_path, "zeromq_back", *flags)) as back, running(*front):
        assert_prints(back, MUNICH_FIX)
