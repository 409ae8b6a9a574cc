# SPDX-License-Identifier: GPL-3.0-or-later
"""Says in plain words how far a run got that gave no fix."""

import collections
from collections.abc import Sequence

from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.records import Observables
from gnss_icd.signals.catalog import find_signal, usual_signals

NOTHING_FOUND = (
    "No satellite was found. Check the sample format, rate and centre frequency, "
    "and that the antenna has power and a view of the sky."
)

_POOR_ALLAN_DEVIATION = 1e-9
_STEADY_IT = "Use a TCXO or an external reference, and shield the radio from draughts and shocks."
_EPHEMERIS_S = 18.0
# On a sound oscillator, signals this strong are in phase lock within a second.
_STRONG_DBHZ, _BRIEF_LOCK_S = 32.0, 0.2


class Diagnosis:
    def __init__(self) -> None:
        self._last_t: float | None = None
        self._is_without_ranges = False
        self._most_found = 0
        self._most_locked = 0
        self._most_usable = 0
        self._objections: list[str] = []
        self._failure = ""
        self._cold_starts_s: set[tuple[int, int]] = set()
        self._most_strong = 0
        self._longest_lock_s = 0.0
        """The longest time for which enough satellites for a fix were in lock together."""
        self.allan_deviation: float | None = None

    def note_observables(self, observables: Sequence[Observables]) -> None:
        self._last_t = observables[0]["t"]
        ranging = [each for each in observables if find_signal(each["signal"]).is_for_ranging]
        messages = (MESSAGES[find_signal(each["signal"]).message] for each in ranging)
        self._is_without_ranges, observables = not any(e.ephemeris for e in messages), ranging
        heard = (find_signal(record["signal"]) for record in observables if record["satellites"])
        self._cold_starts_s |= {each.cold_start_s for each in heard}
        tracked = [
            (Satellite.of(find_signal(record["signal"]).system, each["prn"]), each["phase_locked"])
            for record in observables
            for each in record["satellites"]
        ]
        satellites = [each for record in observables for each in record["satellites"]]
        locks_s = sorted((each["lock_time_s"] for each in satellites), reverse=True)
        self._longest_lock_s = max([self._longest_lock_s, *locks_s[ENOUGH_FOR_A_FIX - 1 :]])
        strong = sum(each["cn0_dbhz"] > _STRONG_DBHZ for each in satellites)
        self._most_strong = max(self._most_strong, strong)
        deviations = filter(None, (record.get("allan_deviation") for record in observables))
        self.allan_deviation = min(deviations, default=self.allan_deviation)
        locked = {satellite for satellite, is_locked in tracked if is_locked}
        self._most_found = max(self._most_found, len(dict(tracked)))
        self._most_locked = max(self._most_locked, len(locked))

    def note_logged(self, t: float, satellites: int) -> None:
        """Another receiver has measured this many at once."""
        self._last_t = t
        self._most_found = self._most_locked = max(self._most_found, satellites)

    def note_ranges(self, usable: int, objections: list[str]) -> None:
        self._most_usable = max(self._most_usable, usable)
        self._objections = objections or self._objections

    def note_failure(self, reason: str) -> None:
        self._failure = reason

    def text(self) -> str:
        usual = usual_signals()[0]
        least_s, most_s = min(self._cold_starts_s, default=usual.cold_start_s)
        too_short = (
            f"a cold start needs {least_s} to {most_s} s of signal to read the satellites' orbits"
        )
        if self._last_t is None:
            return f"The input ended before the first measurement; {too_short}."
        if self._is_without_ranges:
            return (
                f"These signals only bring corrections; a fix needs another, such as {usual.name}."
            )
        if self._most_found == 0:
            return NOTHING_FOUND
        is_unsteady = self._longest_lock_s < min(_EPHEMERIS_S, self._last_t / 2)
        is_enough = self._most_usable < ENOUGH_FOR_A_FIX <= self._most_found
        if is_unsteady and is_enough and (self.allan_deviation or 0) > _POOR_ALLAN_DEVIATION:
            return (
                f"The oscillator is too unstable for these signals: its Allan deviation is "
                f"{self.allan_deviation:.1e} at 1 s, where a TCXO's is below 1e-9, and the "
                f"carriers slip before the orbits are read. {_STEADY_IT}"
            )
        is_slipping = self._longest_lock_s < _BRIEF_LOCK_S and is_enough
        if is_slipping and self._most_strong >= ENOUGH_FOR_A_FIX and self._last_t > 5:
            return (
                f"{self._most_strong} satellites were strong enough, but too few held phase lock, "
                f"so probably the oscillator is too unstable. {_STEADY_IT}"
            )
        if self._most_locked < ENOUGH_FOR_A_FIX:
            return (
                f"At most {self._most_found} satellites were found and {self._most_locked} held in "
                f"phase lock, and a fix needs {ENOUGH_FOR_A_FIX}. "
                "Check the antenna's view of the sky."
            )
        if self._most_usable >= ENOUGH_FOR_A_FIX:
            return f"{self._most_usable} satellites were usable, but {self._failure}."
        if self._objections:
            reason, count = collections.Counter(self._objections).most_common(1)[0]
            return f"Too few satellites were usable; {count} were left out, each because {reason}."
        return (
            f"{self._most_locked} satellites were tracked, but only {self._most_usable} had given "
            f"their time and orbit after {self._last_t:.0f} s; {too_short}."
        )
