# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a scenario from TOML, or from a dictionary of the same shape. docs/scenarios.md has it."""

import dataclasses
import datetime
import difflib
import itertools
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.waypoints import waypoints_from
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.text import read_text
from gnss_icd.messages.catalog import check_field
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.prn_lists import read_prns, share_prns
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.options import Option, options_of
from gnss_icd.scoring.limits import Limits
from gnss_icd.signals.catalog import find_signals, is_all
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.scenario import effects
from gnss_icd.simulation.scenario.effects import Effects
from gnss_icd.simulation.scenario.oscillator import Oscillator
from gnss_icd.simulation.scenario.setup import Restart, ScenarioFile, Setup

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

VERSION = 1

_LARGEST_BYTES = 10_000_000
_MOST_ENTRIES = 1000
_SWITCHES = {"on": True, "off": False, "true": True, "false": False, "yes": True, "no": False}

_Reader = Callable[[Any], Any]

ScenarioSource = Pathname | Mapping[str, Any] | ScenarioFile | None


class _EntryError(InputError):
    def __init__(self, cause: InputError | str, step: str | int, prefix: str = "") -> None:
        super().__init__(f"{prefix}{cause}")
        self.path: list[str | int] = [step, *getattr(cause, "path", ())]
        """The keys, and the numbers of entries, that lead to the fault."""


