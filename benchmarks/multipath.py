# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the DLL's error envelopes on C/A, for one echo of half the amplitude, in and out of phase.

./run exec python3 benchmarks/multipath.py docs/multipath.png
"""

import argparse
import dataclasses

import numpy as np
from matplotlib.figure import Figure

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA

PRN = 7
DELAYS_M = np.r_[0:60:5, 60:481:20]
SETTLING_PERIODS = 2500
SETTINGS = {
    "early-late, 1 chip": TrackingSettings(spacing_chips=1.0),
    "early-late, auto": TrackingSettings(),
    "early-late, 0.1 chip": TrackingSettings(spacing_chips=0.1),
    "double-delta, auto": TrackingSettings(discriminator="double-delta"),
}


def error_m(band: Band, settings: TrackingSettings, delay_m: float, amplitude: float) -> float:
    """Of the tracking kernel itself, once it has settled."""
    direct = band.replica(GPS_L1CA, GPS_L1CA.data, PRN).period()
    hertz = np.fft.fftfreq(len(direct), 1 / band.sample_rate)
    channel = 1 + amplitude * np.exp(-2j * np.pi * hertz * delay_m / SPEED_OF_LIGHT)
    samples = np.tile(np.fft.ifft(np.fft.fft(direct) * channel).astype(np.complex64), 50)
    samples += np.random.default_rng(0).normal(0, 0.05, len(samples))
    channels = Channels(GPS_L1CA, band, settings=settings)
    channels.start(Detection(PRN, 0.0, 0.0, 60.0).to_record(GPS_L1CA, 0.0))
    for _ in range(SETTLING_PERIODS // 50):
        channels.process(samples)
    (each,) = channels.measure()["satellites"]
    late_periods = SETTLING_PERIODS - each["period"] - each["period_fraction"]
    return float(late_periods * GPS_L1CA.period_s * SPEED_OF_LIGHT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot")
    figure, path = Figure(figsize=(10, 4), layout="constrained"), parser.parse_args().plot
    for axes, rate in zip(figure.subplots(1, 2, sharey=True), (4e6, 20e6), strict=True):
        band = Band(rate, GPS_L1CA.carrier_hz)
        for n, (name, chosen) in enumerate(SETTINGS.items()):
            settings = dataclasses.replace(chosen, dll_bandwidth_hz=5.0)
            errors_m = [[error_m(band, settings, d, a) for a in (0.5, -0.5)] for d in DELAYS_M]
            axes.plot(DELAYS_M, errors_m, color=f"C{n}")[0].set_label(name)
            print(f"{rate / 1e6:g} Msps, {name}: at most {np.abs(errors_m).max():.1f} m")
        axes.set(
            title=f"{rate / 1e6:g} Msps", xlabel="Delay of the echo, m", ylabel="Range error, m"
        )
        axes.grid()
    axes.legend()
    figure.savefig(path, dpi=80)


if __name__ == "__main__":
    main()
