# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads our own fixes, and the simulator's truth."""

import json
import math
from collections.abc import Iterable, Iterator

from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError
from gnss_icd.formats.positions import log
from gnss_icd.formats.positions.log import Position, PositionLog
from gnss_icd.navigation.time.gps_time import DAY_S

TRUTH_VERSION = 1
DAMAGE = ValueError, TypeError, KeyError, OverflowError, RecursionError, AttributeError
"""What taking a malformed record apart may raise."""

# No receiver tracks a signal that is weaker.
_FAINTEST_DBHZ = 10.0


def parsed(name: str, lines: Iterable[str], kind: str) -> Iterator[tuple[str, Values]]:
    """A last line without its end is passed over, since its writer may still be at work."""
    has_any = False
    for n, line in enumerate(lines, start=1):
        try:
            if line.strip():
                yield f"{name}, line {n}", {**json.loads(line)}
                has_any = True
        except DAMAGE:
            if line.endswith("\n") or not has_any:
                raise InputError(f"{name}, line {n}: this is not a {kind}") from None


def log_of(name: str, records: Iterable[tuple[str, Values]]) -> PositionLog:
    """Each record comes with its place in the file."""
    kinds, last_t = set(), math.nan

    def positions() -> Iterator[Position]:
        nonlocal last_t
        for where, record in records:
            try:
                kinds.add(kind := record["type"])
                last_t = float(record.get("t", last_t))
                if kind == "truth" and record["version"] != TRUTH_VERSION:
                    raise InputError(f"{where}: this release reads truths of version 1")
                if kind in ("fix", "truth") and not record.get("suspect"):
                    yield _position(record).checked()
            except InputError:
                raise
            except DAMAGE:
                raise InputError(f"{where}: this is not a whole fix or truth record") from None

    rows = log.rows_of(name, positions())
    if kinds >= {"fix", "truth"}:
        raise InputError(f"{name} holds both fixes and a truth")
    return PositionLog(name, rows, is_from_samples="acquisition" in kinds, last_t=last_t)


def _position(record: Values) -> Position:
    day, seconds = log.from_week(record["week"], record["tow"])
    more = {key: float(record[key]) for key in ("t", "hpl_m") if record.get(key) is not None}
    if utc := record.get("utc"):
        utc_day, utc_s, _ = log.from_date(utc)
        more |= {"utc_day": utc_day, "leap_s": round((day - utc_day) * DAY_S + seconds - utc_s)}
    if covariance := record.get("covariance_enu_m2"):
        more |= log.stated(covariance)
    if record["type"] == "truth" and "satellites" in record:
        heard = (each for each in record["satellites"] if each["cn0_dbhz"] >= _FAINTEST_DBHZ)
        more["in_view"] = len({each.get("satellite", each["prn"]) for each in heard})
    velocity, mode = record.get("velocity_ecef_mps"), str(record.get("mode", ""))
    return log.at_ecef((day, seconds), record["ecef_m"], velocity, None, mode=mode, **more)
