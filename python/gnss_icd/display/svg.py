# SPDX-License-Identifier: GPL-3.0-or-later
"""Small charts as SVG text. The page's style sets their text colour and their size."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.formats.outputs.records import printable

GREY = "#8a8f98"
WIDTH, HEIGHT = 340, 230

_LEFT, _RIGHT, _TOP, _BOTTOM = 46, 8, 8, 34


def escaped(text: str) -> str:
    return html.escape(printable(text))


def text(words: str, x: float, y: float, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {more}>{escaped(words)}</text>'


def dot(x: float, y: float, radius: float, colour: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>'


def drawing(name: str, shapes: Iterable[str], height: int = HEIGHT) -> str:
    head = f'<svg role="img" aria-label="{escaped(name)}" viewBox="0 0 {WIDTH} {height}">'
    return "".join((head, *shapes, "</svg>"))


class Axis(NamedTuple):
    label: str
    low: float
    high: float

    @classmethod
    def around(cls, label: str, values: ArrayLike, least_span: float) -> "Axis":
        known = np.ravel(values)[np.isfinite(np.ravel(values))]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        half = 0.53 * max(high - low, least_span)
        return cls(label, (low + high) / 2 - half, (low + high) / 2 + half)

    def widened_to(self, span: float) -> "Axis":
        middle = (self.low + self.high) / 2
        return Axis(self.label, middle - span / 2, middle + span / 2)

    def ticks(self) -> list[float]:
        """Three to six round values."""
        rough = (self.high - self.low) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(n * power for n in (1, 2, 5, 10) if n * power >= rough)
        steps = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [n * step for n in steps]


class Chart:
    def __init__(self, across: Axis, up: Axis, is_square: bool = False) -> None:
        """An axis without a label has no ticks. If it `is_square`, both have one scale."""
        self._size = WIDTH - _LEFT - _RIGHT, HEIGHT - _TOP - _BOTTOM
        if is_square:
            pairs = list(zip((across, up), self._size, strict=True))
            scale = max((axis.high - axis.low) / size for axis, size in pairs)
            across, up = (axis.widened_to(scale * size) for axis, size in pairs)
        self._across, self._up = across, up
        self._shapes: list[str] = []

    def place(self, x: ArrayLike, y: ArrayLike) -> Sequence[np.ndarray]:  # type: ignore[type-arg]
        right, above = (
            np.clip((np.asarray(values, float) - axis.low) / (axis.high - axis.low), 0, 1) * size
            for values, axis, size in zip((x, y), (self._across, self._up), self._size, strict=True)
        )
        return _LEFT + right, _TOP + self._size[1] - above

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, dashes: str = "none") -> None:
        self._path(self._points(x, y), f'stroke="{colour}" stroke-dasharray="{dashes}"')

    def dots(self, x: ArrayLike, y: ArrayLike, colour: str, size: float = 3) -> None:
        points = dict.fromkeys(self._points(x, y))
        self._path([" M".join(f"{e}h0" for e in points)], f'stroke="{colour}"', size)

    def bar(self, left: float, right: float, top: float, colour: str) -> None:
        (x0, x1), (y0, y1) = self.place((left, right), (top, self._up.low))
        self._shapes.append(
            f'<rect x="{x0:.1f}" y="{y0:.1f}" width="{x1 - x0:.1f}" height="{y1 - y0:.1f}" '
            f'fill="{colour}"/>'
        )

    def name_at(self, x: float, name: str) -> None:
        """Below the chart and on its side, in place of a tick."""
        right, bottom = map(float, self.place(x, self._up.low))
        turned = f'transform="rotate(-90 {right:.1f} {bottom:.1f})"'
        self._shapes.append(text(name, right - 4, bottom + 4, "end", turned))

    def to_svg(self, name: str) -> str:
        across, up, (width, height) = self._across, self._up, self._size
        grid = [f"M{_LEFT} {_TOP}h{width}v{height}h-{width}z"]
        words = [
            text(across.label, _LEFT + width / 2, HEIGHT - 4),
            text(up.label, -_TOP - height / 2, 10, more='transform="rotate(-90)"'),
        ]
        for value in across.ticks() if across.label else ():
            x = float(self.place(value, up.low)[0])
            grid.append(f"M{x:.1f} {_TOP}v{height}")
            words.append(text(f"{value:.8g}", x, _TOP + height + 14))
        for value in up.ticks():
            y = float(self.place(across.low, value)[1])
            grid.append(f"M{_LEFT} {y:.1f}h{width}")
            words.append(text(f"{value:.8g}", _LEFT - 4, y + 4, "end"))
        lines = f'<path class="grid" d="{"".join(grid)}"/>'
        return drawing(name, (lines, *self._shapes, *words))

    def _points(self, x: ArrayLike, y: ArrayLike) -> list[str]:
        pairs = np.column_stack(self.place(x, y))
        return [f"{a:.1f} {b:.1f}" for a, b in pairs[np.isfinite(pairs).all(axis=1)].tolist()]

    def _path(self, points: Sequence[str], style: str, width: float = 1.5) -> None:
        if any(points):
            outline = f'd="M{" ".join(points)}h0" stroke-width="{width}"'
            self._shapes.append(f'<path class="trace" {outline} {style}/>')
