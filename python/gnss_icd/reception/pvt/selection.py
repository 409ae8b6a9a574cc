# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the links that may go into a fix, and says why the others may not."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.pvt.links import Channel, Link
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import SIGNALS, Signal

# The standard deviation of a group delay that has not been received yet.
_UNKNOWN_DELAY_M = 2.0
# A midi almanac is within some tens of kilometres for days.
_LARGEST_GAP_TO_ALMANAC_M = 500e3
_OVERRIDE = "(--allow-unhealthy uses it anyway)"
_PRE_OPERATIONAL = (
    "its signal is flagged as pre-operational, and not as faulty (--allow-pre-operational uses it)"
)


@dataclass
class Reasons:
    objections: dict[Channel, str] = field(default_factory=dict)
    unready: dict[Channel, str] = field(default_factory=dict)
    """The channels that only need more time."""


@dataclass
class Selection(Reasons):
    """What the navigation data say of each channel."""

    links: list[Link] = field(default_factory=list)
    grid: IonosphereGrid | None = None
    """The augmentation system's."""
    data_sets: dict[Channel, Ephemeris | None] = field(default_factory=dict)
    """Those that were looked at, whether or not they serve."""
    authenticated: set[Channel] | None = None
    """None without keys."""
    seconds: float = math.inf
    """For how long the corrections hold."""
    lapse: str | None = None
    """Why precise corrections may be too few, if any are expected."""


def select_links(
    channels: Iterable[Channel],
    t: float,
    time: GpsTime,
    place: Place | None,
    store: NavigationStore,
    settings: SolverSettings,
) -> Selection:
    """Without a rough `place`, no augmentation system's corrections are applied."""
    selection, plain = Selection(authenticated=set() if store.authenticators else None), []
    for channel in channels:
        signal = find_signal(channel[0])
        selection.data_sets[channel] = ephemeris = store.ephemeris(signal, channel[1], time)
        if ephemeris is None:
            selection.unready[channel] = (
                f"it has no {'authenticated ' * store.authenticated_only}ephemeris yet"
            )
            continue
        if selection.authenticated is not None and store.is_authenticated(ephemeris):
            selection.authenticated.add(channel)
        if reason := objection(signal, ephemeris, time, store, settings):
            selection.objections[channel] = reason
        else:
            plain.append(_link(signal, ephemeris, store))
    own = store.corrected(plain, t, time, place)
    selection.grid, selection.seconds, selection.lapse = own.grid, own.seconds, own.lapse
    for each in own.links:
        if provider := own.forbidden.get(each.satellite):
            selection.objections[each.channel] = f'{provider} says "do not use"'
        else:
            selection.links.append(each)
    return selection


def has_same_sets(selection: Selection, time: GpsTime, store: NavigationStore) -> bool:
    """Whether its data sets are still the best."""
    sets = selection.data_sets.items()
    return all(store.ephemeris(SIGNALS[name], prn, time) is each for (name, prn), each in sets)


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


def _link(signal: Signal, ephemeris: Ephemeris, store: NavigationStore) -> Link:
    delays = store.delays(ephemeris)
    sigmas_m = {"t_gd": _UNKNOWN_DELAY_M, signal.isc: signal.isc_sigma_m}
    unknown_m = sum(sigma for name, sigma in sigmas_m.items() if name and name not in delays)
    return Link(signal, ephemeris, group_delay_s(tracked_code(signal), delays), unknown_m)
