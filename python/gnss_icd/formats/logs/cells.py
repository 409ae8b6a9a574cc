# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits the lines of a table as spreadsheets and loggers write them."""

import csv
import re
from collections.abc import Sequence

from gnss_icd.formats.logs.trajectory_times import is_time
from gnss_icd.formats.numbers import is_spreadsheet_error

NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,3})?", re.IGNORECASE)

_DELIMITERS = ";\t|, "
_SAMPLED_LINES = 50


def plain(cell: str) -> str:
    return cell.replace(",", ".").replace("\N{MINUS SIGN}", "-")


def is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or is_spreadsheet_error(cell) or is_time(cell)


def is_comment(text: str, delimiter: str) -> bool:
    """A row that begins with a spreadsheet's error is none."""
    if not text.startswith("#"):
        return False
    cells = split(text, delimiter)
    return sum(is_value(plain(each)) for each in cells) < 4 or not is_spreadsheet_error(cells[0])


def delimiter_of(lines: Sequence[str]) -> str:
    """The one that gives the most values. Beside another, a comma is a decimal one."""
    sampled = [text for text in lines if not text.startswith("#")][-_SAMPLED_LINES:]

    def count(delimiter: str) -> int:
        own = (text for text in sampled if delimiter in text)
        return sum(is_value(plain(cell)) for text in own for cell in split(text, delimiter))

    return max(_DELIMITERS, key=count)


def split(text: str, usual: str) -> list[str]:
    """A header may have another delimiter than the rows."""
    delimiter = next((each for each in usual + _DELIMITERS if each in text), " ")
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]
    cells = [each.strip().strip("'") for each in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
