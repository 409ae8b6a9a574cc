# SPDX-License-Identifier: GPL-3.0-or-later
"""What several test files need."""

import csv
import importlib.util
import json
import os
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import gr

import gnss_icd
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place
from gnss_icd.navigation.time.gps_time import parse_time
from gnss_icd.reception.decoding.preamble_framer import PreambleSync
from gnss_icd.reception.decoding.symbol_readers import ViterbiDecoders
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.altered import AlteredConstellation
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.synthesis.sky import Sky
from gnss_icd.systems.gps.signals.ca import GPS_L1CA

ROOT = Path(__file__).resolve().parent.parent
MUNICH = Place(*DEFAULT_POSITION)
RECORDINGS = {
    "L1_20211202_084700_4MHz_IQ.bin": "--rate 4e6 --format ci8 --conjugate",
    "L1_20211125_004000_12MHz_I.bin": "--rate 12e6 --format ri8 --center 1572.42e6",
    "hanoi-l1.ci8": "--rate 5e6 --format ci8 --center 1575468750",
    "hanoi-l5.ci8": "--rate 30e6 --format ci8 --center 1176328125",
    "L2_20211202_084700_4MHz_IQ.bin": "--rate 4e6 --format ci8 --conjugate",
}
HANG_S = 300
"""Only a hang takes this long."""
MAY_SKIP = not os.environ.get("CI")
"""In CI, a test that lacks something fails."""

needs_osmosdr = pytest.mark.skipif(
    MAY_SKIP and importlib.util.find_spec("osmosdr") is None, reason="gr-osmosdr is not installed"
)


def shared(name):
    """A file that is kept beside the checkout. CI must have it."""
    folder = ROOT.parent / "shared"
    if MAY_SKIP and not folder.is_dir():
        pytest.skip("the public test files are not in ../shared")
    return folder / name


def pyubx2():
    """`./run` gets it from PyPI, which a machine may not reach."""
    return pytest.importorskip("pyubx2") if MAY_SKIP else importlib.import_module("pyubx2")


def shared_table(name):
    with shared(name).open(newline="") as file:
        return list(csv.DictReader(file))


def logged_frames(name, width):
    """(week, tow, prn, bits) for each line of a file in data/frames."""
    for line in shared(f"data/frames/{name}").read_text().splitlines():
        week, tow, prn, digits = line.split()
        bits = np.unpackbits(np.frombuffer(bytes.fromhex(digits + "0" * (len(digits) % 2)), "u1"))
        yield int(week), int(tow), int(prn), bits[:width]


def command(*arguments, **options):
    return subprocess.run(
        ["gnss-icd", *map(str, arguments)], capture_output=True, timeout=HANG_S, **options
    )


def json_records(*arguments):
    result = command(*arguments, "--json")
    assert result.returncode == 0, result.stderr.decode()
    return [json.loads(line) for line in result.stdout.splitlines()]


def of_type(records, kind):
    return [record for record in records if record["type"] == kind]


def errors_m(fixes, truth=MUNICH):
    assert fixes
    return np.linalg.norm(np.array([fix["ecef_m"] for fix in fixes]) - truth.ecef_m, axis=1)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def sky(
    prns,
    cn0_dbhz,
    band=None,
    seed=0,
    signal=GPS_L1CA,
    start=DEFAULT_START,
    place=MUNICH,
    scene=None,
    **atmosphere,
):
    """`scene` has the tables of a scenario."""
    constellation, effects = load_constellation(None, signal.system), load_scenario(scene).effects
    scenario = Scenario(constellation, parse_time(start), place, effects=effects, **atmosphere)
    band = band or Band(2.6e6, signal.carrier_hz)
    return Sky({signal.system: scenario}, {signal: prns}, band, cn0_dbhz, seed)


def render(source, count):
    samples = np.empty(round(count), np.complex64)
    source.render(samples)
    return samples


def noise(count, seed=0):
    """Complex, of unit power."""
    values = np.random.default_rng(seed).standard_normal(2 * round(count), np.float32)
    return values.view(np.complex64) * np.float32(0.5**0.5)


def ca_signs(prn):
    return 1.0 - 2.0 * GPS_L1CA.code("data", prn).chips(0, 1023)


