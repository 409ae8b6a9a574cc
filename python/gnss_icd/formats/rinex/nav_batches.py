# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts the body of a RINEX navigation file into records, and reads many lines' numbers at once."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from gnss_icd import _kernels
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.formats.rinex.nav_records import NUMBER_WIDTH, RinexRecord

_LINES_IN_A_BATCH = 4000


class Batch:
    """Whole records. A row is the place of a line among its `texts`."""

    def __init__(self, before: Line, texts: list[str], starts: list[int], version: int) -> None:
        self._before, self.texts = before, texts
        self.records = [*itertools.pairwise([*starts, len(texts)])]
        self.indent = indent = 3 if version == 2 else 4
        if not texts[-1].endswith("\n"):  # The file's end may have cut through a number.
            length = len(texts[-1].rstrip())
            texts[-1] = texts[-1][: max(length - (length - indent) % NUMBER_WIDTH, 0)]
        self.values = _kernels.navigation_fields(texts, indent)
        oddities = np.isinf(self.values).sum(axis=1) + np.isnan(self.values).all(axis=1)
        self._oddities: list[int] = [0, *oddities.cumsum().tolist()]
        """The count of blank lines, and of fields that are no plain number, before each row."""

    def number(self, row: int) -> int:
        return self._before.number + 1 + row

    def line(self, row: int) -> Line:
        return Line(self._before.source, self.number(row), self.texts[row].rstrip())

    def own_rows(self, rinex: RinexRecord, rows: Sequence[int]) -> Sequence[int]:
        """Of an ephemeris, whose `values` are then all read. Empty if it is cut short."""
        oddities = self._oddities[rows[-1] + 1] - self._oddities[rows[0]]
        if oddities == 1 and len(rows) == len(rinex.lines):  # The epoch is no number.
            return rows
        filled = [row for row in rows if self.texts[row].strip()]
        # A line of group delays that are all unknown is blank. Any other blank line is spacing.
        if len(filled) >= len(rinex.lines) or rinex.is_in_version_3:
            rows = filled
        least = len(rinex.lines) - rinex.newer_lines
        if len(rows) < least or rows[least - 1] not in filled:
            return ()
        rows = rows[: len(rinex.lines)]
        for n, column in np.argwhere(np.isinf(self.values[rows])).tolist():
            if rinex.columns[4 * n + column]:
                line, start = self.line(rows[n]), self.indent + column * NUMBER_WIDTH
                is_blank = not line.text[start : start + NUMBER_WIDTH].strip()
                self.values[rows[n], column] = math.nan if is_blank else line.value(start)
        return rows


def batches(before: Line, texts: Iterator[str], version: int) -> Iterator[Batch]:
    """Of the lines that follow the one `before`."""
    held: list[str] = []
    while more := [*itertools.islice(texts, max(_LINES_IN_A_BATCH, len(held)))]:
        held += more
        *starts, last = _starts(held, version) or [len(held)]
        if starts:
            yield Batch(before, held[:last], starts, version)
        before, held = before._replace(number=before.number + last), held[last:]
    if held:
        yield Batch(before, held, [0], version)


def _starts(texts: list[str], version: int) -> list[int]:
    if version == 4:
        return [n for n, text in enumerate(texts) if text[0] == ">"]
    return [n for n, text in enumerate(texts) if text[:3].strip()]
