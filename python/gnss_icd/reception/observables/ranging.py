"""Turns code phases into pseudoranges, with the time of week that the messages give."""

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator

from gnss_icd._kernels import BREAK_LATENCY_S
from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.observables.band_time import TimeState
from gnss_icd.reception.observables.carrier_phase import CarrierPhases
from gnss_icd.reception.observables.receiver_time import ReceiverTime
from gnss_icd.reception.observables.smoothing import (
    DLL_MEMORY_S,
    CarrierSmoother,
    Reading,
    Smoothed,
    code_minus_carrier_m,
)
from gnss_icd.reception.tracking.locks import is_code_locked, relative_lock_time_s
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

# The margin is for the rounding of times to samples.
_WAIT_S = BREAK_LATENCY_S + 0.001
_PASSED_ON = ("doppler_hz", "cn0_dbhz", "phase_locked", "lock_time_s")
_OF_THE_BAND = ("center_hz", "interval_s", "allan_deviation")


def _history(signal: Signal, rows: list[list[float]], unbroken_s: float) -> list[list[float]]:
    """From changes of the code and carrier phase to those of the range and the RINEX phase."""
    period_s = float(signal.period_s)
    return [
        [seconds, SPEED_OF_LIGHT * (seconds - periods * period_s), -cycles, doppler_hz]
        for seconds, periods, cycles, doppler_hz in rows
        if -seconds < unbroken_s
    ]


class _SignalRanging:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._smoother = CarrierSmoother(signal)
        self._t = 0.0
        self.phases = CarrierPhases(signal)

    def observe(self, t: float, tracked: list[Record]) -> list[tuple[Record, Smoothed]]:
        """Each satellite's carrier keys, and what smoothing makes of its code."""
        # A slip of half a cycle is nothing to the smoother, but a DLL that is settling is.
        unbroken_s, self._t = t - self._t + DLL_MEMORY_S, t
        readings = {
            each["prn"]: Reading(
                code_minus_carrier_m(self._signal, t, each),
                each["cn0_dbhz"],
                relative_lock_time_s(each) >= unbroken_s,
            )
            for each in tracked
        }
        smoothed = self._smoother.update(t, readings)
        return [(self.phases.observe(t, each), smoothed[each["prn"]]) for each in tracked]


class Ranging:
    def __init__(self) -> None:
        self._signals = functools.cache(lambda name: _SignalRanging(find_signal(name)))
        self._time = ReceiverTime()
        self._held: collections.deque[Record] = collections.deque()

    @property
    def held_t(self) -> float:
        """The time of the first measurements that wait."""
        return self._held[0]["t"] if self._held else math.inf

    def process(self, records: Iterable[Record], horizon: float = math.inf) -> Iterator[Record]:
        """From messages and measurements, in order of time, to observables.

        All records from before the `horizon` have come. Measurements wait until any break that
        precedes them must have been found.
        """
        for record in records:
            if record.get("type") == "break":
                self._time.add_break(record)
            elif record.get("type") in ("message", "measurements"):
                self._held.append(record)
        due, held = [], self._held
        while held and (held[0]["type"] == "message" or held[0]["t"] + _WAIT_S < horizon):
            due.append(held.popleft())
        for (kind, _), group in itertools.groupby(due, lambda e: (e["type"], e.get("t"))):
            if kind == "message":
                for message in (each for each in group if "track" in each):
                    self._signals(message["signal"]).phases.add_message(message)
                    self._time.add_message(message)
            else:
                self._time.update(instant := list(group))
                yield from map(self._observe, instant)

    def _observe(self, measurements: Record) -> Record:
        signal, t = find_signal(measurements["signal"]), measurements["t"]
        band, satellites = self._time.band_of(measurements), []
        tracks = band.tracks(signal)
        observed = self._signals(signal.name).observe(t, [each.measured for each in tracks])
        for track, (carrier, smoothed) in zip(tracks, observed, strict=True):
            each = track.measured
            flight_s = None if each.get("coasting") else self._time.flight_s(band, track)
            pseudorange_m = None if flight_s is None else SPEED_OF_LIGHT * flight_s
            # A step of the clock and the band's offset are in the phase as they are in the range.
            moved_s = self._time.stepped_ms / 1000 + band.offset_s * (1 + track.stretch)
            carrier["carrier_phase_cycles"] += moved_s * signal.carrier_hz
            passed_on = satellite_keys(signal.system, each["prn"])
            passed_on |= {key: each[key] for key in _PASSED_ON}
            passed_on["code_locked"] = is_code_locked(each)
            if "history" in each:
                passed_on["history"] = _history(signal, each["history"], t - band.settled_t)
            if band.state is TimeState.COARSE:
                passed_on["rough_pseudorange_m"], pseudorange_m = pseudorange_m, None
            if pseudorange_m is None and not each.get("coasting"):
                sent_s = each["period_fraction"] * float(signal.period_s)
                passed_on["ambiguous_pseudorange_m"] = SPEED_OF_LIGHT * ((t - sent_s) % 1e-3)
            satellites.append(passed_on | smoothed.to_keys(pseudorange_m) | carrier)
        return {
            "type": "observables",
            "t": t,
            "signal": signal.name,
            "tow": self._time.tow(t),
            "time_state": band.state.value,
            "satellites": satellites,
            "time_jump_s": band.take_news_s(),
            "band_offset_s": band.offset_s,
        } | {key: measurements[key] for key in _OF_THE_BAND if key in measurements}
