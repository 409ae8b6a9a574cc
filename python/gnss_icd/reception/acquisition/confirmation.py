# SPDX-License-Identifier: GPL-3.0-or-later
"""Looks for a signal in the few places that a hand-over leaves."""

from collections.abc import Sequence

import numpy as np

from gnss_icd._kernels import Correlator, Replica, Snapshot
from gnss_icd.reception.acquisition.refinement import CoarsePeak, Detection
from gnss_icd.reception.acquisition.thresholds import threshold
from gnss_icd.signals.description import Signal

# Covers the other signal's tracking noise, the ionosphere, and the delay between two bands'
# filters.
_DELAY_UNCERTAINTY_S = 2e-6
# Covers the frequency steps of two tuners.
_DOPPLER_UNCERTAINTY_HZ = 100.0


def confirm(
    snapshot: Snapshot,
    sample_rate: float,
    signal: Signal,
    replicas: Sequence[Replica],
    places: Sequence[Detection],
) -> CoarsePeak | None:
    correlator = Correlator(replicas[:1])
    taps = {"early": -correlator.spacing, "prompt": 0, "late": correlator.spacing}
    reach = round(_DELAY_UNCERTAINTY_S * sample_rate / 3)
    cells, noise_powers, periods = [], [], []
    for place in places:
        for lag in range(-3 * reach, 3 * reach + 1, 3):
            shifted = place.shifted(lag / sample_rate)
            sums = snapshot.correlate(correlator, shifted.arrival(signal, sample_rate))
            if not len(sums):
                continue
            periods.append(len(sums))
            # The signal cancels in the difference of a period's halves.
            noise_powers.append(
                np.mean(np.abs(2 * sums["prompt_first_half"] - sums["prompt"]) ** 2)
            )
            for tap, offset in taps.items():
                cells.append(
                    (float(np.mean(np.abs(sums[tap]) ** 2)), shifted, offset / sample_rate)
                )
    if not cells:
        return None
    noise_power = float(np.mean(noise_powers))
    power, place, offset_s = max(cells, key=lambda cell: cell[0])
    # The margin is for the noise estimate's own error.
    if not power > 1.2 * threshold(min(periods), len(cells)) * noise_power > 0:
        return None
    return CoarsePeak(
        place.shifted(offset_s), _DOPPLER_UNCERTAINTY_HZ, power - noise_power, noise_power
    )
