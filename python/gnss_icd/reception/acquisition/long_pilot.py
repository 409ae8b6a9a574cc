# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the phase of a pilot whose code is a multiple of the data code, as L2C's CL is of CM."""

import dataclasses

import numpy as np

from gnss_icd._kernels import Correlator, Snapshot
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.thresholds import threshold
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

# A satellite that a search has found shows its pilot at least this clearly; noise seldom does.
_FALSE_ALARM_RATE = 1e-2


def with_pilot_phase(
    snapshot: Snapshot, band: Band, signal: Signal, found: Detection
) -> Detection | None:
    """`found` is of the data code. The result numbers its period within the pilot's code."""
    searched = signal.searched
    step = int(searched.period_s / signal.period_s)
    # The pilot has no symbols, so it is summed over whole data codes.
    correlator = Correlator([band.replica(searched, signal.components[0], found.prn)])
    trials = [
        snapshot.correlate(
            correlator, dataclasses.replace(found, period=n).arrival(searched, band.sample_rate)
        )["prompt"]
        for n in range(signal.tracked_periods // step)
    ]
    if not (terms := len(trials[0])):
        return None
    powers = np.mean(np.abs(trials) ** 2, axis=1)
    best = int(powers.argmax())
    noise_power = np.delete(powers, best).mean()
    if not powers[best] > threshold(terms, len(powers), _FALSE_ALARM_RATE) * noise_power:
        return None
    return dataclasses.replace(found, period=best * step)


def at_data_code(signal: Signal, place: Detection) -> Detection:
    """The same place, given by the next start of the data code."""
    step = int(signal.searched.period_s / signal.period_s)
    return place.shifted(-place.period % step * place.received_period_s(signal))
