# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver saves for its next start, as JSON. docs/formats.md describes the file."""

import dataclasses
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name, replace_file
from gnss_icd.formats.text import read_bytes
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.geodesy import Place, checked_place
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, reference_system
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.time.utc import UtcParameters

FORMAT = "gnss-icd-state"
VERSION = 1

_LARGEST_BYTES = 10_000_000
# The models are renewed at least every six days (IS-GPS-200D, 20.3.3.5.1.7).
_IONOSPHERE_LIFE_S = 2 * WEEK_S
_WORDS = ("message", "kind", "host_system")


@dataclass(frozen=True)
class ReceiverState:
    time: GpsTime | None = None
    place: Place | None = None
    clock_drift: float = 0.0
    ephemerides: list[Ephemeris] = field(default_factory=list)
    almanacs: list[Almanac] = field(default_factory=list)
    ionospheres: dict[str, IonosphereModel] = field(default_factory=dict)
    utc: UtcParameters | None = None
    keys: dict[str, Any] = field(default_factory=dict)
    """By message, what its authenticator has saved."""

    def ionospheres_at(self, time: GpsTime) -> dict[str, IonosphereModel]:
        is_fresh = self.time is not None and abs(time - self.time) < _IONOSPHERE_LIFE_S
        return self.ionospheres if is_fresh else {}


def write_state(path: Pathname, state: ReceiverState) -> None:
    def plain(value: Any) -> Any:
        return value and dataclasses.asdict(value)

    content = {
        "format": FORMAT,
        "version": VERSION,
        "time": plain(state.time),
        "place": plain(state.place),
        "clock_drift": state.clock_drift,
        "ephemerides": [{"message": e.message, **e.to_fields()} for e in state.ephemerides],
        "almanacs": [each.to_fields() for each in state.almanacs],
        "ionospheres": {
            system: plain(each) if isinstance(each, Klobuchar) else {"terms": each.terms}
            for system, each in state.ionospheres.items()
        },
        "utc": plain(state.utc),
        "keys": state.keys,
    }
    replace_file(path, json.dumps(content).encode() + b"\n")


def read_state(path: Pathname) -> ReceiverState:
    name, data = input_name(path), read_bytes(path, _LARGEST_BYTES)
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{name} is not a receiver state; name another file, or delete this one")
    if content.get("version") != VERSION:
        raise InputError(
            f"{name} is a state of version {content.get('version')!r}, and this release reads "
            f"version {VERSION}; upgrade gnss-icd, or name another file"
        )
    try:
        return _state_in(content)
    except (KeyError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{name} is damaged ({error!r}); delete it to start cold") from None


def _state_in(content: Mapping[str, Any]) -> ReceiverState:
    time, place, utc = (content[key] and _checked(content[key]) for key in ("time", "place", "utc"))
    state = ReceiverState(
        time=GpsTime(**time) if time else None,
        place=checked_place(dataclasses.astuple(Place(**place))) if place else None,
        clock_drift=_number(content["clock_drift"], 1e-3),
        ephemerides=[ephemeris_in(_checked(each)) for each in content["ephemerides"]],
        almanacs=[*map(_almanac, content["almanacs"])],
        ionospheres={
            system: _model(system, each) for system, each in content["ionospheres"].items()
        },
        utc=UtcParameters(**utc) if utc else None,
        keys={**content.get("keys", {})},
    )
    for orbit in (*state.ephemerides, *state.almanacs):
        if not orbit.is_orbit():
            raise ValueError(f"PRN {orbit.prn} has no orbit")
        # These fail now, and not in the middle of a run, if a term is missing.
        orbit.state(orbit.reference_time)
        orbit.accuracy(orbit.reference_time, 0.0)
        orbit.reference_time.to_datetime()
    if state.time:
        (state.utc or UtcParameters.from_table(state.time)).to_iso(state.time)
    return state


def _almanac(fields: Mapping[str, Any]) -> Almanac:
    # The first files name only some systems in `host_system`, and have `of_navic` for the others.
    host = "navic" if fields.get("of_navic") else reference_system().name
    return Almanac.from_fields({"host_system": host, **_checked(fields)})


def _model(system: str, terms: Mapping[str, Any]) -> IonosphereModel:
    if "terms" in terms and (make := SYSTEMS[system].ionosphere):
        return make([*map(_number, terms["terms"])])
    fours = {name: tuple(map(_number, terms[name])) for name in ("alpha", "beta", "limits_deg")}
    if any(len(each) != 4 for each in fours.values()):
        raise ValueError("an ionosphere model has four terms of each kind")
    return Klobuchar(reference_hz=_number(terms["reference_hz"]), **fours)


def _checked(values: Mapping[str, Any]) -> dict[str, Any]:
    return {k: v if k in _WORDS or v is None else _number(v) for k, v in values.items()}


def _number(value: Any, limit: float = 1e12) -> Any:
    if not isinstance(value, int | float) or math.isnan(value) or abs(value) > limit:
        raise ValueError(f"{value!r} is not a usable number")
    return value
