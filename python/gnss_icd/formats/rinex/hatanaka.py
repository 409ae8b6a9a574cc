# SPDX-License-Identifier: GPL-3.0-or-later
"""Expands Compact RINEX 1 and 3 (Hatanaka, 2008, Bulletin of the GSI 55).

The receiver's clock offsets are left out, since nothing here uses them.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gnss_icd.formats.rinex.lines import Line

LABEL = "CRINEX VERS"

_NUMBER = re.compile(r"(?:([0-9])&)?(-?[0-9]{1,18})")
_LARGEST_THOUSANDTHS = 10**13
_WIDTH = 16


def _patched(old: str, changes: str) -> str:
    """A space keeps a character, and an ampersand makes it a space."""
    pairs = itertools.zip_longest(old, changes, fillvalue=" ")
    return "".join(kept if new == " " else new for kept, new in pairs).replace("&", " ")


@dataclass
class _Satellite:
    arcs: dict[int, tuple[int, list[int]]] = field(default_factory=dict)
    """For each column, the highest order, and the last value with its differences."""
    flags: str = ""

    def expand(self, line: Line, columns: int, is_old: bool) -> str:
        parts = [*line.text.split(" ", columns), *[""] * columns]
        self.flags = _patched(self.flags.ljust(2 * columns), parts[columns])
        fields = []
        for n, text in enumerate(parts[:columns]):
            value = f"{self._value(line, n, text) / 1000:14.3f}" if text else ""
            if not text:
                self.arcs.pop(n, None)
                if is_old:
                    self.flags = f"{self.flags[: 2 * n]}  {self.flags[2 * n + 2 :]}"
            fields.append(f"{value:14}{self.flags[2 * n : 2 * n + 2]}")
        return "".join(fields)

    def _value(self, line: Line, column: int, text: str) -> int:
        if not (match := _NUMBER.fullmatch(text)) or not (match[1] or column in self.arcs):
            raise line.error(
                f"{text[:24]!r} neither begins nor continues a series of Compact RINEX"
            )
        order, terms = (int(match[1]), []) if match[1] else self.arcs[column]
        terms = [*itertools.accumulate(reversed(terms[:order]), initial=int(match[2]))][::-1]
        if not -_LARGEST_THOUSANDTHS / 10 < terms[0] < _LARGEST_THOUSANDTHS:
            raise line.error("a value has grown too large; the file is damaged")
        self.arcs[column] = order, terms
        return terms[0]


def expand(lines: Iterator[Line]) -> Iterator[Line]:
    """Each line keeps the number of the line that it came from."""
    columns: dict[str, int] = {}
    # A number that has lost its last digits would pass for another.
    lines = (line for line in itertools.islice(lines, 2, None) if not line.is_open)
    for line in lines:
        yield _noting_types(line, columns)
        if line.label == "END OF HEADER":
            break
    is_old, epoch = "" in columns, ""
    mark, flag_at, list_at = ("&", 28, 32) if is_old else (">", 31, 41)
    satellites: dict[str, _Satellite] = {}
    for line in lines:
        if not line.text or (line.text[0] == "&" and not is_old):
            continue
        if line.text[0] == mark:
            epoch, satellites = "", {}
        epoch = _patched(epoch, line.text)
        head = line._replace(text=epoch)
        count = max(int(head.value(flag_at + 1, 3)), 0)
        if head.value(flag_at, 1) > 1:
            yield head
            yield from (_noting_types(each, columns) for each in itertools.islice(lines, count))
            continue
        names = [epoch[list_at + 3 * n :][:3] for n in range(count)]
        satellites = {name: satellites.get(name) or _Satellite() for name in names}
        yield from _lines(head, _old_head(epoch, names) if is_old else [epoch[:35]])
        next(lines, None)
        for name, own in zip(names, lines, strict=False):
            if (width := columns.get("" if is_old else name[:1])) is None:
                raise own.error(f"the header lists no observations for the satellite {name!r}")
            text = satellites[name].expand(own, width, is_old)
            yield from _lines(own, _split(text, 5 * _WIDTH) if is_old else [name + text])


def _noting_types(line: Line, columns: dict[str, int]) -> Line:
    if line.label in ("SYS / # / OBS TYPES", "# / TYPES OF OBSERV") and line.text[:6].strip():
        columns[line.text[0].strip()] = min(max(int(line.value(1, 5)), 0), 999)
    return line


def _old_head(epoch: str, names: list[str]) -> list[str]:
    rows = _split("".join(names), 36) or [""]
    return [epoch[:32] + rows[0], *(" " * 32 + each for each in rows[1:])]


def _split(text: str, width: int) -> list[str]:
    return [text[first : first + width] for first in range(0, len(text), width)]


def _lines(origin: Line, texts: list[str]) -> list[Line]:
    return [Line(origin.source, origin.number, text.rstrip()) for text in texts]
