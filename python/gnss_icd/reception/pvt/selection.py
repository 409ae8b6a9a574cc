# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the ranges that may go into a fix, and says why the others may not."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass, field

from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.observables.receiver_time import LARGEST_BAND_OFFSET_S
from gnss_icd.reception.pvt.augmentation import Augmented
from gnss_icd.reception.pvt.ranges import Range
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.records import Observables, Observed
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import is_unidentified
from gnss_icd.signals.description import Signal

# The standard deviation of a group delay that has not been received yet.
_UNKNOWN_DELAY_M = 2.0
# A midi almanac is within some tens of kilometres for days.
_LARGEST_GAP_TO_ALMANAC_M = 500e3
_OVERRIDE = "(--allow-unhealthy uses it anyway)"
_PRE_OPERATIONAL = (
    "its signal is flagged as pre-operational, and not as faulty (--allow-pre-operational uses it)"
)

Channel = tuple[str, int]
"""A signal's name and a PRN."""


@dataclass
class Selection:
    ranges: list[Range] = field(default_factory=list)
    objections: dict[Channel, str] = field(default_factory=dict)
    unready: dict[Channel, str] = field(default_factory=dict)
    """The channels that only need more time."""
    grid: IonosphereGrid | None = None
    """The augmentation system's."""


def select_ranges(
    observables: Sequence[Observables],
    time: GpsTime,
    place: Place | None,
    store: NavigationStore,
    settings: SolverSettings,
) -> Selection:
    """Without a rough `place`, no augmentation system's corrections are applied."""
    selection = Selection()
    for record in observables:
        signal = find_signal(record["signal"])
        for each in (record["satellites"] or ()) if signal.is_for_ranging else ():
            channel = signal.name, each["prn"]
            ephemeris = store.ephemeris(signal, each["prn"], time)
            if abs(record.get("band_offset_s", 0)) > LARGEST_BAND_OFFSET_S:
                selection.objections[channel] = "its band's samples are of another time"
            elif alarm := store.health.alarm(signal, each, record["t"]):
                selection.objections[channel] = f"it shows an alarm: {alarm}"
            elif not each["code_locked"]:
                selection.unready[channel] = "it is not in phase lock"
            elif (
                each["pseudorange_m"] is None or (range_m := each["smoothed_pseudorange_m"]) is None
            ):
                selection.unready[channel] = "it has not given its time yet"
            elif is_unidentified(each):
                selection.unready[channel] = "it has not given its slot yet"
            elif ephemeris is None:
                selection.unready[channel] = "it has no ephemeris yet"
            elif reason := objection(signal, ephemeris, time, store, settings):
                selection.objections[channel] = reason
            else:
                selection.ranges.append(_range(signal, each, range_m, ephemeris, store))
    plain, selection.ranges = selection.ranges, store.corrected(selection.ranges, time)
    if augmented := store.augmented(
        observables[-1]["t"], time, place, {e.satellite for e in plain}
    ):
        _augment(selection, plain, augmented, store)
    return selection


def _augment(
    selection: Selection, plain: list[Range], augmented: Augmented, store: NavigationStore
) -> None:
    """The provider's corrections replace any that the satellites' own system sends."""
    ranges = []
    for each, own in zip(plain, selection.ranges, strict=True):
        if each.satellite in augmented.forbidden:
            reason = f'{augmented.provider} says "do not use"'
            selection.objections[each.signal, each.ephemeris.prn] = reason
        elif found := augmented.corrections.get(each.satellite):
            absorbed_s = store.delays(each.ephemeris).get(augmented.absorbed_isc or "", 0.0)
            ranges.append(
                dataclasses.replace(
                    each,
                    ephemeris=found.ephemeris,
                    accuracy=found.accuracy,
                    correction=found,
                    group_delay_s=each.group_delay_s + absorbed_s,
                )
            )
        else:
            ranges.append(own)
    selection.ranges, selection.grid = ranges, augmented.grid


def objection(
    signal: Signal,
    ephemeris: Ephemeris,
    time: GpsTime,
    store: NavigationStore,
    settings: SolverSettings,
) -> str | None:
    if flaw := _flaw(signal, ephemeris, time, store):
        return flaw
    if settings.allow_unhealthy:
        return None
    if warning := _warning(signal, ephemeris, store):
        return f"{warning} {_OVERRIDE}"
    is_barred = ephemeris.is_pre_operational(signal) and not settings.allow_pre_operational
    return _PRE_OPERATIONAL if is_barred else None


def _flaw(
    signal: Signal, ephemeris: Ephemeris, time: GpsTime, store: NavigationStore
) -> str | None:
    if not ephemeris.is_orbit():
        return "its ephemeris describes no orbit"
    if not ephemeris.covers(time):
        return "its ephemeris is out of date"
    if store.is_of_another_week(time):
        return "its ephemeris is of another week than the satellites give"
    almanac = store.almanacs.get(ephemeris.satellite)
    if almanac and _contradicts(ephemeris, almanac):
        return "its ephemeris contradicts the almanac"
    return None


@functools.lru_cache(maxsize=256)
def _contradicts(ephemeris: Ephemeris, almanac: Almanac) -> bool:
    time = ephemeris.reference_time
    if almanac.kind == "reduced" or almanac.health or abs(time - almanac.reference_time) > WEEK_S:
        return False
    return gap_m(ephemeris, almanac, time) > _LARGEST_GAP_TO_ALMANAC_M


def _warning(signal: Signal, ephemeris: Ephemeris, store: NavigationStore) -> str | None:
    if not (ephemeris.is_healthy(signal) or ephemeris.is_pre_operational(signal)):
        return ephemeris.health_text(signal)
    if ephemeris.is_marginal():
        return "it is marginal: its URA promises no useful accuracy"
    warning = store.health.warning(signal, ephemeris.prn)
    return warning and f"it is marginal: {warning}"


def _range(
    signal: Signal, observed: Observed, range_m: float, ephemeris: Ephemeris, store: NavigationStore
) -> Range:
    delays = store.delays(ephemeris)
    sigmas_m = {"t_gd": _UNKNOWN_DELAY_M, signal.isc: signal.isc_sigma_m}
    return Range(
        signal=signal.name,
        ephemeris=ephemeris,
        carrier_hz=signal.carrier_hz,
        channel_offset_hz=signal.channel_step_hz * (ephemeris.frequency_channel or 0),
        pseudorange_m=range_m,
        sigma_m=observed["smoothed_sigma_m"],
        doppler_hz=observed["doppler_hz"],
        group_delay_s=group_delay_s(tracked_code(signal), delays),
        cn0_dbhz=observed["cn0_dbhz"],
        noise_memory_s=max(observed.get("smoothing_s", 0.0), 1.0),
        delay_sigma_m=sum(sigma for name, sigma in sigmas_m.items() if name and name not in delays),
    )
