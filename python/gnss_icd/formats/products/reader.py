# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the products' files apart by their first line."""

import re

from gnss_icd.errors import InputError
from gnss_icd.formats.files import input_name
from gnss_icd.formats.products.antex import read_antex
from gnss_icd.formats.products.biases import read_biases
from gnss_icd.formats.products.clocks import read_clocks
from gnss_icd.formats.products.sp3 import read_sp3
from gnss_icd.formats.rinex.lines import numbered_lines, peek
from gnss_icd.formats.rinex.nav_reader import NavigationPaths, paths_of
from gnss_icd.formats.text import open_text
from gnss_icd.navigation.orbits.products import Products

_READERS = {
    "#[a-d][PV ]": read_sp3,
    ".{20,21}C.*RINEX VERSION": read_clocks,
    "%=BIA": read_biases,
    ".*ANTEX VERSION": read_antex,
}


def read_products(paths: NavigationPaths) -> Products:
    products = Products()
    for path in dict.fromkeys(paths_of(paths)):
        with open_text(path) as texts:
            first, lines = peek(name := input_name(path), numbered_lines(name, texts))
            read = next((e for head, e in _READERS.items() if re.match(head, first.text)), None)
            if not read:
                raise first.error("this is not SP3, RINEX clocks, SINEX BIAS or ANTEX")
            read(first, lines, products)
    return products


def read_orbit_products(paths: NavigationPaths) -> Products:
    if not (products := read_products(paths)).orbits:
        raise InputError("the products hold no orbits; give an SP3 file too")
    return products
