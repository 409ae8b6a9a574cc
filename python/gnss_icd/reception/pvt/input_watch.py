# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns what the observables say of the inputs into events."""

import math
from collections.abc import Iterator, Sequence

from gnss_icd.reception.events import event
from gnss_icd.reception.observables.receiver_time import LARGEST_BAND_OFFSET_S
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.records import Event, Observables

# By this time even a long code has been handed over.
_EMPTY_AFTER_S = 15.0
# The offset between two oscillators grows steadily, so only a large change is reported.
_NEW_OFFSET_SHARE = 0.5


class InputWatch:
    def __init__(self) -> None:
        self._offsets_s: dict[float | None, float] = {}
        self._reported: set[float | None] = set()
        """The inputs that have held a satellite, or that have been reported as empty."""
        self._first_sky_t = math.inf

    def events(self, observables: Sequence[Observables]) -> list[Event]:
        """Takes the records of one instant."""
        inputs: dict[float | None, list[Observables]] = {}
        for each in observables:
            inputs.setdefault(each.get("center_hz"), []).append(each)
        return [each for center_hz, own in inputs.items() for each in self._events(center_hz, own)]

    def _events(self, center_hz: float | None, records: Sequence[Observables]) -> Iterator[Event]:
        t, names = records[0]["t"], ", ".join(each["signal"] for each in records)
        if jump_s := sum(each.get("time_jump_s") or 0 for each in records):
            text = f"{names} jumped by {1e3 * jump_s:+.4f} ms: samples were lost or repeated"
            yield event(t, "dropped_samples", text, {"jump_s": jump_s})

        offset_s, told_s = records[0].get("band_offset_s", 0), self._offsets_s.get(center_hz, 0)
        is_exact = records[0].get("time_state") == "exact"
        if is_exact and abs(offset_s - told_s) > _NEW_OFFSET_SHARE * abs(told_s):
            self._offsets_s[center_hz] = offset_s
            if offset_s:
                yield event(t, "band_offset", _offset_text(names, offset_s), {"offset_s": offset_s})

        if count := max(len(each["satellites"] or ()) for each in records):
            self._reported.add(center_hz)
            if count >= ENOUGH_FOR_A_FIX:
                self._first_sky_t = min(self._first_sky_t, t)
        elif center_hz not in self._reported and t >= self._first_sky_t + _EMPTY_AFTER_S:
            self._reported.add(center_hz)
            yield event(t, "empty_band", f"no satellite has been found in the input of {names}")


def _offset_text(names: str, offset_s: float) -> str:
    when = f"{1e3 * abs(offset_s):.4f} ms {'later' if offset_s > 0 else 'earlier'}"
    outcome = "its ranges are corrected for that"
    if abs(offset_s) > LARGEST_BAND_OFFSET_S:
        outcome = f"it is left out, since only {1e3 * LARGEST_BAND_OFFSET_S:g} ms can be corrected"
    return f"the input of {names} was sampled {when} than the other; {outcome}"
