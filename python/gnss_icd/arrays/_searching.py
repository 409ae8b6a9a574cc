# SPDX-License-Identifier: GPL-3.0-or-later
"""Acquisition as a function, and its search surface."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.arrays._samples import Input, Signals
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.diagnostics import surface
from gnss_icd.diagnostics.surface import SearchSurface
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import as_floats
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.options import number, takes
from gnss_icd.reception.acquisition.search_settings import (
    LONGEST_SEARCH_S,
    Integration,
    SearchSettings,
)
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.frontend.sample_quality import finite
from gnss_icd.reception.one_search import Searched, search_once
from gnss_icd.records import AcquisitionRecord
from gnss_icd.signals.channels import for_users
from gnss_icd.signals.description import Signal

Dopplers = Sequence[float] | Vector | None


@dataclass(frozen=True)
class Acquisition:
    """A satellite that was found. The fields are the keys of an acquisition record."""

    signal: str
    prn: int | None
    satellite: str | None
    doppler_hz: float
    code_delay_s: float
    """From the first sample to the next start of the code."""
    cn0_dbhz: float
    """Of the pilot, if there is one."""
    channel: int | None = field(default=None, kw_only=True)
    """The frequency channel, if it has one. `prn` and `satellite` are then None."""
    record: AcquisitionRecord = field(repr=False)
    """As `gnss-icd acquire --json` prints it."""
    _searched: Searched = field(repr=False, compare=False)

    def surface(
        self,
        dopplers_hz: Dopplers = None,
        *,
        coherent_s: float | None = None,
        sums: int | None = None,
    ) -> SearchSurface:
        """As `search_surface`, of the samples that were searched and around this Doppler."""
        own = self._searched
        source = Input(own.samples, (own.signal.on(self.channel),), own.band)
        prn = self.prn or self.record["prn"]
        return _surface(source, prn, dopplers_hz, self.doppler_hz, coherent_s, sums)


@takes(SearchSettings)
def acquire(
    samples: ArrayLike,
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    *,
    center_hz: float | None = None,
    prns: Prns = None,
    duration_s: float | None = None,
    **options: Any,
) -> list[Acquisition]:
    """The satellites at the start of the samples, by signal and PRN.

    It searches the first 0.03 to 0.2 s, by signal, or the first `duration_s`, and needs at least
    two code periods. The other arguments are those of the acquisition block.
    """
    source = Input.of(samples, signals, sample_rate, center_hz)
    settings = SearchSettings.of(options)
    if duration_s and not 1e-3 <= duration_s <= LONGEST_SEARCH_S:
        raise InputError(
            f"the duration must be 0.001 to {LONGEST_SEARCH_S:g} s, not {duration_s!r}"
        )
    if duration_s and number(settings.sums):
        raise InputError("duration_s and sums both set the length of the search; give one")

    def read(least: int, most: int) -> Samples:
        source.require(least, "a search")
        return as_floats(source.piece(0, most)).copy()

    numbers = share_prns(source.signals, prns)
    searches = search_once(
        read, source.band, numbers, settings, duration_s, Assistance(), "duration_s"
    )
    return [_acquisition(each.to_record(e.signal, 0.0), e) for e in searches for each in e.found]


def _acquisition(record: AcquisitionRecord, searched: Searched) -> Acquisition:
    keys = "signal", "prn", "satellite", "doppler_hz", "code_delay_s", "cn0_dbhz", "channel"
    values = {key: value for key, value in for_users(record).items() if key in keys}
    return Acquisition(**values, record=record, _searched=searched)


def search_surface(
    samples: ArrayLike,
    signal: str | Signal,
    sample_rate: float,
    prn: int,
    dopplers_hz: Dopplers = None,
    *,
    center_hz: float | None = None,
    coherent_s: float | None = None,
    sums: int | None = None,
) -> SearchSurface:
    """The correlation power of one PRN at every code delay, whether the satellite is there or not.

    It adds the powers of `sums` correlations of `coherent_s` each: by default of one code period,
    over the first 20 ms. Without `dopplers_hz` there are 41 bins, 1 / (2 `coherent_s`) apart.
    """
    source = Input.of(samples, [signal], sample_rate, center_hz)
    if len(source.signals) > 1:
        raise InputError("a search surface is of one signal; name it")
    return _surface(source, prn, dopplers_hz, 0.0, coherent_s, sums)


def _surface(
    source: Input,
    prn: int,
    dopplers_hz: Dopplers,
    middle_hz: float,
    coherent_s: float | None,
    sums: int | None,
) -> SearchSurface:
    (signal,), rate = source.signals, source.band.sample_rate
    if signal.has_long_code:
        raise InputError(signal.cannot_be_searched())
    (prn,) = source.band.tracked_prns(signal, [signal.check_prn(prn)]) or [prn]
    period_s = float(signal.searched.period_s)
    integration = Integration(
        signal.searched, SearchSettings(coherent_s=coherent_s or period_s, sums=sums)
    )
    periods = integration.coherent_periods(round(LONGEST_SEARCH_S / period_s))
    # At the largest delay, the last correlation ends one period later.
    count = math.ceil((periods * (integration.sums or 1) + 1) * period_s * rate)
    source.require(count, "this surface")
    if not integration.sums:
        count = max(count, surface.usual_samples(signal, source.band))
    if dopplers_hz is None:
        dopplers_hz = surface.dopplers_around(signal, middle_hz, periods)
    samples = finite(as_floats(source.piece(0, count))).astype(np.complex64)
    return surface.search_surface(samples, source.band, signal, prn, dopplers_hz, periods)
