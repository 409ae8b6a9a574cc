# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a table's column of times: numbers, dates with times, or times of day."""

import itertools
import logging
import re
from collections.abc import Sequence

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.navigation.time.gps_time import DAY_S, parse_time

_log = logging.getLogger(__name__)

_DATED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:.*|\d{8}T\d{6}.*", re.IGNORECASE)
_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d*)?|60)Z?", re.IGNORECASE)
_HHMMSS = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d*)?)")


def is_time(text: str) -> bool:
    """Whether it is a date with a time, or hh:mm:ss. A plain number is neither."""
    return bool(_DATED.fullmatch(text) or _OF_DAY.fullmatch(text))


def times_in(cells: Sequence[tuple[str, str]], name: str, scale: float) -> list[float]:
    """Seconds, from each cell's place in the file and its text. `name` is the column's."""
    texts = [text for _, text in cells]
    for where, text in cells:
        if _kind(text) != _kind(texts[0]):
            raise InputError(f"{where}: the time {text!r} is not written like {texts[0]!r}")
    if not texts or _DATED.fullmatch(texts[0]):
        moments = [parse_time(re.sub(r" ?(UTC|GMT)$", "Z", each)) for each in texts]
        return [float(each - moments[0]) for each in moments]
    if of_day := _times_of_day(_OF_DAY, texts):
        return of_day
    plain = [float(each) * scale for each in texts]
    # A spreadsheet drops the zeros in front.
    padded = ["0" * (6 - len(each.partition(".")[0])) + each for each in texts]
    clock = _times_of_day(_HHMMSS, padded) if scale == 1 else None
    if "hhmmss" in name and not clock:
        raise InputError(f"{cells[0][0]}: the column {name!r} holds a value that is not hhmmss")
    return clock if clock and _is_hhmmss(cells[0][0], name, texts, plain, clock) else plain


def _kind(text: str) -> tuple[bool, bool]:
    return bool(_DATED.fullmatch(text)), bool(_OF_DAY.fullmatch(text))


def _times_of_day(pattern: re.Pattern[str], texts: Sequence[str]) -> list[float] | None:
    matches = [match for each in texts if (match := pattern.fullmatch(each))]
    if len(matches) < len(texts):
        return None
    return _past_midnight([3600 * int(e[1]) + 60 * int(e[2]) + float(e[3]) for e in matches])


def _past_midnight(times_s: Sequence[float]) -> list[float]:
    """Times of day, counted on into the next days."""
    steps = (DAY_S * (b < a - DAY_S / 2) for a, b in itertools.pairwise(times_s))
    return [a + b for a, b in zip(times_s, itertools.accumulate(steps, initial=0), strict=False)]


def _is_hhmmss(
    where: str, name: str, texts: Sequence[str], plain: Sequence[float], clock: Sequence[float]
) -> bool:
    """Numbers that could be hhmmss or seconds differ only where a minute ends."""
    plain_steps, clock_steps = np.diff(plain), np.diff(clock)
    if "hhmmss" in name or np.allclose(plain_steps, clock_steps):
        return "hhmmss" in name
    if re.search("sec|ofweek|ofday|[ts]ow|elapsed|utcs$|times$", name):
        return False
    digits = {len(each.partition(".")[0]) for each in texts}
    if "utc" not in name and min(digits) < 5:
        return False
    evenness = np.ptp(plain_steps) - np.ptp(clock_steps)
    if abs(evenness) > 1e-3 and min(np.ptp(plain_steps), np.ptp(clock_steps)) < 1e-3:
        return bool(evenness > 0)
    is_clock = "utc" in name or evenness > 1e-3
    text = "%s: taking the times for %s; name the column hhmmss or seconds to be sure"
    _log.warning(text, where, "hhmmss" if is_clock else "seconds")
    return bool(is_clock)
