# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads "The Extended Standard Product 3 Orbit Format (SP3-d)", and its versions a to c."""

from collections.abc import Iterator

from gnss_icd.formats.products.common import (
    check_time_system,
    number,
    satellite_named,
    warn_of_cut,
)
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.products import Products

_NO_CLOCK_US = 999999


def read_sp3(first: Line, lines: Iterator[Line], products: Products) -> None:
    seconds, line = None, first
    for line in lines:
        text = line.text
        if text.startswith("EOF"):
            return
        if line.is_open:
            break
        if text.startswith("%c"):
            check_time_system(line, text[9:12])
        elif text.startswith("*"):
            seconds = float(line.epoch(1, 31).seconds)
        elif text.startswith("P") and (satellite := satellite_named(text[1:4])):
            if seconds is None:
                raise line.error("a position comes before any epoch")
            position_m = [1e3 * number(line, start, 14) for start in (4, 18, 32)]
            # Neither a manoeuvre nor a predicted clock is good to centimetres.
            if any(position_m) and text[78:79] != "M":
                products.orbits[satellite][seconds] = position_m
            clock_us = number(line, 46, 14) if text[46:60].strip() else _NO_CLOCK_US
            if clock_us < _NO_CLOCK_US and text[75:76] != "P":
                products.orbit_clocks[satellite][seconds] = (1e-6 * SPEED_OF_LIGHT * clock_us,)
    warn_of_cut(line)
