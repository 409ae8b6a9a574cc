# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures cold starts, tracking thresholds, false acquisitions and jitter.

./run exec python3 benchmarks/sensitivity.py FOLDER
"""

import argparse
import math
import subprocess
from pathlib import Path

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place
from gnss_icd.navigation.time.gps_time import parse_time
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.signals.band import Band
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.simulation.synthesis.sky import Sky
from gnss_icd.systems.gps.signals.ca import GPS_L1CA

START = "2026-01-01T02:08:22"
PRNS = [1, 5, 7, 12, 14, 21]
BAND = Band(4e6, GPS_L1CA.carrier_hz)
# The rate, the level to hold, and the dB from the whole signal down to the component tracked.
HELD = {
    "gps-l1ca": (4e6, 23, 0.0),
    "gps-l5": (12e6, 20, 3.0),
    "gps-l1c": (4e6, 20, 1.25),
    "navic-l1": (4e6, 20, 2.35),
}


def batch(*flags: object) -> None:
    subprocess.run(["gnss-icd", "batch", *map(str, flags)], check=True)


def scenario_file(folder: Path, name: str, signal: str, rate: float, more: str) -> Path:
    band = f'signals = "{signal}"\nformat = "ci8"\nrate = {rate}\n'
    (path := folder / f"{name}.toml").write_text(band + more)
    return path


def cold_starts(folder: Path) -> None:
    path = scenario_file(folder, "cold-start", "gps-l1ca", 4e6, "duration = 90\n")
    batch(path, "-o", folder / "cold", "--vary", "cn0=26,27,28,30,33", "--vary", "seed=1:3")


def holds(folder: Path) -> None:
    """Each fades for 10 s once it has its fix, and stays at the level for 34 s."""
    paths = []
    for signal, (rate, level, share_db) in HELD.items():
        prns = (
            f"position = [13, 78, 900]\nprns = {[*range(1, 8)]}"
            if "navic" in signal
            else f"prns = {PRNS}"
        )
        fade = f"[[power]]\ntimes = [26, 36]\ncn0 = [45, {level + share_db}]\n"
        more = f'start = "{START}"\nduration = 70\n{prns}\n{fade}'
        paths.append(scenario_file(folder, signal, signal, rate, more))
    batch(*paths, "-o", folder / "held", "--set", "receive.prns=1-7,12,14,21")


def sky(prns: list[int], cn0_dbhz: float | None) -> Sky:
    scene = Scenario(load_constellation(None, "gps"), parse_time(START), Place(*DEFAULT_POSITION))
    return Sky({"gps": scene}, {GPS_L1CA: prns}, BAND, cn0_dbhz, 0)


def false_acquisitions(_: Path) -> None:
    """Counted at the search, before tracking and the message's parity have had their say."""
    for name, source in (("noise", sky([7], 0)), ("beside 52 dB-Hz", sky([7], 52))):
        acquirer, false, searches = Acquirer(GPS_L1CA, BAND), 0, 0
        for seconds in GPS_L1CA.search_s * 17:
            source.render(samples := np.empty(acquirer.samples_for(seconds), np.complex64))
            found = acquirer.find(samples, [acquirer.everywhere(prn) for prn in range(1, 33)])
            false += sum(each.prn != 7 or name == "noise" for each in found)
            searches += 31 + (name == "noise")
        print(f"{name}: {false} false in {searches} searches")


def tracked(cn0_dbhz: float | None) -> Vector:
    """Chips and cycles of each satellite, ten times a second from 15 s on."""
    source = sky(PRNS, cn0_dbhz)
    channels = Channels(GPS_L1CA, BAND, settings=TrackingSettings(tracking="scalar"))
    sky(PRNS, 45).render(samples := np.empty(round(BAND.sample_rate / 10), np.complex64))
    acquirer = Acquirer(GPS_L1CA, BAND)
    for each in acquirer.find(samples, [*map(acquirer.everywhere, PRNS)]):
        channels.start(each.to_record(GPS_L1CA, 0.0) | {"cn0_dbhz": cn0_dbhz or 50})
    rows = []
    for _ in range(900):
        source.render(samples)
        channels.process(samples)
        satellites = channels.measure()["satellites"]
        rows.append(
            [(1023 * (e["period"] + e["period_fraction"]), e["carrier_cycles"]) for e in satellites]
        )
    return np.array(rows[150:])


def jitter(_: Path) -> None:
    """Against a run without noise. The loops' constants are those of lib/tracking."""
    clean = tracked(None)
    for cn0_dbhz in (30, 36, 42):
        errors = tracked(cn0_dbhz) - clean
        chips = math.sqrt(np.mean(errors[..., 0] ** 2))
        radians = 2 * math.pi * math.sqrt(np.mean(((errors[..., 1] + 0.25) % 0.5 - 0.25) ** 2))
        cn0 = 10 ** (cn0_dbhz / 10)
        seconds = max(each for each in (0.005, 0.01, 0.02) if each <= max(16 / cn0, 0.005))
        pll_hz = min(max(0.008 * cn0, 4), 18, 0.12 / seconds)
        pll_rad = math.sqrt(pll_hz / cn0 * (1 + 1 / (2 * seconds * cn0)))
        density = 2 * 1.023e6 / BAND.sample_rate / (4 * cn0) * (1 + 1 / (seconds * cn0))
        dll_hz = 0.53 * (1.4e-7 / density) ** 0.25
        dll_chips = math.sqrt(2 * dll_hz * density)
        code_db, phase_db = 20 * math.log10(chips / dll_chips), 20 * math.log10(radians / pll_rad)
        print(
            f"{cn0_dbhz} dB-Hz: code {293.05 * chips:.2f} m, {code_db:+.1f} dB from theory; "
            f"phase {radians:.3f} rad, {phase_db:+.1f} dB"
        )


def main() -> None:
    parts = {each.__name__: each for each in (cold_starts, holds, false_acquisitions, jitter)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    options = parser.parse_args()
    options.folder.mkdir(exist_ok=True)
    for name in options.only:
        parts[name](options.folder)


if __name__ == "__main__":
    main()
