# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns one signal's tracked phases into true carrier phases."""

import functools
from dataclasses import dataclass

from gnss_icd.navigation.systems import system_of
from gnss_icd.records import CarrierKeys, Measured, MessageRecord
from gnss_icd.signals.description import Signal

# A subframe that passes its parity has one polarity throughout, so lock during its last word
# suffices.
_LAST_WORD_S = 0.6


@dataclass
class _Arc:
    """An unbroken count of cycles."""

    track: int
    t: float
    inverted: bool | None = None


class CarrierPhases:
    """A Costas loop may lock half a cycle off, which shows in the polarity of the messages."""

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._alignment = functools.cache(
            lambda prn: system_of(signal.system, prn).alignment_cycles(signal)
        )
        self._arcs: dict[int, _Arc] = {}
        self._messages: dict[int, MessageRecord] = {}

    def add_message(self, message: MessageRecord) -> None:
        if message["valid"] and "inverted" in message:
            self._messages[message["prn"]] = message

    def observe(self, t: float, tracked: Measured) -> CarrierKeys:
        """The phase grows with the range, and is aligned with the band's others, as in RINEX."""
        arc = self._arcs.get(tracked["prn"])
        slipped = not arc or arc.track != tracked["track"] or tracked["lock_time_s"] < t - arc.t
        before = None if slipped or not arc else arc.inverted
        inverted = False if tracked.get("half_cycle_resolved") else self._polarity(tracked, before)
        self._arcs[tracked["prn"]] = _Arc(tracked["track"], t, inverted)
        cycles = self._alignment(tracked["prn"]) - tracked["carrier_cycles"] + bool(inverted) / 2
        return {
            "carrier_phase_cycles": cycles,
            "half_cycle_resolved": inverted is not None,
            "slipped": slipped or bool(inverted) != bool(before),
        }

    def _polarity(self, tracked: Measured, before: bool | None) -> bool | None:
        message = self._messages.get(tracked["prn"])
        if not message or message["track"] != tracked["track"]:
            return before
        age_s = (tracked["period"] - message["period"]) * self._signal.float_period_s
        return (
            bool(message["inverted"]) if tracked["lock_time_s"] > age_s + _LAST_WORD_S else before
        )