def textbook_ca(prn, rate, count, doppler_hz=0.0, delay_s=0.0, offset_hz=0.0, bits=None):
    """Rectangular chips of unit power, made without any kernel."""
    seconds = np.arange(round(count)) / rate
    chips = np.floor((seconds - delay_s) * 1.023e6 * (1 + doppler_hz / 1575.42e6)).astype(int)
    levels = ca_signs(prn)[chips % 1023]
    if bits is not None:
        levels *= 1.0 - 2.0 * bits[chips // 20460 % len(bits)]
    return (levels * np.exp(2j * np.pi * (doppler_hz + offset_hz) * seconds)).astype(np.complex64)


def amplitude_for(cn0_dbhz, rate):
    """Beside noise of unit power."""
    return np.float32(np.sqrt(10 ** (cn0_dbhz / 10) / rate))


def run_to_records(*chain, port="records"):
    """Connects the blocks in a row, runs them, and returns what the last one published."""
    records = []
    flowgraph = gr.top_block()
    flowgraph.connect(*chain)
    flowgraph.msg_connect(chain[-1], port, gnss_icd.record_callback(records.append), "records")
    gnss_icd.run(flowgraph)
    return records


def random_bits(count, seed=0):
    return np.random.default_rng(seed).integers(0, 2, count, np.uint8)


def awgn(bits, esn0_db, seed=0):
    """Soft symbols."""
    values = np.random.default_rng([seed, 1]).standard_normal(len(bits))
    return np.float32(1 - 2.0 * bits + values / np.sqrt(2 * 10 ** (esn0_db / 10)))


def events(records, kind):
    return [event for event in of_type(records, "event") if event["kind"] == kind]


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def rtklib_positions(folder, *files, base_m=None, interval_s=None, **options):
    """Rows of tow, x, y, z and quality from rnx2rtkp. Its -sys flag would add every system."""
    settings = {"posmode": "kinematic", "navsys": 1, "ionoopt": "brdc", "tropopt": "saas"} | options
    (folder / "rtklib.conf").write_text(
        "".join(f"pos1-{k}={v}\n" for k, v in settings.items()) + "out-timeform=tow\n"
    )
    flags = ["-k", folder / "rtklib.conf", "-e", *(("-r", *base_m) if base_m is not None else ())]
    flags += ["-ti", interval_s] if interval_s else []
    result = subprocess.run(
        ["rnx2rtkp", *map(str, [*flags, *files])], capture_output=True, text=True, timeout=HANG_S
    )
    rows = [line.split()[1:6] for line in result.stdout.splitlines() if not line.startswith("%")]
    return np.array(rows, float)


_OPEN_COMPANION = """
eval "$(gnss-icd env)"
gnuradio-companion "$1" >companion.log 2>&1 &
until xwininfo -root -tree | grep "$(basename "$1")"; do
    kill -0 $! || { cat companion.log; exit 1; }
    sleep 0.2
done
kill $!
! grep -i 'traceback\\|not found' companion.log
"""


def companion_window(flowgraph, folder, environment=os.environ):
    """Opens it in GNU Radio Companion on a virtual screen, and returns the window's title."""
    result = subprocess.run(
        ["xvfb-run", "-a", "bash", "-c", _OPEN_COMPANION, "-", flowgraph],
        cwd=folder,
        env={**environment, "HOME": str(folder)},
        capture_output=True,
        text=True,
        timeout=HANG_S,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def with_effects(plain, start, effects):
    return AlteredConstellation(
        plain, start, effects, True, plain.true_ionosphere, lambda t: MUNICH
    )


def convolutional_frames(signal, symbols, pieces=1):
    """The last symbol and the bits of each frame, through the Viterbi decoder and preamble sync."""
    signal = SIGNALS[signal]
    records = np.zeros(len(symbols), gnss_icd.RECORD_DTYPE)
    records["prn"], records["data"] = signal.default_prns[0], symbols
    records["period"] = np.arange(len(symbols)) * signal.periods_per_symbol
    records["t"] = np.arange(len(symbols)) * float(signal.symbol_s)
    decoder, sync = ViterbiDecoders(signal), PreambleSync(signal)
    pdus = [pdu for each in np.array_split(records, pieces) for pdu in decoder.process(each)]
    frames = (frame for each in [*pdus, *decoder.flush()] for frame in sync(each))
    return [(e["period"] // signal.periods_per_symbol, e["payload"].tolist()) for e in frames]
