# SPDX-License-Identifier: GPL-3.0-or-later
"""Examines one band of an input."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.diagnostics import mistakes
from gnss_icd.diagnostics.drops import find_delay_changes
from gnss_icd.diagnostics.findings import finding, from_event
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.navigation.time.gps_time import wrap
from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import (
    DEFAULT_MAX_DOPPLER_HZ,
    AcquisitionSettings,
)
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.spoofing.second_peaks import (
    LEAST_SATELLITES,
    PeakInspector,
    are_a_sky,
)
from gnss_icd.reception.spoofing.signs import peaks_sign
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.records import Finding
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

STRETCH_S = 0.25
"""The first is looked at closely, and each later one only at its start."""

_FULL_SKY = 12
_FOLLOWED = 5
_FOLLOW_HZ = 300.0
# From one stretch to the next the Doppler predicts the delay far better than this.
_LARGEST_RESIDUAL_CHIPS = 0.4
_MOST_OF_A_KIND = 5
_STRETCHES_PER_INSPECTION = 32


@dataclass
class Examination:
    findings: list[Finding] = field(default_factory=list)
    found: list[Detection] = field(default_factory=list)
    load: float | None = None
    """The share of one core that tracking a full sky would take."""


class Examiner:
    def __init__(
        self, recording: Recording, band: Band, signals: Sequence[Signal], prns: Sequence[int]
    ) -> None:
        """The first of the signals is looked for."""
        self._recording, self._band, self._signals = recording, band, signals
        self._prns = band.tracked_prns(signals[0], prns)
        self._signal = signals[0].searched
        self._acquirer = new_acquirer(self._signal, band)
        self._conditioning = Conditioning(band.sample_rate)
        self._inspector = PeakInspector(self._signal, band)

    def examine(
        self,
        head: bytes,
        later: Iterable[Samples] = (),
        clock: Callable[[], float] | None = time.thread_time,
        is_blank: bool = False,
    ) -> Examination:
        """`head` is the bytes of the first stretch. Without a clock the processor is not judged.

        With `is_blank`, a receiver has already searched these samples in vain.
        """
        raw = mistakes.decode(head, self._recording)
        if len(raw) < max(self._acquirer.samples_for(0), PROBE):
            return Examination()
        # Of packed samples, the search tells the bit order too.
        is_packed = isinstance(self._recording.format, BitFields)
        if not is_packed and (mistake := mistakes.check_signedness(head, self._recording)):
            return Examination([mistake])
        samples = self._conditioned(raw)
        result = Examination(found=[] if is_blank else self._search(samples))
        described = head, self._recording, self._band, self._signal
        if result.found:
            if mistake := mistakes.compare_packings(*described, result.found):
                return Examination([mistake], result.found)
            result.findings += self._look_closely(samples, result.found)
            result.load = self._load(samples, result.found, clock) if clock else None
        else:
            if mistake := mistakes.try_other_descriptions(*described, self._prns):
                return Examination([mistake])
            is_flat = bool(np.all(raw == raw[0]))
            text = (
                "All samples are the same."
                if is_flat
                else f"No {self._signal.name} satellite was found."
            )
            result.findings.append(finding("no_signal", text))

        # After a mistake the delays cannot be foretold.
        is_sound = all(each["kind"] == "dropped_samples" for each in result.findings)
        if not result.findings:
            result.findings += self._second_sky(samples, result.found, 0.0)
        result.findings += self._follow(samples, later, result.found * is_sound)
        if counterfeit := [each for each in result.findings if each["kind"] == "spoofing"]:
            # The search then finds now one sky and now the other, which is no drop.
            others = ("spoofing", "dropped_samples")
            result.findings = [
                counterfeit[0],
                *(e for e in result.findings if e["kind"] not in others),
            ]
        result.findings += filter(None, map(from_event, self._conditioning.take_events()))
        if result.load and result.load > 1:
            text = (
                f"At this rate a full sky would take this processor {result.load:.1f} s a second."
            )
            result.findings.append(finding("overrun", text))
        kinds = itertools.groupby(
            sorted(result.findings, key=lambda e: e["kind"]), lambda e: e["kind"]
        )
        result.findings = [each for _, own in kinds for each in list(own)[:_MOST_OF_A_KIND]]
        return result

    def _conditioned(self, raw: Samples) -> Samples:
        samples = np.empty_like(raw)
        self._conditioning.process(raw, samples)
        return samples

    def _search(self, samples: Samples) -> list[Detection]:
        acquirer, plan = (
            self._acquirer,
            DopplerPlan(self._signal, DEFAULT_MAX_DOPPLER_HZ, AcquisitionSettings.max_ppm, None),
        )
        deep = samples[: acquirer.samples_for(self._signal.search_s[1])]
        found = acquirer.find(deep, [*map(acquirer.everywhere, self._prns)])
        for prn in self._prns[: 0 if found else 4 if acquirer.is_costly else None]:
            sweep = plan.sweep(prn)
            if sweep and (first := acquirer.find(samples[: acquirer.samples_for(0.008)], [sweep])):
                plan.found(prn, 0.0, first[0].doppler_hz)
                requests = [each for own in self._prns if (each := plan.request(own, 0.0))]
                return acquirer.find(
                    samples[: acquirer.samples_for(self._signal.search_s[0])], requests
                )
        return found

    def _look_closely(self, samples: Samples, found: list[Detection]) -> list[Finding]:
        rate, margin_s = self._band.sample_rate, 1.5 * float(self._signal.period_s)
        drops, drift = find_delay_changes(samples, self._band, self._signal, found)
        if drift is not None:
            doppler_hz = statistics.median(each.doppler_hz for each in found)
            excess_hz = drift * self._signal.carrier_hz
            return [mistakes.explain_divergence(excess_hz, doppler_hz, self._band, self._signal)]
        edges = [-margin_s, *(each.t for each in drops), len(samples) / rate + margin_s]
        begin_s, end_s = max(itertools.pairwise(edges), key=lambda pair: pair[1] - pair[0])
        unbroken = samples[round((begin_s + margin_s) * rate) : round((end_s - margin_s) * rate)]
        if mistake := mistakes.compare_code_and_carrier(unbroken, self._band, self._signal, found):
            return [mistake]
        return [self._drop(f"Near {1000 * each.t:.0f} ms", each.missing_s) for each in drops]

    def _second_sky(self, samples: Samples, found: list[Detection], t: float) -> list[Finding]:
        if len(found) < LEAST_SATELLITES:
            return []
        strongest = sorted(found, key=lambda each: -each.cn0_dbhz)
        count = round(self._inspector.deep_s * self._band.sample_rate)
        if not are_a_sky(peaks := self._inspector.inspect(samples[:count], strongest) or []):
            return []
        text = peaks_sign(self._signal.name, peaks).text
        return [finding("spoofing", f"At {t:.2f} s the signals may be counterfeit: {text}.")]

    def _drop(self, when: str, missing_s: float) -> Finding:
        rate, period_s = self._band.sample_rate, float(self._signal.period_s)
        text = (
            f"{when} samples were dropped: about {missing_s * rate:.0f}, give or take whole code "
            f"periods of {period_s * rate:.0f}."
        )
        return finding("dropped_samples", text)

    def _follow(
        self, first: Samples, later: Iterable[Samples], found: list[Detection]
    ) -> list[Finding]:
        signal, acquirer, rate = self._signal, self._acquirer, self._band.sample_rate
        count, period_s = acquirer.samples_for(0.02), float(signal.period_s)
        strongest = sorted(found, key=lambda each: -each.cn0_dbhz)[:_FOLLOWED]
        known: dict[int, tuple[float, Detection]] = {each.prn: (-1.0, each) for each in strongest}
        findings: list[Finding] = []
        end = 0
        for n, samples in enumerate(itertools.chain([first], map(self._conditioned, later))):
            end += len(samples)
            if len(samples) < count:
                continue
            if found and n and not n % _STRETCHES_PER_INSPECTION:
                requests = [*map(_near_its_doppler, found)]
                again = acquirer.find(samples[: acquirer.samples_for(signal.search_s[1])], requests)
                findings += self._second_sky(samples, again, (end - len(samples)) / rate)
                found = [] if findings and findings[-1]["kind"] == "spoofing" else again or found
            t, jumps_s = (end - count) / rate, []
            requests = [_near_its_doppler(each) for _, each in known.values()]
            for each in acquirer.find(samples[-count:], requests):
                then, before = known[each.prn]
                if then >= 0 and t - then < 3 * STRETCH_S:
                    early_s = before.later(signal, t - then).code_delay_s - each.code_delay_s
                    jumps_s.append(wrap(early_s, period_s))
                known[each.prn] = t, each
            chip_s = 1 / signal.components[0].modulation.chip_rate_hz
            # A tuner's rounding stretches the code by up to 1 ppm more than the carrier says.
            if (
                jumps_s
                and min(map(abs, jumps_s)) > _LARGEST_RESIDUAL_CHIPS * chip_s + 1e-6 * STRETCH_S
            ):
                when = f"Between {t - STRETCH_S:.2f} and {end / rate:.2f} s"
                findings.append(self._drop(when, statistics.median_low(jumps_s) % period_s))
        return findings

    def _load(self, samples: Samples, found: list[Detection], clock: Callable[[], float]) -> float:
        channels = Channels(self._signal, self._band)
        for each in found:
            channels.start(each.to_record(self._signal, 0.0))
        warm_up, timed = np.array_split(samples, 2)
        channels.process(warm_up)
        began = clock()
        channels.process(timed)
        each_s = (clock() - began) / len(found)
        return each_s * _FULL_SKY * len(self._signals) / (len(timed) / self._band.sample_rate)


def _near_its_doppler(found: Detection) -> Request:
    return Request(found.prn, found.doppler_hz - _FOLLOW_HZ, found.doppler_hz + _FOLLOW_HZ)
