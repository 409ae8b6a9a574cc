# SPDX-License-Identifier: GPL-3.0-or-later
"""The page docs/fields.md."""

import math
from collections.abc import Iterator

from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.items import (
    SEMICIRCLE,
    Choice,
    Flag,
    Item,
    Mask,
    Raw,
    Repeated,
    Text,
    Unsigned,
)
from gnss_icd.messages.layout import Either, Implied, Layout, Packets

_INTRODUCTION = """\
# Message fields

`./run generate` writes this page from the layouts that build and parse.
[Messages](messages.md) says how to use them.

Bits count from 1; in LNAV they leave out the parity, so a word has 24. A value is the bits times
the scale. A field with a default may be left out, and so may flags, text, lists and raw bits.
"""


def sections() -> Iterator[tuple[str, Layout]]:
    """Every layout, with its title."""
    for message in MESSAGES.values():
        yield from message.layouts()


def page() -> str:
    lines = [_INTRODUCTION]
    for title, layout in sections():
        lines += [
            f"## {title}\n",
            "| Field | Bits | Kind | Scale | Unit | Notes |",
            "|---" * 6 + "|",
        ]
        lines += [*_rows(layout), ""]
    return "\n".join(lines)


def _rows(layout: Layout, prefix: str = "", start: int = 0) -> Iterator[str]:
    for name, item in layout.items.items():
        runs = [
            (start + offset, part.width) for offset, part in layout.parts() if part.item is item
        ]
        bits = ", ".join(
            f"{at + 1}" + (f"-{at + width}" if width > 1 else "") for at, width in runs if width
        )
        yield f"| `{prefix}{name}` | {' | '.join((bits, *_describe(item)))} |"
        if isinstance(item, Repeated) and isinstance(item.item, Either):
            item = item.item
        if isinstance(item, Either):
            for each in item.layouts:
                yield from _rows(each, f"{name}[0].", runs[0][0])
        if isinstance(item, Packets):
            yield from _rows(item.layout, f"{name}[0].", runs[0][0])


def _describe(item: Item) -> tuple[str, str, str, str]:
    """Kind, scale, unit and notes."""
    match item:
        case Unsigned():
            notes = [f"default {item.default}"] if item.default is not None else []
            if item.missing is not None:
                notes.append(f"None is {item.missing:0{item.width}b}")
            kind = "signed" if item.steps[0] else "unsigned"
            return kind, _scale(item.scale), item.unit, "; ".join(notes)
        case Choice():
            return "table entry", "", item.unit, ", ".join(map(str, item.values))
        case Repeated():
            kind, *rest = _describe(item.item)
            return f"{item.count} of {kind}", rest[0], rest[1], rest[2]
        case Packets():
            return f"{'up to ' * (item.no_prn is not None)}{item.count} dictionaries", "", "", ""
        case Either():
            return "dictionary", "", "", "its first bit chooses between the two layouts below"
        case Mask():
            return "list of numbers", "", "", "the bits that are set, counted from 1"
        case Text():
            return f"{item.length} characters", "", "", ""
    return {Flag: "flag", Raw: "hexadecimal", Implied: "always true"}[type(item)], "", "", ""


def _scale(scale: float) -> str:
    for factor, name in ((1, ""), (SEMICIRCLE, " π")):
        if (power := math.log2(abs(scale) / factor)).is_integer() and not 0 <= power <= 4:
            return f"{'-' * (scale < 0)}2^{power:.0f}{name}"
    return f"{scale:g}"
