# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the observable-specific biases of "SINEX BIAS", version 1.00."""

import datetime
import functools
import math
from collections.abc import Iterator

from gnss_icd.formats.products.common import number, satellite_named, warn_of_cut
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.products import ProductEntry, Products
from gnss_icd.navigation.time.gps_time import GpsTime


def read_biases(first: Line, lines: Iterator[Line], products: Products) -> None:
    line, count = first, 0
    for line in lines:
        text = line.text
        is_satellites = text.startswith(" OSB ") and not text[15:24].strip() and not line.is_open
        if not (is_satellites and (satellite := satellite_named(text[11:14]))):
            continue
        try:
            span_s = _seconds(text[35:49], -math.inf), _seconds(text[50:64], math.inf)
        except (ValueError, OverflowError):
            raise line.error(f"{text[35:64]!r} are not two times") from None
        # A phase's bias in cycles is left out, as a float ambiguity takes it in.
        if text[65:69].strip() == "ns":
            entry = ProductEntry(*span_s, 1e-9 * SPEED_OF_LIGHT * number(line, 70, 21))
            products.biases.setdefault((satellite, text[25:28]), []).append(entry)
            count += 1
    if not count:
        raise first.error("it has no satellite's OSB; differential biases (DSB) are not read")
    if not line.text.startswith("%=ENDBIA") and line.is_open:
        warn_of_cut(line)


@functools.lru_cache(maxsize=16)
def _seconds(text: str, open_end: float) -> float:
    year, day, second = map(int, text.split(":"))
    if not year:
        return open_end
    moment = datetime.datetime(year, 1, 1) + datetime.timedelta(day - 1, second)
    return float(GpsTime.from_datetime(moment).seconds)
