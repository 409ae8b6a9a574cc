# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws what the receiver tracks in a recording of L1, for the README.

./run exec python3 benchmarks/real_sky.py L1_20211202_084700_4MHz_IQ.bin docs/real-sky.png
"""

import argparse
from pathlib import Path

import numpy as np

from gnss_icd import arrays
from gnss_icd.display.figures import new_figure, to_png
from gnss_icd.display.overview import COLOURS
from gnss_icd.navigation.systems import SYSTEMS

RATE = 4e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", help="ci8 at 4 Msps, with an inverted spectrum")
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    samples = arrays.read(options.recording, "ci8", RATE, conjugate=True).samples
    tracks = [each for each in arrays.track(samples, "all", RATE) if each.phase_locked[-1]]
    strengths_dbhz = {
        name: max(float(each.cn0_dbhz[-1]) for each in tracks if each.satellite == name)
        for name in sorted({each.satellite for each in tracks if each.satellite})
    }

    figure = new_figure(11, 2.7)
    bars, peak = figure.subplots(1, 2, gridspec_kw={"width_ratios": (3.2, 1)})
    for system, colour in zip(SYSTEMS.values(), COLOURS, strict=False):
        if own := {k: v for k, v in strengths_dbhz.items() if k[0] == system.letter}:
            bars.bar([*own], [*own.values()], color=colour, label=system.title)
    title = f"{len(strengths_dbhz)} real satellites in phase lock after {len(samples) / RATE:g} s"
    bars.set(
        title=f"{title} (recording: T. Takasu, PocketSDR)", ylabel="C/N0, dB-Hz", ylim=(25, 56)
    )
    bars.tick_params("x", labelrotation=90, labelsize=8)
    bars.margins(x=0.01)
    bars.legend(ncol=5, fontsize=8, loc="upper center", frameon=False)

    best = max(arrays.acquire(samples, "gps-l1ca", RATE), key=lambda each: each.cn0_dbhz)
    surface = best.surface(best.doppler_hz + np.linspace(-3e3, 3e3, 61))
    near = np.abs(surface.delays_s - best.code_delay_s) * surface.chip_rate_hz < 4
    grid = surface.delays_chips[near], surface.dopplers_hz / 1e3
    peak.pcolormesh(*grid, np.sqrt(surface.power[:, near]), shading="gouraud")
    peak.set(
        title=f"Search for {best.satellite}", xlabel="code delay, chips", ylabel="Doppler, kHz"
    )
    options.picture.write_bytes(to_png(figure))


if __name__ == "__main__":
    main()
