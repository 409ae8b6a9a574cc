# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads YUMA and SEM almanacs (ICD-GPS-240)."""

import itertools
import logging
import math
import re
from collections.abc import Iterator, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.messages.items import SEMICIRCLE
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.systems import reference_system
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime

_log = logging.getLogger(__name__)

MOST_LINES = 20_000

# The starts of the labels, without spaces.
_YUMA = {
    "id": "prn", "health": "health", "eccentricity": "e", "timeofapplicability": "t_oa",
    "orbitalinclination": "i0", "rateofrightascen": "omega_dot", "sqrt(a)": "sqrt_a",
    "rightascenatweek": "omega0", "argumentofperigee": "omega", "meananom": "m0", "af0": "af0",
    "af1": "af1", "week": "week",
}  # fmt: skip
_SEM = (
    "prn", "svn", "ura", "e", "i0", "omega_dot", "sqrt_a", "omega0", "omega", "m0", "af0", "af1",
    "health", "configuration",
)  # fmt: skip
_SEM_ANGLES = "i0", "omega_dot", "omega0", "omega", "m0"
_SEM_INCLINATION = 0.3  # semicircles

_Entry = tuple[Line, dict[str, float]]


def is_almanac(first: Line) -> bool:
    return "RINEX" not in first.text and bool(
        _is_yuma(first) or re.match(r"\s*\d{1,3}(\s|$)", first.text)
    )


def _is_yuma(first: Line) -> bool:
    return bool(re.match(r"\s*(\*.*almanac|id\s*:)", first.text, re.IGNORECASE))


def read_almanacs(lines: Iterator[Line]) -> list[Almanac]:
    """Their weeks are as the file has them, which is usually modulo 1024."""
    filled = [*itertools.islice((line for line in lines if line.text), MOST_LINES + 1)]
    if len(filled) > MOST_LINES:
        raise filled[-1].error(f"an almanac may have at most {MOST_LINES} lines")
    almanacs = {}
    for line, terms in _yuma(filled) if _is_yuma(filled[0]) else _sem(filled):
        if missing := [name for name in _YUMA.values() if name not in terms]:
            _log.warning("%s", line.error(f"this almanac lacks {missing[0]}, and is left out"))
            continue
        if not (
            0 <= terms["week"] < 1e4 and 0 <= terms["t_oa"] < WEEK_S and 0 < terms["prn"] < 256
        ):
            raise line.error("the week, the time or the PRN of this almanac is out of range")
        whole = {name: int(terms[name]) for name in ("prn", "health")}
        reference = GpsTime(int(terms["week"]), terms["t_oa"])
        almanac = make_almanac(reference_system().name, "full", reference, terms | whole)
        if (
            almanac.is_orbit()
            and max(abs(terms[name]) for name in (*_SEM_ANGLES, "af0", "af1")) < 7
        ):
            almanacs[almanac.prn] = almanac
        else:
            _log.warning("%s", line.error("this almanac describes no orbit, and is left out"))
    if not almanacs:
        raise InputError(f"{filled[0].source} holds no whole almanac")
    return [*almanacs.values()]


def _numbers(line: Line, text: str) -> list[float]:
    return [line._replace(text=each).value(0, len(each)) for each in text.split()]


def _yuma(lines: Sequence[Line]) -> list[_Entry]:
    entries: list[_Entry] = []
    for line in lines:
        label, _, text = line.text.partition(":")
        label = label.lower().replace(" ", "").strip()
        name = next((name for start, name in _YUMA.items() if label.startswith(start)), None)
        if name == "prn":
            entries.append((line, {}))
        if name and entries and text.split():
            entries[-1][1][name] = _numbers(line, text.split()[0])[0]
    return entries


def _sem(lines: Sequence[Line]) -> list[_Entry]:
    if len(lines) < 2 or len(times := _numbers(lines[1], lines[1].text)) != 2:
        raise lines[0].error("this is neither RINEX nor a YUMA or SEM almanac")
    numbers = [(line, value) for line in lines[2:] for value in _numbers(line, line.text)]
    entries = []
    for first in range(0, len(numbers), len(_SEM)):
        own = numbers[first : first + len(_SEM)]
        terms = {name: value for name, (_, value) in zip(_SEM, own, strict=False)}
        if len(own) == len(_SEM):
            if any(math.modf(terms[name])[0] for name in (*_SEM[:3], *_SEM[-2:])):
                raise own[0][0].error(f"a SEM record has {len(_SEM)} numbers, and this has not")
            terms["i0"] += _SEM_INCLINATION
            terms |= {name: terms[name] * SEMICIRCLE for name in _SEM_ANGLES}
            terms |= {"week": times[0], "t_oa": times[1]}
        entries.append((own[0][0], terms))
    return entries
