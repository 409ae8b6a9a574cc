# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns another receiver's observations into the records that the observables block gives."""

import collections
import dataclasses
import itertools
import logging
import math
from collections.abc import Iterable, Iterator, Sequence

from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.observables.smoothing import CarrierSmoother, Reading
from gnss_icd.records import Observables, Observed
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_USUAL_CN0_DBHZ = 42.0
# RINEX 2 lets a receiver give the strength in units of its own.
_LIKELY_CN0_DBHZ = (15.0, 65.0)
_LONGEST_PARABOLA_S = 61.0


def observables_from(
    epochs: Iterable[ObservationEpoch], signals: Sequence[Signal]
) -> Iterator[list[Observables]]:
    """A list for each epoch, with a record for each signal. `t` counts from the first."""
    smoothers = {signal: CarrierSmoother(signal) for signal in signals}
    first, with_phase = None, set()
    for epoch in _with_dopplers(_in_order(epochs)):
        first = first or epoch.time
        t, records = epoch.time - first, list[Observables]()
        for signal, smoother in smoothers.items():
            own = [each for each in epoch.observations if each.signal is signal]
            readings = {each.prn: _reading(each, _key(each) in with_phase) for each in own}
            smoothed = smoother.update(t, readings)
            satellites: list[Observed] = [
                {
                    **smoothed[each.prn].to_keys(each.pseudorange_m),
                    **satellite_keys(signal.system, each.prn, each.channel),
                    "doppler_hz": each.doppler_hz,
                    "cn0_dbhz": _cn0_dbhz(each),
                    "phase_locked": True,
                    "code_locked": True,
                    "lock_time_s": 0.0,
                }
                for each in own
            ]
            records.append(
                {
                    "type": "observables",
                    "t": t,
                    "week": epoch.time.week,
                    "tow": epoch.time.tow,
                    "signal": signal.name,
                    "satellites": satellites,
                }
            )
        with_phase = {_key(each) for each in epoch.observations if each.phase_cycles is not None}
        yield records


def _key(observed: Observation) -> tuple[str, int]:
    return observed.signal.name, observed.prn


def _cn0_dbhz(observed: Observation) -> float:
    lowest, highest = _LIKELY_CN0_DBHZ
    given = observed.cn0_dbhz
    return given if given and lowest <= given <= highest else _USUAL_CN0_DBHZ


def _reading(observed: Observation, had_phase: bool) -> Reading:
    phase_m = (observed.phase_cycles or 0) * SPEED_OF_LIGHT / observed.carrier_hz
    is_unbroken = had_phase and observed.phase_cycles is not None and not observed.slipped
    return Reading(observed.pseudorange_m - phase_m, _cn0_dbhz(observed), is_unbroken)


def _in_order(epochs: Iterable[ObservationEpoch]) -> Iterator[ObservationEpoch]:
    last = None
    for epoch in epochs:
        if last is None or epoch.time > last:
            last = epoch.time
            yield epoch
        else:
            _log.warning("the epoch of %s is repeated or out of order, and is left out", epoch.time)


def _with_dopplers(epochs: Iterator[ObservationEpoch]) -> Iterator[ObservationEpoch]:
    """A missing Doppler is the slope of a parabola through three phases."""
    three = collections.deque(itertools.islice(epochs, 3), maxlen=3)
    if len(three) < 3:
        yield from three
        return
    yield from (_differentiated(three, n) for n in (0, 1))
    for epoch in epochs:
        three.append(epoch)
        yield _differentiated(three, 1)
    yield _differentiated(three, 2)


def _differentiated(three: Sequence[ObservationEpoch], place: int) -> ObservationEpoch:
    epoch = three[place]
    times = [each.time - epoch.time for each in three]
    if all(e.doppler_hz for e in epoch.observations) or times[2] - times[0] > _LONGEST_PARABOLA_S:
        return epoch
    others = [times[:n] + times[n + 1 :] for n in range(3)]
    weights = [-sum(others[n]) / math.prod(times[n] - e for e in others[n]) for n in range(3)]
    phases = [
        {_key(e): e.phase_cycles for e in each.observations if not (n and e.slipped)}
        for n, each in enumerate(three)
    ]
    observations = []
    for each in epoch.observations:
        known = [cycles for phase in phases if (cycles := phase.get(_key(each))) is not None]
        if each.doppler_hz is None and len(known) == 3:
            slope = sum(w * (cycles - known[0]) for w, cycles in zip(weights, known, strict=True))
            each = dataclasses.replace(each, doppler_hz=-slope)
        observations.append(each)
    return ObservationEpoch(epoch.time, observations)
