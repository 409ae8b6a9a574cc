"""Chooses the ranges that may go into a fix, and says why the others may not."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass, field

from gnss_icd.datatypes import Record
from gnss_icd.navigation import differential
from gnss_icd.navigation.almanac import Almanac
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.screening import gap_m
from gnss_icd.positioning.ranges import ENOUGH_FOR_A_FIX, Range
from gnss_icd.reception.knowledge import Knowledge
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

# What a group delay that has not been received yet may amount to.
_UNKNOWN_DELAY_M = 2.0
_UNKNOWN_DELAYS_M = {"isc_l1ca": 0.5}
# A midi almanac is within some tens of kilometres for days.
_LARGEST_GAP_TO_ALMANAC_M = 500e3
_OVERRIDE = "(--allow-unhealthy uses it anyway)"

Channel = tuple[str, int]
"""A signal's name and a PRN."""


@dataclass
class Selection:
    ranges: list[Range] = field(default_factory=list)
    objections: dict[Channel, str] = field(default_factory=dict)
    unready: dict[Channel, str] = field(default_factory=dict)
    """Those that only need more time."""


def select_ranges(
    observables: Sequence[Record], time: GpsTime, knowledge: Knowledge, allow_unhealthy: bool
) -> Selection:
    selection = Selection()
    for record in observables:
        signal = find_signal(record["signal"])
        for each in record["satellites"] or ():
            channel = signal.name, each["prn"]
            ephemeris = knowledge.ephemeris(signal, each["prn"], time)
            if alarm := knowledge.health.alarm(signal.message, each, record["t"]):
                selection.objections[channel] = f"it shows an alarm: {alarm}"
            elif not each["phase_locked"]:
                selection.unready[channel] = "it is not in phase lock"
            elif each["pseudorange_m"] is None:
                selection.unready[channel] = "it has not given its time yet"
            elif ephemeris is None:
                selection.unready[channel] = "it has no ephemeris yet"
            elif flaw := _flaw(signal, ephemeris, time, knowledge):
                selection.objections[channel] = flaw
            elif not allow_unhealthy and (warning := _warning(signal, ephemeris, knowledge)):
                selection.objections[channel] = f"{warning} {_OVERRIDE}"
            else:
                selection.ranges.append(_range(signal, each, ephemeris, time, knowledge))
    selection.ranges = _with_table(selection.ranges, knowledge.correction_tables.newest(time.tow))
    return selection


def taken_as_sure(observables: Sequence[Record]) -> Record | None:
    """The signal with the most rough ranges, as if they were sure; unless enough others are."""

    def count(record: Record, key: str) -> int:
        return sum(e["phase_locked"] and e.get(key) is not None for e in record["satellites"] or ())

    record = max(observables, key=lambda each: count(each, "rough_pseudorange_m"))
    is_needed = max(count(each, "pseudorange_m") for each in observables) < ENOUGH_FOR_A_FIX
    if not (is_needed and count(record, "rough_pseudorange_m")):
        return None
    keys = "pseudorange_m", "smoothed_pseudorange_m"
    own = [each | dict.fromkeys(keys, each["rough_pseudorange_m"]) for each in record["satellites"]]
    return record | {"satellites": own}


def _flaw(signal: Signal, ephemeris: Ephemeris, time: GpsTime, knowledge: Knowledge) -> str | None:
    if not ephemeris.is_orbit():
        return "its ephemeris describes no orbit"
    if not ephemeris.covers(time):
        return "its ephemeris is out of date"
    if knowledge.is_of_another_week(time):
        return "its ephemeris is of another week than the satellites give"
    almanac = knowledge.almanacs.get((signal.system, ephemeris.prn))
    if almanac and _contradicts(ephemeris, almanac):
        return "its ephemeris contradicts the almanac"
    return None


@functools.lru_cache(maxsize=256)
def _contradicts(ephemeris: Ephemeris, almanac: Almanac) -> bool:
    time = ephemeris.reference_time
    if almanac.kind == "reduced" or almanac.health or abs(time - almanac.reference_time) > WEEK_S:
        return False
    return gap_m(ephemeris, almanac, time) > _LARGEST_GAP_TO_ALMANAC_M


def _warning(signal: Signal, ephemeris: Ephemeris, knowledge: Knowledge) -> str | None:
    if not ephemeris.is_healthy(signal.carrier_hz):
        if (ephemeris.system, ephemeris.message, signal.carrier_hz) == ("gps", "cnav", L5_HZ):
            return "it is flagged unhealthy, as real L5 is while that signal is pre-operational"
        return "it is flagged unhealthy"
    if ephemeris.is_marginal():
        return "it is marginal: its URA promises no useful accuracy"
    warning = knowledge.health.warning(signal.message, ephemeris.prn)
    return warning and f"it is marginal: {warning}"


def _range(
    signal: Signal, observed: Record, ephemeris: Ephemeris, time: GpsTime, knowledge: Knowledge
) -> Range:
    delays = knowledge.delays(signal, ephemeris)
    unknown = [name for name in ("t_gd", signal.isc) if name and name not in delays]
    correction = knowledge.corrections.find(ephemeris)
    return Range(
        signal=signal.name,
        ephemeris=differential.corrected(ephemeris, correction) if correction else ephemeris,
        carrier_hz=signal.carrier_hz,
        pseudorange_m=observed["smoothed_pseudorange_m"],
        sigma_m=observed["smoothed_sigma_m"],
        doppler_hz=observed["doppler_hz"],
        group_delay_s=group_delay_s(tracked_code(signal), delays),
        cn0_dbhz=observed["cn0_dbhz"],
        noise_memory_s=max(observed.get("smoothing_s", 0.0), 1.0),
        delay_doubt_m=sum(_UNKNOWN_DELAYS_M.get(name, _UNKNOWN_DELAY_M) for name in unknown),
        accuracy=differential.accuracy(correction, time) if correction else None,
    )


def _with_table(ranges: list[Range], deviations_m: dict[int, float]) -> list[Range]:
    """The NMCT is for all of GPS's ranges or for none (IS-GPS-200D, 20.3.3.4.4)."""
    gps = [each for each in ranges if each.clock[0] == "gps"]
    if not all(
        each.ephemeris.message == "lnav"
        and not each.accuracy
        and each.ephemeris.prn in deviations_m
        for each in gps
    ):
        return ranges
    return [
        dataclasses.replace(e, pseudorange_m=e.pseudorange_m - deviations_m[e.ephemeris.prn])
        if e.clock[0] == "gps"
        else e
        for e in ranges
    ]
