# SPDX-License-Identifier: GPL-3.0-or-later
"""What the products' formats share."""

import logging
import re

from gnss_icd.formats.rinex.lines import Line
from gnss_icd.navigation.systems import SYSTEMS, Satellite, reference_system, system_with_letter

_log = logging.getLogger(__name__)

# They are within nanoseconds of each other. Old files have a filler.
_GPS_TIMES = ("GPS", "GAL", "QZS", "IRN", "ccc", "G", "")


@SYSTEMS.cached
def satellite_named(name: str) -> Satellite | None:
    """None for what is of no system that we know."""
    match = re.fullmatch("([A-Z ])([ 0-9][0-9])", name)
    system = match and system_with_letter(match[1].strip() or reference_system().letter)
    return Satellite(system.name, int(name[1:]) + system.prn_offset) if system else None


def check_time_system(line: Line, name: str) -> None:
    if name.strip() not in _GPS_TIMES:
        raise line.error(f"the times must be GPS time, and not {name.strip()!r}")


def number(line: Line, start: int, width: int) -> float:
    """One that must be there, to its last column."""
    if not line.text[start + width - 1 : start + width].strip():
        raise line.error(f"a number should end at column {start + width}")
    return line.value(start, width)


def warn_of_cut(line: Line) -> None:
    _log.warning("%s", line.error("the file is cut short here"))
