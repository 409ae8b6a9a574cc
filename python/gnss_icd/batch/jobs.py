# SPDX-License-Identifier: GPL-3.0-or-later
"""From inputs and settings to the runs that they ask for."""

import hashlib
import itertools
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, open_input
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.samples.descriptions import describe
from gnss_icd.options import options_of
from gnss_icd.simulation.scenario.effects import flagged_options
from gnss_icd.simulation.scenario.scenario_file import files_named, load_scenario
from gnss_icd.simulation.scenario.setup import Setup

MOST_JOBS = 100_000

_BAND = ("signals", "format", "bit-order", "coding", "rate", "center")
_SCENE = {
    *(each.flag for each in options_of(Setup)),
    *(each.flag for _, each in flagged_options()),
    *("interference", "broadcast-errors"),
}
_FILE_FLAGS = ("nav", "trajectory")
_FOR_THE_RECEIVER = "receive."


@dataclass(frozen=True)
class Job:
    path: str
    settings: Mapping[str, str]
    simulate: Sequence[str] | None
    """The flags of each command. A recording is not simulated."""
    receive: Sequence[str]
    key: str
    """The key changes with the flags and every file read, so that no stale result is reused."""


def parse_setting(text: str, is_list: bool) -> tuple[str, list[str]]:
    """NAME=VALUE; a list may hold ranges FIRST:LAST or FIRST:LAST:STEP."""
    name, equals, values = (each.strip() for each in text.partition("="))
    if not name or (is_list and not (equals and values)):
        raise InputError(f"{text!r} must be NAME=VALUES, such as cn0=28:34:2 or seed=1,2")
    name = name.lower().lstrip("-").replace("_", "-")
    if not is_list:
        return name, [values]
    return name, list(dict.fromkeys(e for each in values.split(",") for e in _expand(each.strip())))


def _expand(text: str) -> list[str]:
    parts = text.split(":")
    numbers = [number for each in parts if (number := parse_number(each)) is not None]
    if len(parts) not in (2, 3) or len(numbers) != len(parts):
        return [text]
    first, last, step = [*numbers, 1.0][:3]
    if not (step and 0 <= (last - first) / step < MOST_JOBS):
        raise InputError(f"the range {text} must hold 1 to {MOST_JOBS} values")
    return [f"{first + n * step:.12g}" for n in range(int((last - first) / step + 1e-9) + 1)]


def plan(paths: Sequence[str], settings: Sequence[tuple[str, list[str]]]) -> list[Job]:
    """Every input with every combination."""
    names = [name for name, _ in settings]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is given more than once")
    if (count := len(paths) * math.prod(len(values) for _, values in settings)) > MOST_JOBS:
        raise InputError(f"that makes {count} runs, and the limit is {MOST_JOBS}")
    jobs = []
    for path in dict.fromkeys(map(os.path.abspath, paths)):
        scenario = load_scenario(path).settings if path.lower().endswith(".toml") else None
        with open_input(path) as file:
            status = os.fstat(file.fileno())
            state = [status.st_size, status.st_mtime_ns] if scenario is None else file.read().hex()
        named = _files_behind(path) if scenario is None else files_named(scenario)
        for values in itertools.product(*(values for _, values in settings)):
            own = dict(zip(names, values, strict=True))
            simulate, receive = _flags(own, scenario)
            flagged = [value for name, value in own.items() if name.endswith(_FILE_FLAGS)]
            inputs = [path, state, simulate, receive, *map(_state_of, [*named, *flagged])]
            key = hashlib.sha256(json.dumps(inputs).encode()).hexdigest()
            jobs.append(Job(path, own, simulate, receive, key[:24]))
    return jobs


def _files_behind(path: str) -> list[Pathname]:
    """A recording's samples and its metadata may lie in two files."""
    try:
        recordings = describe(path)
    except InputError:  # Its run will say so.
        return []
    files = (file for each in recordings for file in (each.path, each.described_in) if file)
    return [each for each in dict.fromkeys(files) if os.fspath(each) != path]


def _state_of(path: Pathname) -> list[int]:
    if not os.path.exists(path):
        return []
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns]


def _flags(
    settings: Mapping[str, str], scenario: Mapping[str, object] | None
) -> tuple[list[str] | None, list[str]]:
    """The receiver is told only the sampling of a scenario."""
    told = {name: str(value) for name, value in (scenario or {}).items() if name in _BAND}
    scene = {}
    for name, value in settings.items():
        if scenario is not None and name in (*_BAND, *_SCENE):
            scene[name] = value
        if name in _BAND or name not in scene:
            told[name.removeprefix(_FOR_THE_RECEIVER)] = value

    def flags(values: Mapping[str, str]) -> list[str]:
        return [f"--{name}={value}".removesuffix("=") for name, value in sorted(values.items())]

    return None if scenario is None else flags(scene), flags(told)
