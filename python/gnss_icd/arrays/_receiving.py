"""The receiver block as a function."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict

from numpy.typing import ArrayLike

from gnss_icd.arrays._samples import Input, Signals
from gnss_icd.arrays._searching import Acquisition
from gnss_icd.arrays._tracks import Track, tracks_of
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ, Acquirer
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM
from gnss_icd.reception.acquisition.rounds import SearchRounds
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.pipeline import Pipeline, Queues
from gnss_icd.reception.positioning import Positioning
from gnss_icd.reception.pvt.navigator import Settings
from gnss_icd.reception.settings import Setting
from gnss_icd.reception.tracking.loop_settings import LoopSettings
from gnss_icd.signals.description import Signal, leaders

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(TypedDict, total=False):
    """The keyword arguments of the receiver block."""

    center_hz: float | None
    prns: Prns
    interval_s: float
    date: str | None
    nav: NavigationPaths | None
    position: Sequence[float] | None
    start: str | None

    max_doppler_hz: float
    max_ppm: float
    coherent_s: Setting
    sums: int | str | None
    bin_hz: Setting
    false_alarm_rate: Setting

    tracking: str
    pll_bandwidth_hz: Setting
    fll_bandwidth_hz: Setting
    dll_bandwidth_hz: Setting
    pll_order: int | str | None
    spacing_chips: Setting
    discriminator: str
    integration_s: Setting

    ionosphere: bool
    troposphere: bool
    allow_unhealthy: bool
    allow_pre_operational: bool
    solver: str
    mask_deg: float


@dataclass(frozen=True, eq=False, repr=False)
class Reception:
    records: list[Record]
    """Those of the receiver block's `records` port, in order of time. The last is the summary."""
    observables: list[Record]
    tracks: list[Track]

    @property
    def fixes(self) -> list[Record]:
        return [each for each in self.records if each["type"] == "fix"]

    @property
    def summary(self) -> Record:
        """If there was no fix, its "diagnosis" says why."""
        return self.records[-1]

    def __repr__(self) -> str:
        counts = f"{len(self.tracks)} tracks, {len(self.fixes)} fixes"
        return f"<Reception of {counts}{'' if self.fixes else ': ' + self.summary['diagnosis']}>"


def receive(
    samples: ArrayLike,
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    **options: Unpack[Options],
) -> Reception:
    """From one band's samples to fixes, with all the records and tracks on the way.

    The `options` are the receiver block's keyword arguments, but for `state`, `live` and
    `sample_type`. Given `acquisitions` from `acquire`, it tracks those from the first sample, and
    searches for no others.
    """
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        names = ", ".join(Options.__annotations__)
        raise TypeError(f"there is no argument {unknown[0]!r}; choose from {names}")
    source = Input.of(samples, signals, sample_rate, options.get("center_hz"))
    band, numbers = source.band, share_prns(source.signals, options.get("prns"))
    chosen = [*filter(numbers.get, source.signals)]
    searching = _picked(SearchSettings, options)
    limits = (
        options.get("max_doppler_hz", DEFAULT_MAX_DOPPLER_HZ),
        options.get("max_ppm", DEFAULT_MAX_PPM),
    )
    assistance = Assistance(options.get("nav"), None, options.get("position"), options.get("start"))
    assistance.check_start()

    def new_search(signal: Signal, queues: Queues) -> SearchRounds:
        return SearchRounds(signal, band, numbers[signal], *limits, searching, assistance, queues)

    source.require(PROBE, "the receiver")
    if acquisitions is None:
        first = (
            Acquirer(each, band, 0, searching).samples_for(each.search_s[0])
            for each in leaders(chosen).values()
        )
        source.require(max(first, default=0) + 1, "the first search")
    pipeline = Pipeline(
        chosen,
        band,
        new_search if acquisitions is None else _handovers(acquisitions, numbers),
        _picked(LoopSettings, options),
        Positioning(_picked(Settings, options), assistance, None),
        options.get("interval_s", 1.0),
        options.get("date") or assistance.date,
    )
    records = pipeline.run(source.piece, len(source.samples))
    return Reception(records, pipeline.observables, tracks_of(pipeline.loops, pipeline.periods))


def track(
    samples: ArrayLike,
    signals: Signals = "gps-l1ca",
    sample_rate: float = 4e6,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    **options: Unpack[Options],
) -> list[Track]:
    """Each channel's correlators, discriminators, NCOs and bandwidths, by signal and PRN.

    These are the `tracks` of `receive`, which takes the same arguments. Those of the loops are
    `tracking`, `pll_bandwidth_hz`, `pll_order`, `fll_bandwidth_hz`, `dll_bandwidth_hz`,
    `spacing_chips`, `discriminator` and `integration_s`.
    """
    return receive(samples, signals, sample_rate, acquisitions=acquisitions, **options).tracks


def _picked(settings: Any, options: Mapping[str, Any]) -> Any:
    names = (each.name for each in dataclasses.fields(settings))
    return settings(**{name: options[name] for name in names if name in options})


def _handovers(
    acquisitions: Sequence[Acquisition], prns: Mapping[Signal, Sequence[int]]
) -> list[Record]:
    """A user may have changed a field, to see how the loops pull in."""
    wanted = {signal.name: numbers for signal, numbers in prns.items()}
    handovers = []
    for each in acquisitions:
        if each.signal not in wanted:
            raise InputError(f"{each.satellite} was acquired on {each.signal}, which is not named")
        values = {key: getattr(each, key) for key in ("doppler_hz", "code_delay_s", "cn0_dbhz")}
        if not all(map(math.isfinite, values.values())):
            raise InputError(f"the acquisition of {each.satellite} has a value that is not finite")
        if each.prn in wanted[each.signal]:
            handovers.append(each.record | values | {"prn": each.prn})
    return handovers
