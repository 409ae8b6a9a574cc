"""Writes each block's docstring into its Companion definition, and into the block reference.

python3 -m gnss_icd.blocks.companion_docs grc docs/block-reference.md

A block's text is the docstring of its `__init__`. Companion would show a class's docstring below
the definition's text, which says the same with the dialog's labels in place of the arguments.
"""

import inspect
import itertools
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

import gnss_icd

Definition = dict[str, Any]

_SECTION = re.compile(r"^documentation: .*?(?=^file_format)", re.MULTILINE | re.DOTALL)
_PYTHON_ONLY = "In Python"
_HEAD = """# Block reference

Every block, with all its parameters and ports. [Blocks](blocks.md) shows how they fit together.
In Python a block is `gnss_icd.NAME(...)`. This page is written by `gnss_icd.blocks.companion_docs`.
"""
_ITEMS = {"byte": "bytes", "float": "floats", "complex": "complex samples"}


def with_current_text(path: Path) -> str:
    definition = yaml.safe_load(text := path.read_text())
    labels = {each["id"]: _short(each["label"]) for each in definition.get("parameters", ())}

    def in_the_dialog(match: re.Match[str]) -> str:
        return f'"{labels[match[1]]}"' if match[1] in labels else f"'{match[1]}'"

    # Folded, each paragraph is one line, which the dialog wraps to its own width.
    paragraphs = [
        textwrap.indent(_filled(re.sub(r"`([^`]+)`", in_the_dialog, each), 98), "  ")
        for each in _paragraphs(definition)
        if not each.startswith(_PYTHON_ONLY)
    ]
    return _SECTION.sub(lambda _: "documentation: >\n" + "\n\n\n".join(paragraphs) + "\n\n", text)


def reference(folder: Path) -> str:
    definitions = [yaml.safe_load(each.read_text()) for each in folder.glob("*.block.yml")]
    definitions.sort(key=lambda each: (each["category"], each["id"]))
    groups = [
        (re.sub(r".*/\d+ ", "", category), list(own))
        for category, own in itertools.groupby(definitions, lambda each: each["category"])
    ]
    index = ["| Group | Blocks |", "|---|---|"] + [
        f"| {title} | {', '.join(f'[{_name(e)}](#{_name(e)})' for e in own)} |"
        for title, own in groups
    ]
    parts = [_HEAD.rstrip(), "\n".join(index)]
    for title, own in groups:
        parts += [f"## {title}", *itertools.chain(*map(_entry, own))]
    return "\n\n".join(parts) + "\n"


def _entry(definition: Definition) -> Iterator[str]:
    yield f"### {_name(definition)}"
    yield f"In Companion: {definition['label']}."
    yield from (_filled(each, 110) for each in _paragraphs(definition))
    dialog = {each["id"]: each for each in definition.get("parameters", ())}
    rows = []
    for name, argument in inspect.signature(
        getattr(gnss_icd, _name(definition))
    ).parameters.items():
        shown = dialog.get(name, {})
        default = "required" if argument.default is argument.empty else _literal(argument.default)
        options = [] if shown.get("dtype") == "bool" else shown.get("options", [])
        choices = ", ".join(f"`{each}`" for each in options if each != "")
        rows.append(f"| `{name}` | {shown.get('label', '')} | {default} | {choices} |")
    if rows:
        yield "\n".join(
            ["| Argument | In the dialog | Default | Choices |", "|---|---|---|---|", *rows]
        )
    ports = [
        f"| {side.title()} | `{each.get('id') or each.get('label') or side}` | {_carried(each)} |"
        for side in ("in", "out")
        for each in definition.get(f"{side}puts", ())
    ]
    yield "\n".join(["| Port | Name | Carries |", "|---|---|---|", *ports])


def _carried(port: Definition) -> str:
    if port["domain"] == "message":
        return "messages"
    kind = "stream records" if port.get("vlen") == 64 else _ITEMS.get(port["dtype"])
    notes = {
        "hide": "; shown if the parameters call for it",
        "multiplicity": "; the parameters set the number of these ports",
    }
    varying = (note for key, note in notes.items() if "$" in str(port.get(key)))
    return (kind or "samples of `sample_type`") + "".join(varying)


def _name(definition: Definition) -> str:
    return str(definition["id"]).removeprefix("gnss_icd_")


def _paragraphs(definition: Definition) -> list[str]:
    text = inspect.cleandoc(getattr(gnss_icd, _name(definition)).__init__.__doc__)
    return [" ".join(each.split()) for each in text.split("\n\n")]


def _filled(text: str, width: int) -> str:
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


def _short(label: str) -> str:
    """Without its unit or its hint."""
    return re.sub(r" \(.*|, or several", "", label)


def _literal(value: object) -> str:
    return f"`{value:.10g}`" if isinstance(value, float) else f"`{value!r}`".replace("'", '"')


if __name__ == "__main__":
    for each in Path(sys.argv[1]).glob("*.block.yml"):
        each.write_text(with_current_text(each))
    Path(sys.argv[2]).write_text(reference(Path(sys.argv[1])))
