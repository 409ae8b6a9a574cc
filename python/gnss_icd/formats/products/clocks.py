# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads "RINEX Extensions to Handle Clock Information", versions 2.00 to 3.04."""

import re
from collections.abc import Iterator

from gnss_icd.formats.products.common import check_time_system, satellite_named, warn_of_cut
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.products import Products

# The name has 4 columns, or from version 3.04 on 9.
_RECORD = re.compile(r"AS (\S{3}) +(\d{4}[ \d]{12} +[\d.]+) +\d +([-+]?\d*\.\d+)[DEde]([-+]\d\d)\b")


def read_clocks(first: Line, lines: Iterator[Line], products: Products) -> None:
    for line in lines:
        if "TIME SYSTEM ID" in line.text:
            check_time_system(line, line.text[:20])
        elif "END OF HEADER" in line.text:
            break
    else:
        raise first.error("the file ends before END OF HEADER")
    epoch, seconds, count = "", 0.0, 0
    for line in lines:
        if match := _RECORD.match(line.text):
            name, own, digits, exponent = match.groups()
            if own != epoch:
                epoch, seconds = own, float(line.epoch(*match.span(2)).seconds)
            if satellite := satellite_named(name):
                clock_m = SPEED_OF_LIGHT * float(f"{digits}e{exponent}")
                products.clocks[satellite][seconds], count = (clock_m,), count + 1
        elif line.is_open:
            warn_of_cut(line)
        elif line.text.startswith("AS "):
            raise line.error("this is not a satellite's clock record")
    if not count:
        raise first.error("the file holds no satellite's clock")
