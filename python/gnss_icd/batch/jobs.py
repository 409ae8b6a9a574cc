# SPDX-License-Identifier: GPL-3.0-or-later
"""From inputs and settings to the runs that they ask for."""

import dataclasses
import glob
import hashlib
import itertools
import json
import math
import os
import shlex
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gnss_icd.errors import InputError, without_passwords
from gnss_icd.formats.files import Pathname, open_input
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.samples.descriptions import describe
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.options import options_of
from gnss_icd.scoring.limits import Limits
from gnss_icd.simulation.scenario.effects import flagged_options
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Restart, Setup

MOST_JOBS = 100_000

_BAND = ("signals", "format", "bit-order", "coding", "rate", "center")
_SCENE = {
    *(each.flag for each in options_of(Setup)),
    *(each.flag for _, each in flagged_options()),
    *("interference", "broadcast-errors"),
}
_FILE_FLAGS = ("nav", "trajectory", "base", "products")
_FOR_THE_RECEIVER = "receive."
_USUAL_FORMAT = "ci16"


@dataclass(frozen=True)
class Bench:
    """What is tested, if not our receiver, and the limits that overrule a scenario's."""

    command: Sequence[str] = ()
    timeout_s: float = 3600.0
    logs: str = ""
    """A folder with a device's log for each scenario."""
    limits: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    path: str
    settings: Mapping[str, str]
    simulate: Sequence[str] | None
    """The flags of each command. A recording is not simulated."""
    receive: Sequence[str]
    key: str
    """The key changes with the flags and every file read, so that no stale result is reused."""
    bench: Bench
    log: str = ""
    limits: Limits | None = None
    restart: Restart | None = None
    start: str | None = None
    """Of a scenario, unless its orbits choose it."""

    @property
    def name(self) -> str:
        stem = os.path.basename(self.path).removesuffix(".toml")
        return " ".join([stem, *map("=".join, self.settings.items())])


def suite() -> list[str]:
    return sorted(map(str, Path(__file__).with_name("suite").glob("*.toml")))


def parse_command(text: str) -> list[str]:
    """It will run in a folder of its own, so the files that it names get their whole paths."""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot read the receiver's command: {error}") from None
    if not (words and (program := shutil.which(words[0]))):
        raise InputError(f"the receiver's program {(words or [''])[0]!r} is not found")
    parts = (each.rpartition("=") for each in words[1:])
    whole = (a + b + (os.path.abspath(c) if os.path.isfile(c) else c) for a, b, c in parts)
    return [os.path.abspath(program), *whole]


def parse_setting(text: str, is_list: bool) -> tuple[str, list[str]]:
    """NAME=VALUE; a list may hold ranges FIRST:LAST or FIRST:LAST:STEP."""
    name, equals, values = (each.strip() for each in text.partition("="))
    if not name or (is_list and not (equals and values)):
        raise InputError(f"{text!r} must be NAME=VALUES, such as cn0=28:34:2 or seed=1,2")
    if without_passwords(text) != text:
        raise InputError(
            "a batch's results keep its settings, so give a password as NTRIP_PASSWORD"
        )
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


def plan(
    paths: Sequence[str], settings: Sequence[tuple[str, list[str]]], bench: Bench | None = None
) -> list[Job]:
    """Every input with every combination."""
    names = [name for name, _ in settings]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is given more than once")
    if (count := len(paths) * math.prod(len(values) for _, values in settings)) > MOST_JOBS:
        raise InputError(f"that makes {count} runs, and the limit is {MOST_JOBS}")
    combinations = [
        dict(zip(names, values, strict=True))
        for values in itertools.product(*(values for _, values in settings))
    ]
    inputs = dict.fromkeys(map(os.path.abspath, paths))
    return [job for path in inputs for job in _jobs_of(path, combinations, bench or Bench())]


def _jobs_of(path: str, combinations: Sequence[Mapping[str, str]], bench: Bench) -> Iterator[Job]:
    scenario = load_scenario(path) if path.lower().endswith(".toml") else None
    if not scenario and (bench.command or bench.logs or bench.limits):
        raise InputError(f"{path!r} is a recording, which has no truth to judge a receiver by")
    with open_input(path) as file:
        status = os.fstat(file.fileno())
        state = file.read().hex() if scenario else [status.st_size, status.st_mtime_ns]
    log = _log_of(path, bench.logs) if bench.logs else ""
    tested = [*bench.command, log] if bench.command or log else []
    named = [*(scenario.files if scenario else _files_behind(path))]
    named += [each.rpartition("=")[2] for each in tested]
    limits, restart = (scenario.limits, scenario.restart) if scenario else (None, None)
    limits = dataclasses.replace(limits or Limits(), **bench.limits) if bench.limits else limits
    for own in combinations:
        simulate, receive = _flags(own, scenario.settings if scenario else None)
        if tested and (flags := [e for e in receive if e[2:].partition("=")[0] not in _BAND]):
            raise InputError(f"{flags[0]} is for our receiver, and another one is being tested")
        flagged = [value for name, value in own.items() if name.endswith(_FILE_FLAGS)]
        inputs = [path, state, simulate, receive, *map(_state_of, [*named, *flagged])]
        inputs += [*tested, *map(str, bench.limits.items())]
        key = hashlib.sha256(json.dumps(inputs).encode()).hexdigest()
        scene = {**scenario.settings, **own} if scenario else {}
        start = scene.get("start", DEFAULT_START if scenario and "nav" not in scene else None)
        if restart and not start:
            raise InputError(f"{path!r} has a restart, and so needs a start")
        yield Job(path, own, simulate, receive, key[:24], bench, log, limits, restart, start)


def _log_of(scenario: str, folder: str) -> str:
    stem = Path(scenario).stem
    files = Path(folder).absolute().glob(f"{glob.escape(stem)}.*")
    if len(logs := sorted(str(each) for each in files if each.suffix != ".toml")) != 1:
        raise InputError(f"{folder!r} has {len(logs)} logs with a name like {stem}.nmea, not one")
    return logs[0]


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
    if scenario is not None and "format" not in scenario:
        told["format"] = scene["format"] = _USUAL_FORMAT
    for name, value in settings.items():
        if scenario is not None and name in (*_BAND, *_SCENE):
            scene[name] = value
        if name in _BAND or name not in scene:
            told[name.removeprefix(_FOR_THE_RECEIVER)] = value

    def flags(values: Mapping[str, str]) -> list[str]:
        return [f"--{name}={value}".removesuffix("=") for name, value in sorted(values.items())]

    return None if scenario is None else flags(scene), flags(told)
