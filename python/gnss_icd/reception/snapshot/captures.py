# SPDX-License-Identifier: GPL-3.0-or-later
"""What a snapshot is made of, and how long it is."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from gnss_icd.errors import InputError
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.acquisition.search_settings import (
    LONGEST_SEARCH_S,
    Integration,
    SearchSettings,
)
from gnss_icd.reception.snapshot.baseband import BandSamples
from gnss_icd.signals.band import Band, FoldedBand
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal

USUAL_S = 0.1


@dataclass(frozen=True)
class Capture:
    LEAST_S: ClassVar[float] = 0.002

    start: GpsTime
    lengths: Iterable[Sequence[BandSamples]]
    """The capture's first samples, in growing lengths to try until there is a fix."""

    @classmethod
    def of(cls, start: GpsTime, samples: BandSamples) -> "Capture":
        return cls(start, [[samples]])


def lengths_s(
    signals: Sequence[Signal], duration_s: float | None, settings: SearchSettings
) -> list[float]:
    """The lengths to try in turn."""
    integrations = [Integration(each, settings) for each in signals]
    if any(each.sums for each in integrations):
        return [max(each.seconds(0) for each in integrations)]
    if duration_s is None:
        return [USUAL_S, LONGEST_SEARCH_S]
    if not duration_s >= Capture.LEAST_S:
        raise InputError(f"the duration must be at least {Capture.LEAST_S:g} s, not {duration_s:g}")
    return [min(duration_s, LONGEST_SEARCH_S)]


def ranging_signals(signals: Sequence[Signal]) -> list[Signal]:
    """Raises if one cannot be searched for, or if none gives a range."""
    for signal in signals:
        if signal.has_long_code:
            raise InputError(signal.cannot_be_searched())
    if not (ranging := [each for each in signals if each.is_for_ranging]):
        raise InputError(f"{signals[0].name} gives no ranges; a snapshot needs another signal")
    return ranging


def band_and_signals(
    names: str, sample_rate: float, center_hz: float | None, real: bool
) -> tuple[Band, list[Signal]]:
    signals = find_signals(names, [tuned_band(sample_rate, center_hz, real, FoldedBand)])
    return FoldedBand.holding(signals, sample_rate, center_hz, real), ranging_signals(signals)