def load_scenario(source: ScenarioSource, flags: Mapping[str, Any] | None = None) -> ScenarioFile:
    """`flags` has the shape of a scenario. Its keys overrule the file's, and its lists add."""
    if isinstance(source, ScenarioFile):
        return source
    if not source or isinstance(source, Mapping):
        return _scenario("the scenario", "", _merged(source or {}, flags or {}))
    try:
        content = tomllib.loads(text := read_text(source, _LARGEST_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{input_name(source)} is not TOML: {error}") from None
    name = input_name(source) + (" with the flags" if flags else "")
    return _scenario(name, os.path.dirname(source), _merged(content, flags or {}), text)


def _merged(content: Any, flags: Mapping[str, Any]) -> dict[str, Any]:
    merged, spellings = dict(content), {_key(key): key for key in content}
    for name, value in flags.items():
        own = merged.pop(spellings.get(name), type(value)())
        if isinstance(value, list):
            merged[name] = _list_of(lambda each: each)(own) + value
        else:
            merged[name] = (
                {_key(key): own[key] for key in own} | value if type(own) is dict else own
            )
    return merged


def _scenario(name: str, folder: str, content: Mapping[str, Any], text: str = "") -> ScenarioFile:
    version = next((content[key] for key in content if _key(key) == "version"), VERSION)
    if version not in (VERSION, str(VERSION)):
        raise InputError(f"{name} is of version {version!r}, and this release reads {VERSION}")

    def beside(value: Any) -> str:
        return os.path.join(folder, _text(value))

    def nav(value: Any) -> Any:
        return [*map(beside, value)] if isinstance(value, list) else beside(value)

    def trajectory(value: Any) -> Any:
        if not isinstance(value, list):
            return beside(value)
        return waypoints_from(f"the trajectory of {name}", map(_list_of(_number()), value))

    own: dict[str, _Reader] = {
        "nav": nav,
        "products": nav,
        "osnma": beside,
        "trajectory": trajectory,
        "version": str,
    }
    try:
        values = _table(content, _SETTINGS | _EFFECTS | _OF_A_TEST | own)
    except _EntryError as error:
        line = f", line {n}" if (n := _line_of(text, error.path)) else ""
        raise InputError(f"{name}{line}: {error}") from None
    if "position" in values and "trajectory" in values:
        raise InputError(f"{name} has both a position and a trajectory; keep one")
    if "street" in values and "buildings" in values:
        raise InputError(f"{name} has both a street and buildings; keep one")
    if town := values.get("buildings"):
        values["buildings"] = dataclasses.replace(town, file=beside(town.file))
    values.pop("version", None)
    test = {key: values.pop(key) for key in _OF_A_TEST if key in values}
    found = Effects(**{key: values.pop(key) for key in _EFFECTS if key in values})
    return ScenarioFile(values, found, **test)


def _line_of(text: str, path: Sequence[str | int]) -> int:
    """As far as the path is found in the text, which tomllib does not say; or else zero."""
    lines, found, key = text.split("\n"), 0, ""
    for step in path:
        key, first = (step, max(found - 1, 0)) if isinstance(step, str) else (key, 0)
        pattern = rf"(^|[\[{{,.])\s*[\"']?{re.escape(key)}[\"']?\s*[=\].]"
        own = [n + 1 for n in range(first, len(lines)) if re.search(pattern, _key(lines[n]))]
        skipped = 0 if isinstance(step, str) else step - 1
        found = own[skipped] if skipped < len(own) else found
    return found


def _key(text: Any) -> str:
    return str(text).strip().lower().replace("-", "_")


def _table(content: Any, readers: Mapping[str, _Reader]) -> dict[str, Any]:
    if not isinstance(content, Mapping):
        raise InputError(f"it must be a table, not {content!r}")
    values = {}
    for given, value in content.items():
        if (key := _key(given)) not in readers:
            near = difflib.get_close_matches(key, readers, 1) or readers
            raise _EntryError(f"there is no key {given!r}; try {', '.join(near)}", key)
        try:
            values[key] = readers[key](value)
        except InputError as error:
            raise _EntryError(error, key, f"{key}: ") from None
    return values


def _number(lowest: float = -1e12, highest: float = 1e12) -> Callable[[Any], float]:
    def read(value: Any) -> float:
        number = parse_number(value) if isinstance(value, str) else value
        if not isinstance(number, int | float) or isinstance(number, bool):
            raise InputError(f"{value!r} is not a number")
        if not lowest <= number <= highest:
            raise InputError(f"it must be {lowest:g} to {highest:g}, not {value}")
        return number

    return read


def _list_of(read: _Reader) -> Callable[[Any], list[Any]]:
    """One value stands for a list of one."""

    def read_all(value: Any) -> list[Any]:
        values = value.split(",") if isinstance(value, str) else value
        return [read(each) for each in (values if isinstance(values, list | tuple) else [values])]

    return read_all


def _text(value: Any) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat().replace("+00:00", "Z")
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{value!r} must be text in quotes")
    return str(value).strip()


def _choice(*choices: str) -> _Reader:
    def read(value: Any) -> str:
        if (word := str(value).strip().lower()) not in choices:
            raise InputError(f"{value!r} is not one of {', '.join(choices)}")
        return word

    return read


def _whole(choices: Iterable[int]) -> _Reader:
    return lambda value: int(_choice(*map(str, choices))(value))


def _switch(value: Any) -> bool:
    return _SWITCHES[_choice(*_SWITCHES)(value)]


def _signals(value: Any) -> str:
    names = _list_of(_text)(value)
    found = find_signals(names)
    # What "all" stands for depends on the band, which a flag may change.
    return ",".join(names if any(map(is_all, names)) else (each.name for each in found))


def _system(value: Any) -> Any:
    return _choice(*SYSTEMS)(value)


def _prns(value: Any) -> list[int | Satellite]:
    text = ",".join(_list_of(str)(value))
    if not text.strip():
        raise InputError("the list is empty; leave it out to mean all")
    share_prns(list(SIGNALS.values()), text)
    return [*dict.fromkeys(read_prns(text))]


def _date(value: Any) -> datetime.date:
    try:
        date = datetime.date.fromisoformat(_text(value))
    except ValueError:
        raise InputError(f"{value!r} is not a date such as 2026-12-31") from None
    if not 1980 < date.year < 3000:
        raise InputError("it must lie between the years 1981 and 2999")
    return date


def _message(value: Any) -> str:
    return MESSAGES.find(_text(value)).name


def _fields(value: Any) -> dict[str, Any]:
    if not (isinstance(value, Mapping) and value):
        raise InputError(f"it must be a table of fields, such as {{ alert = true }}, not {value!r}")
    return {_key(name): each for name, each in value.items()}


def _limits(content: Any) -> Limits:
    """A key is a flag of `score`, or an argument of `Limits`."""
    names = {key: each for each in options_of(Limits) for key in (each.key, each.name)}
    values = _table(content, {key: _reader(each) for key, each in names.items()})
    return Limits(**{names[key].name: value for key, value in values.items()})


def _reader(option: Option) -> _Reader:
    special = {"prns": _prns, "system": _system, "date": _date, "message": _message}
    if own := (special | {"set": _fields, "where": _fields}).get(option.name):
        return own
    if option.choices:
        return _whole(option.choices) if option.annotation is int else _choice(*option.choices)
    if option.annotation == Sequence[float]:
        return _list_of(_number(*option.span or ()))
    if option.span:
        return _number(*option.span)
    return _switch if option.annotation is bool else _text


def _entry(kind: type) -> _Reader:
    def read(content: Any) -> Any:
        values = _table(content, {each.name: _reader(each) for each in options_of(kind)})
        for each in options_of(kind):
            if each.default is dataclasses.MISSING and each.name not in values:
                raise InputError(f"it needs a {each.name}")
        for key in values.keys() & {"set", "where"}:
            renamed = MESSAGES[values["message"]].former_names
            values[key] = {renamed.get(name, name): each for name, each in values[key].items()}
        entry = kind(**values)
        if objection := _objection(entry):
            raise InputError(objection)
        return entry

    return read


def _objection(entry: Any) -> str | None:
    match entry:
        case effects.Period() if entry.end <= entry.start:
            return "its end must come after its start"
        case effects.Power() if not entry.cn0 or len(entry.times) != len(entry.cn0):
            return "it needs as many times as values of cn0"
        case effects.Power() if any(a >= b for a, b in itertools.pairwise(entry.times)):
            return "its times must increase"
        case effects.Fault() if (entry.kind == "clock") != bool(entry.range_m or entry.rate_mps):
            return "a clock fault needs a range_m or a rate_mps, and no other kind takes them"
        case Oscillator() if bool(entry.step_hz) != bool(entry.step_s):
            return "steps need both a step_hz and a step_s"
        case Oscillator(kind="perfect") if entry.allan_deviation:
            return "a perfect one has no Allan deviation"
        case effects.Interference(kind="pulsed") if entry.width_s >= entry.period_s:
            return "a pulse's width_s must be less than its period_s"
        case effects.Interference(kind="pulsed") if entry.bandwidth:
            return "a pulse is of one frequency, and takes no bandwidth"
        case effects.Antenna() if len(entry.elevations) != len(entry.gains_db):
            return "it needs as many elevations as gains_db"
        case effects.Antenna() if any(a >= b for a, b in itertools.pairwise(entry.elevations)):
            return "its elevations must increase"
        case effects.Mask() if len(entry.azimuths) != 2:
            return "its azimuths must be two: from which, and to which"
        case effects.Street() if abs(entry.offset_m) >= entry.width_m / 2:
            return "its offset_m must leave the antenna between the walls"
        case effects.FieldChange():
            for name, value in {**(entry.where or {}), **entry.set}.items():
                check_field(MESSAGES[entry.message], name, value)
    return None


def _entries(kind: type) -> _Reader:
    read = _entry(kind)

    def read_all(value: Any) -> list[Any]:
        if len(tables := _list_of(lambda each: each)(value)) > _MOST_ENTRIES:
            raise InputError(f"there are more than the limit of {_MOST_ENTRIES}")
        entries = []
        for n, each in enumerate(tables, start=1):
            try:
                entries.append(read(each))
            except InputError as error:
                raise _EntryError(error, n, f"entry {n}: ") from None
        return entries

    return read_all


_SETTINGS: dict[str, _Reader] = {
    "signals": _signals,
    "format": _text,
    "rate": _number(0),
    "center": _number(1),
    "noise": _switch,
    **{each.key: _reader(each) for each in options_of(Setup)},
}
_EFFECTS: dict[str, _Reader] = {
    **{name: _entries(kind) for name, kind in effects.REPEATED.items()},
    **{name: _entry(kind) for name, kind in effects.SINGLE.items()},
}
_OF_A_TEST: dict[str, _Reader] = {"limits": _limits, "restart": _entry(Restart)}
