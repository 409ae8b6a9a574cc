# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver block as a function."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from gnss_icd.arrays._samples import Input, Signals
from gnss_icd.arrays._searching import Acquisition
from gnss_icd.arrays._tracks import Track, tracks_of
from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.options import takes
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.search_settings import (
    AcquisitionSettings,
    SearchSettings,
)
from gnss_icd.reception.assistance import Assistance, AssistanceSettings
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.pipeline import Pipeline
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.records import Fix, Loops, Observables, Record, Summary, of_type
from gnss_icd.signals.channels import for_users
from gnss_icd.signals.description import Signal, searched_alone


@dataclass(frozen=True, eq=False, repr=False)
class Reception:
    records: list[Values]
    """Those of the receiver block's `records` port, in order of time. The last is the summary."""
    observables: list[Observables]
    tracks: list[Track]

    @property
    def fixes(self) -> list[Fix]:
        return of_type(self.records, Fix)

    @property
    def summary(self) -> Summary:
        """If there was no fix, its "diagnosis" says why."""
        return of_type(self.records[-1:], Summary)[0]

    def __repr__(self) -> str:
        counts = f"{len(self.tracks)} tracks, {len(self.fixes)} fixes"
        return f"<Reception of {counts}{'' if self.fixes else ': ' + self.summary['diagnosis']}>"


_SETTINGS = AssistanceSettings, PvtSettings, TrackingSettings, AcquisitionSettings


@takes(*_SETTINGS)
def receive(
    samples: ArrayLike,
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    center_hz: float | None = None,
    prns: Prns = None,
    date: str | None = None,
    **options: Any,
) -> Reception:
    """From one band's samples to fixes, with all the records and tracks on the way.

    The arguments are those of the receiver block. Given `acquisitions` from `acquire`, it tracks
    those from the first sample, and searches for no others.
    """
    source = Input.of(samples, signals, sample_rate, center_hz)
    shared = share_prns(source.signals, prns)
    numbers = {each: shared[each] for each in source.signals if shared.get(each)}
    assistance = Assistance(**AssistanceSettings.among(options))
    assistance.check_start()
    source.require(PROBE, "the receiver")
    if acquisitions is None:
        first = (
            new_acquirer(each, source.band, SearchSettings.of(options)).samples_for(
                each.search_s[0]
            )
            for each in searched_alone([*numbers])
        )
        source.require(max(first, default=0) + 1, "the first search")
    handovers = None if acquisitions is None else _handovers(acquisitions, numbers)
    pipeline = Pipeline(
        numbers, source.band, assistance, date or assistance.date, options, handovers
    )
    records = pipeline.run(source.piece, len(source.samples))
    tracks = tracks_of(of_type(pipeline.take_output("loops"), Loops), pipeline.periods)
    observables = of_type(map(for_users, pipeline.take_output("observables")), Observables)
    return Reception([*map(for_users, records)], observables, tracks)


@takes(*_SETTINGS)
def track(
    samples: ArrayLike,
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    center_hz: float | None = None,
    prns: Prns = None,
    date: str | None = None,
    **options: Any,
) -> list[Track]:
    """Each channel's correlators, discriminators, NCOs and bandwidths, by signal and PRN.

    These are the `tracks` of `receive`, which takes the same arguments.
    """
    options |= {"acquisitions": acquisitions, "center_hz": center_hz, "prns": prns, "date": date}
    return receive(samples, signals, sample_rate, **options).tracks


def _handovers(
    acquisitions: Sequence[Acquisition], prns: Mapping[Signal, Sequence[int]]
) -> list[Record]:
    """A user may have changed a field, to see how the loops pull in."""
    wanted = {signal.name: numbers for signal, numbers in prns.items()}
    handovers: list[Record] = []
    for each in acquisitions:
        if each.signal not in wanted:
            raise InputError(f"{each.satellite} was acquired on {each.signal}, which is not named")
        values = {key: getattr(each, key) for key in ("doppler_hz", "code_delay_s", "cn0_dbhz")}
        if not all(map(math.isfinite, values.values())):
            raise InputError(f"the acquisition of {each.satellite} has a value that is not finite")
        if each.prn is None:
            handovers.append(each.record | values)
        elif each.prn in wanted[each.signal]:
            handovers.append(each.record | values | {"prn": each.prn})
    return handovers
