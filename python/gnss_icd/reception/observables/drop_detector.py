"""Tells dropped samples from blocked satellites, by how the tracks break."""

import math
from collections.abc import Sequence

from gnss_icd.datatypes import Record
from gnss_icd.reception.tracking.locks import is_code_locked, relative_lock_time_s

# A signal this strong does not slip by chance, once it has been in phase lock this long.
_STEADY_DBHZ = 33.0
_STEADY_S = 0.04
# One drop breaks the tracks within this time of each other, which may span several epochs.
_TOGETHER_S = 0.1
# A signal that has returned is steady again after this time.
_RETURN_S = 0.5
_LEAST_BROKEN = 3
_LEAST_BROKEN_SHARE = 0.25
_LEAST_SURVIVORS = 2
# After a drop, under half of the C/A tracks lie on a side lobe, 24 dB down. If nearly all still
# have a weak signal, the sky has faded instead.
_WEAK_DBHZ = 27.0
_LEAST_WEAKENED, _LEAST_WEAKENED_SHARE = 5, 0.8

_Track = tuple[int, int]


class DropDetector:
    """A drop of whole code periods steps most carrier phases and leaves every signal its power.

    Any other drop takes the power from all tracks. A blockage takes it from only some.
    """

    def __init__(self) -> None:
        self._t = self._drop_t = -math.inf
        self._steady: set[_Track] = set()
        """At the last epoch."""
        self._broken: dict[_Track, tuple[float, float]] = {}
        """The last epoch at which each was steady, and the latest time of its break."""
        self._coasted: dict[_Track, float] = {}
        """The last epoch at which each coasted."""

    def shows_drop(self, t: float, tracked: Sequence[Record]) -> bool:
        """Takes the satellites of each measurements record in turn."""
        tracks = {(each["prn"], each["track"]): each for each in tracked}
        lock_times_s = {
            key: relative_lock_time_s(e) * e["phase_locked"] for key, e in tracks.items()
        }
        # The margin is for a lock time that is counted in whole code periods.
        unbroken_s = t - self._t + _STEADY_S / 2
        survivors = {key for key in self._steady if lock_times_s.get(key, 0) > unbroken_s}
        broken = {key: own for key, own in self._broken.items() if own[1] > self._t - _TOGETHER_S}
        for key in self._steady - survivors:
            # A track that slips just after a drop was detected belongs to that same drop.
            if (broke_t := t - lock_times_s.get(key, 0)) > self._drop_t + _STEADY_S:
                broken[key] = self._t, broke_t
        survivors -= broken.keys()
        stepped = sum(
            key in tracks and tracks[key].get("fade_age_s", math.inf) > t - steady_t + _TOGETHER_S
            for key, (steady_t, _) in broken.items()
        )
        # Signals that return just where their channels have coasted to show that no sample is lost.
        self._coasted = {key: at for key, at in self._coasted.items() if at >= self._t - _RETURN_S}
        self._coasted |= {key: t for key, each in tracks.items() if each.get("coasting")}
        returned = sum(key in tracks and is_code_locked(tracks[key]) for key in self._coasted)
        weakened = sum(
            key in tracks and is_code_locked(tracks[key]) and tracks[key]["cn0_dbhz"] < _WEAK_DBHZ
            for key in broken
        )
        is_drop = _are_many(stepped, len(survivors)) or (
            len(broken) >= _LEAST_BROKEN
            and len(survivors) + returned < _LEAST_SURVIVORS
            and weakened < max(_LEAST_WEAKENED, _LEAST_WEAKENED_SHARE * len(broken))
        )
        self._t, self._broken = t, broken
        if is_drop:
            self._drop_t, self._broken = t, {}
        self._steady = {
            key
            for key, each in tracks.items()
            if lock_times_s[key] > _STEADY_S and each["cn0_dbhz"] > _STEADY_DBHZ
        }
        return is_drop


def _are_many(broken: int, survivors: int) -> bool:
    return broken >= max(_LEAST_BROKEN, _LEAST_BROKEN_SHARE * (broken + survivors))
