# SPDX-License-Identifier: GPL-3.0-or-later
"""What a satellite sends in a scenario, with its faults and its changed fields."""

import copy
import functools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.coding_stage import encode_all
from gnss_icd.messages.broadcast.streams import SymbolStream, UnitStream
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import Origin, Record
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.effects import FieldChange
from gnss_icd.simulation.scenario.scenario import Scenario


def frames_of(scenario: Scenario, signal: Signal, prn: int) -> UnitStream:
    message, system = MESSAGES[signal.message], scenario.constellation.system
    frames = message.broadcast(scenario.constellation, prn, signal)
    changes = (each for each in scenario.effects.fields if each.is_for(system, prn))
    if own := [each for each in changes if each.message == message.name]:
        return _ChangedFrames(frames, message, own, _start_s(scenario, signal), signal.symbol_s)
    return frames


def records_between(
    scenario: Scenario, signal: Signal, prn: int, first_s: float, last_s: float
) -> Iterator[Record]:
    """The messages and ephemerides that a receiver would read, at these seconds into the run."""
    message, frames = MESSAGES[signal.message], frames_of(scenario, signal, prn)
    reader = MessageReader(message, str(GpsTime.from_seconds(scenario.start) + last_s))
    symbols = (int((_start_s(scenario, signal) + e) / signal.symbol_s) for e in (first_s, last_s))
    first, last = ((e - frames.first_symbol_near(e)) // message.symbols for e in symbols)
    for number in range(first, last + 1):
        origin: Origin = {
            "prn": prn,
            "t": float((number - first) * message.symbols * signal.symbol_s),
        }
        origin |= {} if signal.channel is None else {"channel": signal.channel}
        yield from reader.read(origin, message.parse_sent(frames.frame(number)))


def _start_s(scenario: Scenario, signal: Signal) -> Fraction:
    return scenario.start - SYSTEMS[signal.system].behind_gps_s


def symbols_of(scenario: Scenario, signal: Signal, prn: int) -> SymbolStream | None:
    constellation, effects, start = (
        scenario.constellation,
        scenario.effects,
        _start_s(scenario, signal),
    )
    if signal.data_can_be_off and not constellation.l2p_data:
        return None
    spans = [
        ((float(start) + each.start) / signal.symbol_s, (float(start) + each.end) / signal.symbol_s)
        for each in effects.fault
        if each.kind == "garbled" and each.is_for(constellation.system, prn)
    ]
    symbols = MESSAGES[signal.message].encoded(frames_of(scenario, signal, prn))
    return functools.partial(_garbled, symbols, spans) if spans else symbols


def _garbled(plain: SymbolStream, spans: list[tuple[float, float]], first: int, count: int) -> Bits:
    """Inverts two symbols in seven, which no parity or code survives."""
    numbers, symbols = np.arange(first, first + count), plain(first, count).copy()
    for begin, end in spans:
        symbols[(begin <= numbers) & (numbers < end) & np.isin(numbers % 7, (0, 3))] ^= 1
    return symbols


class _ChangedFrames(UnitStream):
    """Each frame is parsed, changed and built again, so that its checks hold."""

    def __init__(
        self,
        plain: UnitStream,
        message: Message,
        changes: Sequence[FieldChange],
        start: Fraction,
        symbol_s: Fraction,
    ) -> None:
        super().__init__(self._build, plain.length)
        self._plain, self._message, self._changes = plain, message, changes
        self._start, self._symbol_s = start, symbol_s

    def first_symbol_near(self, symbol: int) -> int:
        return self._plain.first_symbol_near(symbol)

    def _build(self, number: int) -> Bits:
        message, bits = self._message, self._plain.frame(number)
        symbol = number * message.symbols + self.first_symbol_near(number * message.symbols)
        seconds = max(float(symbol * self._symbol_s - self._start), 0)
        if not (due := [each for each in self._changes if each.is_on(seconds)]):
            return bits
        if not (fields := message.parse_sent(bits)):
            return bits
        changed = copy.deepcopy(fields)
        for each in due:
            _apply(each, changed)
        try:
            return bits if changed == fields else encode_all(message.checks, message.build(changed))
        except InputError as error:
            raise InputError(f"the scenario's fields for {message.name}: {error}") from None


def _apply(change: FieldChange, fields: Fields) -> None:
    groups = [*_groups(fields)]
    wanted = (change.where or {}).items()
    if all(any(each.get(name) == value for each in groups) for name, value in wanted):
        for group in groups:
            group |= {name: value for name, value in change.set.items() if name in group}


def _groups(value: Any) -> Iterator[Fields]:
    """A frame's fields, and those of its subframes and packets."""
    if isinstance(value, dict):
        yield value
    if isinstance(value, Mapping | list):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _groups(each)
