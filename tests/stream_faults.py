# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts drops and outages into a simulated sky, and audits the times that a receiver then gives."""

from dataclasses import dataclass

import numpy as np

from gnss_icd import arrays
from gnss_icd.formats.observations import EpochBuilder
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime, wrap
from gnss_icd.reception.record_queue import sort_key
from gnss_icd.signals.catalog import find_signal


@dataclass(frozen=True)
class Fault:
    """At `t` in the receiver's input, `dropped_s` are cut out in the middle of an outage."""

    t: float
    dropped_s: float = 0.0
    outage_s: float = 0.0


class Scene:
    def __init__(self, signals, rate, seconds, **options):
        self.signals, self.rate, self.truth = signals, rate, []
        self.center_hz = options.get("center_hz")
        self.samples = arrays.simulate(
            signals, rate, seconds, truth=self.truth, sample_type="ci8", **options
        )
        self.start = GpsTime(self.truth[0]["week"], self.truth[0]["tow"])

    def spoilt(self, faults, seconds=None):
        pieces, taken, dropped = [], 0, 0
        for fault in faults:
            cut = round((fault.t + fault.outage_s / 2) * self.rate) + dropped
            pieces.append(self.samples[taken:cut])
            dropped += round(fault.dropped_s * self.rate)
            taken = cut + round(fault.dropped_s * self.rate)
        samples = np.concatenate([*pieces, self.samples[taken:]])
        for fault in faults:
            dead = samples[round(fault.t * self.rate) :][: round(fault.outage_s * self.rate)]
            # Scrambled, the satellites are only a little more noise.
            dead *= np.resize(np.random.default_rng(0).choice(np.int8([-1, 1]), 99991), len(dead))[
                :, None
            ]
        return samples[: round(seconds * self.rate)] if seconds else samples

    def receive(self, faults, seconds=None, **options):
        options = {"center_hz": self.center_hz, "date": str(self.start)} | options
        return arrays.receive(self.spoilt(faults, seconds), self.signals, self.rate, **options)

    def clean_t(self, faults, t):
        """The same instant in the samples as they were made."""
        drops = (e.dropped_s for e in faults if t > e.t + e.outage_s / 2)
        return t + sum(round(each * self.rate) for each in drops) / self.rate

    def _truth_near(self, clean_t):
        truth = self.truth[min(max(round(clean_t), 0), len(self.truth) - 1)]
        return truth, clean_t - truth["t"]

    def _range_error_m(self, clean_t, signal, prn, pseudorange_m):
        truth, later_s = self._truth_near(clean_t)
        (own,) = (e for e in truth["satellites"] if (e["signal"], e["prn"]) == (signal, prn))
        rate_mps = -SPEED_OF_LIGHT * own["doppler_hz"] / find_signal(signal).carrier_hz
        return pseudorange_m - own["pseudorange_m"] - rate_mps * later_s

    def wrong_times(self, faults, reception):
        """Each fix, observable and RINEX epoch that claims a time which it does not have."""
        wrong = []
        for fix in reception.fixes:
            truth, later_s = self._truth_near(self.clean_t(faults, fix["t"]))
            error_s = GpsTime(fix["week"], fix["tow"]) - GpsTime(truth["week"], truth["tow"])
            if abs(error_s - later_s) > 1e-6 and not fix.get("time_is_rough"):
                wrong.append(("fix", fix["t"], error_s - later_s))
        for record in reception.observables:
            clean_t = self.clean_t(faults, record["t"])
            for each in record["satellites"]:
                if each["pseudorange_m"] is not None and each["code_locked"]:
                    clock_s = wrap(record["tow"] - self.start.tow - clean_t, WEEK_S)
                    range_m = each["pseudorange_m"] - SPEED_OF_LIGHT * clock_s
                    error_m = self._range_error_m(clean_t, record["signal"], each["prn"], range_m)
                    if abs(error_m) > 1000:
                        wrong.append((each["satellite"], record["t"], error_m / SPEED_OF_LIGHT))
        builder = EpochBuilder()
        epochs = builder.add(sorted(reception.records + reception.observables, key=sort_key))
        last_t = -np.inf
        for epoch in epochs + builder.finish():
            clean_t = epoch.time - self.start
            errors_m = [
                self._range_error_m(clean_t, each.signal.name, each.prn, each.pseudorange_m)
                for each in epoch.observations
            ]
            # Before a fix has set the clock, it is only as good as a guessed flight time.
            if clean_t <= last_t or abs(np.median(errors_m)) > 0.07 * SPEED_OF_LIGHT:
                wrong.append(("epoch", clean_t, np.median(errors_m) / SPEED_OF_LIGHT))
            last_t = clean_t
        return wrong
