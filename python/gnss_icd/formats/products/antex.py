# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads "ANTEX: The Antenna Exchange Format", version 1.4, without what varies by azimuth."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gnss_icd.formats.products.common import number, satellite_named, warn_of_cut
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.navigation.orbits.products import PATTERN_NODES, PhaseCentre, ProductEntry, Products

_MOST_ANGLES = 200


def antenna_name(text: str) -> str:
    """From the 20 columns of a type and a radome, or from the two as words."""
    words = f"{text[:16]} {text[16:]}".split() if len(text) == 20 else text.split()
    return " ".join([*words, "NONE"][:2]).upper() if words else ""


def read_antex(first: Line, lines: Iterator[Line], products: Products) -> None:
    held: list[Line] = []
    for line in lines:
        label = line.label
        if label == "PCV TYPE / REFANT" and line.text[0] != "A":
            raise line.error("the antennas' values must be absolute, and not relative")
        if label == "END OF ANTENNA":
            _add(held, products)
            held = []
        elif label == "START OF ANTENNA":
            held = [line]
        elif held and (label[:1].isalpha() or line.text.startswith("   NOAZI")):
            held.append(line)
    if held:
        warn_of_cut(held[-1])


def _add(lines: Sequence[Line], products: Products) -> None:
    labelled = {each.label: each for each in lines}
    if not {"TYPE / SERIAL NO", "ZEN1 / ZEN2 / DZEN"} <= labelled.keys():
        if lines:
            raise lines[0].error("this antenna lacks its type or its angles")
        return
    text = labelled["TYPE / SERIAL NO"].text
    satellite = satellite_named(text[20:40].strip())
    first, last, step = (grid := labelled["ZEN1 / ZEN2 / DZEN"]).values(2, 3, 6)
    if not (step > 0 and 0 <= (last - first) / step < _MOST_ANGLES):
        raise grid.error("these are no angles")
    angles = np.arange(first, last + step / 2, step)
    wanted = np.arange(PATTERN_NODES) * (1 if satellite else 5)
    centres: dict[str, PhaseCentre] = {}
    carrier, offset_m = "", None
    for line in lines:
        if line.label == "START OF FREQUENCY":
            carrier, offset_m = line.text[3:6], None
        elif line.label == "NORTH / EAST / UP":
            x, y, z = (number(line, 10 * n, 10) / 1e3 for n in range(3))
            offset_m = (x, y, z) if satellite else (y, x, z)
        elif line.text.startswith("   NOAZI") and carrier and offset_m:
            pattern_m = np.interp(wanted, angles, line.values(8, len(angles), 8)) / 1e3
            centres[carrier], carrier = PhaseCentre(offset_m, pattern_m.tolist()), ""
    span_s = [
        float(labelled[label].epoch(0, 43).seconds) if label in labelled else open_end
        for label, open_end in (("VALID FROM", -math.inf), ("VALID UNTIL", math.inf))
    ]
    if centres:
        key = satellite or antenna_name(text[:20])
        products.antennas.setdefault(key, []).append(
            ProductEntry(span_s[0], span_s[1], 0.0, centres)
        )
