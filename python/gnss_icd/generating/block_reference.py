# SPDX-License-Identifier: GPL-3.0-or-later
"""The page docs/block-reference.md."""

import inspect
import itertools
import textwrap
from collections.abc import Iterator, Sequence

from gnss_icd.datatypes import Values
from gnss_icd.generating.companion import Definition

_HEAD = """# Block reference

Every block, with all its parameters and ports. [Blocks](blocks.md) shows how they fit together.
In Python a block is `gnss_icd.NAME(...)`. This page is written by `./run generate`."""
_ITEMS = {"byte": "bytes", "complex": "complex samples"}
_NOTES = {
    "hide": "; shown if the parameters call for it",
    "multiplicity": "; the parameters set the number of these ports",
}


def page(blocks: Sequence[Definition]) -> str:
    index, parts = ["| Group | Blocks |", "|---|---|"], []
    for group, members in itertools.groupby(blocks, lambda each: each.group):
        title, own = group.partition(" ")[2], list(members)
        index.append(f"| {title} | {', '.join(f'[{e.name}](#{e.name})' for e in own)} |")
        parts += [f"## {title}", *itertools.chain(*map(_entry, own))]
    return "\n\n".join([_HEAD, "\n".join(index), *parts]) + "\n"


def _entry(block: Definition) -> Iterator[str]:
    yield f"### {block.name}"
    yield f"In Companion: {block.label}."
    for each in block.paragraphs:
        yield textwrap.fill(each, 110, break_long_words=False, break_on_hyphens=False)
    rows = [
        f"| `{name}` | {block.parameters[name]['label']} | {_default(each)} "
        f"| {_values(block, name)} |"
        for name, each in block.arguments.items()
    ]
    if rows:
        head = "| Argument | In the dialog | Default | Values |"
        yield "\n".join([head, "|---|---|---|---|", *rows])
    ports = [
        f"| {side.title()} | `{each.get('id') or each.get('label') or side}` | {_carried(each)} |"
        for side in ("in", "out")
        for each in block.ports(side)
    ]
    yield "\n".join(["| Port | Name | Carries |", "|---|---|---|", *ports])


def _default(argument: inspect.Parameter) -> str:
    if (value := argument.default) is argument.empty:
        return "required"
    return f"`{value:.10g}`" if isinstance(value, float) else f"`{value!r}`".replace("'", '"')


def _values(block: Definition, name: str) -> str:
    shown, option = block.parameters[name], block.options.get(name)
    listed = [] if shown["dtype"] == "bool" else shown.get("options", [])
    values = ", ".join(f"`{each}`" for each in listed if each != "")
    if option and option.span:
        values = f"{option.span[0]:g} to {option.span[1]:g}"
    return ": ".join(filter(None, [values, option.help if option else ""]))


def _carried(port: Values) -> str:
    if port["domain"] == "message":
        return "messages"
    kind = "stream records" if port.get("vlen", 1) > 1 else _ITEMS.get(port["dtype"])
    varying = (note for key, note in _NOTES.items() if key in port)
    return (kind or "samples of `sample_type`") + "".join(varying)
