# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns code phases into pseudoranges, with the time of week that the messages give."""

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import cast

from gnss_icd._kernels import BREAK_LATENCY_S, DLL_MEMORY_S, CarrierSmoother
from gnss_icd.errors import InputError
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.observables.band_time import TimeState
from gnss_icd.reception.observables.carrier_phase import CarrierPhases
from gnss_icd.reception.observables.receiver_time import ReceiverTime
from gnss_icd.reception.observables.smoothing import (
    Smoothed,
    code_minus_carrier_m,
    code_sigma_m,
)
from gnss_icd.records import (
    Break,
    CarrierKeys,
    InputKeys,
    Measured,
    Measurements,
    MessageRecord,
    Observables,
    Observed,
    Record,
    SatelliteKeys,
    is_a,
    of_type,
)
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import CHANNEL_LIFE_S, tracked_prn
from gnss_icd.signals.description import Signal

# The margin is for the rounding of times to samples.
_WAIT_S = BREAK_LATENCY_S + 0.001
_INPUT_KEYS = frozenset(InputKeys.__annotations__)
_LOCK_KEYS = ("code_locked", "relative_lock_time_s")


def _history(signal: Signal, rows: list[list[float]], unbroken_s: float) -> list[list[float]]:
    """From changes of the code and carrier phase to those of the range and the RINEX phase."""
    period_s = signal.float_period_s
    return [
        [seconds, SPEED_OF_LIGHT * (seconds - periods * period_s), -cycles, doppler_hz]
        for seconds, periods, cycles, doppler_hz in rows
        if -seconds < unbroken_s
    ]


def _checked(record: Measurements) -> Measurements:
    """Checks a record that may come from a user's tracking block."""
    for satellite, key in itertools.product(record["satellites"] or (), _LOCK_KEYS):
        if key not in satellite:
            raise InputError(f'each satellite of the measurements needs the key "{key}"')
    return record


class _SignalRanging:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._smoother = CarrierSmoother()
        self._t = 0.0
        self.phases = CarrierPhases(signal)
        self._senders: dict[int, tuple[int, float]] = {}
        """For each frequency channel, the PRN that its messages gave, and when it was last seen."""

    def add_message(self, message: MessageRecord) -> MessageRecord:
        """Returns it under the PRN that tracking knows."""
        if (prn := tracked_prn(message)) != message["prn"]:
            self._senders[prn] = message["prn"], self._t
            message = message | {"prn": prn}
        self.phases.add_message(message)
        return message

    def keys_of(self, tracked: Measured) -> SatelliteKeys:
        prn = tracked["prn"]
        if not self._signal.channels and "satellite" in tracked:
            return {"prn": prn, "satellite": tracked["satellite"]}
        sender, seen_t = self._senders.get(prn, (prn, -math.inf))
        if self._t - seen_t < CHANNEL_LIFE_S:
            self._senders[prn], prn = (sender, self._t), sender
        return satellite_keys(self._signal.system, prn, tracked.get("channel"))

    def observe(self, t: float, tracked: list[Measured]) -> list[tuple[CarrierKeys, Smoothed]]:
        """Each satellite's carrier keys, and its smoothed code."""
        # The smoother tolerates a slip of half a cycle, but not a DLL that is still settling.
        unbroken_s, self._t = t - self._t + DLL_MEMORY_S, t
        readings = [
            (
                each["prn"],
                code_minus_carrier_m(self._signal, t, each),
                code_sigma_m(self._signal, each["cn0_dbhz"]),
                each["relative_lock_time_s"] >= unbroken_s,
            )
            for each in tracked
        ]
        smoothed = map(Smoothed._make, self._smoother.update(t, readings))
        return [(self.phases.observe(t, e), own) for e, own in zip(tracked, smoothed, strict=True)]


class Ranging:
    def __init__(self) -> None:
        self._signals = functools.cache(lambda name: _SignalRanging(find_signal(name)))
        self._time = ReceiverTime()
        self._held: collections.deque[MessageRecord | Measurements] = collections.deque()

    @property
    def held_t(self) -> float:
        """The time of the oldest measurements that are held back."""
        return self._held[0]["t"] if self._held else math.inf

    def process(
        self, records: Iterable[Record], horizon: float = math.inf
    ) -> Iterator[Observables]:
        """From messages and measurements, in order of time, to observables.

        All records from before the `horizon` have come. Measurements wait until any break that
        precedes them must have been found.
        """
        for record in records:
            if is_a(record, Break):
                self._time.add_break(record)
            elif is_a(record, MessageRecord):
                self._held.append(record)
            elif is_a(record, Measurements):
                self._held.append(_checked(record))
        due, held = [], self._held
        while held and (held[0]["type"] == "message" or held[0]["t"] + _WAIT_S < horizon):
            due.append(held.popleft())
        for (kind, _), group in itertools.groupby(due, lambda e: (e["type"], e.get("t"))):
            if kind == "message":
                for message in (each for each in of_type(group, MessageRecord) if "track" in each):
                    self._time.add_message(self._signals(message["signal"]).add_message(message))
            else:
                self._time.update(instant := of_type(group, Measurements))
                yield from map(self._observe, instant)

    def _observe(self, measurements: Measurements) -> Observables:
        signal, t = find_signal(measurements["signal"]), measurements["t"]
        band, satellites = self._time.band_of(measurements), []
        tracks = band.tracks(signal)
        own, is_coarse = self._signals(signal.name), band.state is TimeState.COARSE
        carriers = own.observe(t, [each.measured for each in tracks])
        for track, (carrier, smoothed) in zip(tracks, carriers, strict=True):
            each = track.measured
            flight_s = None if each.get("coasting") else self._time.flight_s(band, track)
            pseudorange_m = None if flight_s is None else SPEED_OF_LIGHT * flight_s
            # A step of the clock and the band's offset are in the phase as they are in the range.
            moved_s = self._time.stepped_ms / 1000 + band.offset_s * (1 + track.stretch)
            carrier["carrier_phase_cycles"] += moved_s * track.signal.carrier_hz
            observed: Observed = {
                **own.keys_of(each),
                "doppler_hz": each["doppler_hz"],
                "cn0_dbhz": each["cn0_dbhz"],
                "phase_locked": each["phase_locked"],
                "lock_time_s": each["lock_time_s"],
                "code_locked": each["code_locked"],
                **smoothed.to_keys(None if is_coarse else pseudorange_m),
                **carrier,
            }
            if "history" in each:
                observed["history"] = _history(signal, each["history"], t - band.settled_t)
            if is_coarse:
                observed["rough_pseudorange_m"] = pseudorange_m
            if observed["pseudorange_m"] is None and not each.get("coasting"):
                sent_s = each["period_fraction"] * signal.float_period_s
                observed["ambiguous_pseudorange_m"] = SPEED_OF_LIGHT * ((t - sent_s) % 1e-3)
            satellites.append(observed)
        of_the_input = {key: e for key, e in measurements.items() if key in _INPUT_KEYS}
        return {
            "type": "observables",
            "t": t,
            "signal": signal.name,
            "tow": self._time.tow(t),
            "time_state": band.state.value,
            "satellites": satellites,
            "time_jump_s": band.take_jump_s(),
            "band_offset_s": band.offset_s,
            **cast(InputKeys, of_the_input),
        }
