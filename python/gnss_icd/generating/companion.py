# SPDX-License-Identifier: GPL-3.0-or-later
"""A block's definition for Companion, from its class and its entry in grc/blocks.yaml.

A block's text is the docstring of its `__init__`, because Companion would show a class's docstring
a second time, below the definition's text.
"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

import gnss_icd
from gnss_icd.datatypes import Values
from gnss_icd.generating.choices import choices
from gnss_icd.generating.parameters import keys_of, parameter
from gnss_icd.options import Option
from gnss_icd.signals.stream_record import RECORD_DTYPE

_HEAD = "# Written by `./run generate`, from grc/blocks.yaml and the block's class.\n"
_PYTHON_ONLY = "In Python"
_SAMPLES = "${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }"


class Definition:
    def __init__(self, name: str, group: str, entry: Values, shared: Values) -> None:
        self.name, self.group, self.label, self._entry = name, group, entry["label"], entry
        self._class = getattr(gnss_icd, name)
        self.arguments = inspect.signature(self._class).parameters
        declared = getattr(self._class.__init__, "options", {})
        self.options: dict[str, Option] = {key: own for key, (own, _) in declared.items()}
        self.parameters: dict[str, Values] = {}
        for key, argument in self.arguments.items():
            given = shared.get(key, {}) | (keys_of(*declared[key]) if key in declared else {})
            given |= {"options": listed} if (listed := choices(name, key)) else {}
            given |= entry.get("arguments", {}).get(key, {})
            self.parameters[key] = parameter(argument, given)
        text = inspect.cleandoc(inspect.unwrap(self._class.__init__).__doc__ or "")
        self.paragraphs = [" ".join(each.split()) for each in text.split("\n\n")]

    def ports(self, side: str) -> Iterator[Values]:
        listed = self._entry.get(side, [])
        for each in [listed] if isinstance(listed, str) else listed:
            keys = {"port": each} if isinstance(each, str) else dict(each)
            for port in keys.pop("port").split(", "):
                yield self._port(port) | keys

    def _port(self, port: str) -> Values:
        label, _, items = port.partition(":")
        if port == "samples":
            dtype = _SAMPLES if "sample_type" in self.arguments else "complex"
            return {"domain": "stream", "dtype": dtype}
        if items:
            vlen = {"bytes": 1, "records": RECORD_DTYPE.itemsize}[items]
            return {"label": label, "domain": "stream", "dtype": "byte", "vlen": vlen}
        return {"domain": "message", "id": port.strip("()"), "optional": port.startswith("(")}

    def to_yaml(self) -> str:
        parameters = [dict(each) for each in self.parameters.values()]
        checks = [_assertion(each.pop("check"), each) for each in parameters if "check" in each]
        passed = "".join(f"\n    {key}=${{{key}}}," for key in self.arguments)
        make = f"gnss_icd.{self.name}({passed}" + ("\n)" if passed else ")")
        flags = ["python", *self._entry.get("flags", [])]
        if hasattr(self._class, "qwidget"):
            flags.append("need_qt_gui")
            parameters.append(
                {"id": "gui_hint", "label": "GUI hint", "dtype": "gui_hint", "hide": "part"}
            )
            make += '\n${gui_hint() % ("self." + id + ".qwidget()")}'
        setters = (key for key in self.arguments if hasattr(self._class, f"set_{key}"))
        definition = {
            "id": f"gnss_icd_{self.name}",
            "label": self.label,
            "category": f"[GNSS ICD]/{self.group}",
            "flags": flags,
            "parameters": parameters,
            "inputs": [*self.ports("in")],
            "outputs": [*self.ports("out")],
            "asserts": checks,
            "templates": {
                "imports": "from gnuradio import gnss_icd",
                "make": make,
                "callbacks": [f"set_{key}(${{{key}}})" for key in setters],
            },
            "documentation": self._documentation(),
            "file_format": 1,
        }
        filled = {key: value for key, value in definition.items() if value}
        text = yaml.safe_dump(filled, sort_keys=False, default_flow_style=None, width=100)
        return f"{_HEAD}{text}"

    def _documentation(self) -> str:
        """Each paragraph is one line, which the dialog wraps to its own width."""
        labels = {
            key: re.sub(r" \(.*|, or several", "", each["label"])
            for key, each in self.parameters.items()
        }

        def in_the_dialog(match: re.Match[str]) -> str:
            return f'"{labels[match[1]]}"' if match[1] in labels else f"'{match[1]}'"

        paragraphs = [each for each in self.paragraphs if not each.startswith(_PYTHON_ONLY)]
        paragraphs.append("\n".join(f"{labels[k]}: {e.help}." for k, e in self.options.items()))
        return re.sub(r"`([^`]+)`", in_the_dialog, "\n\n".join(paragraphs).strip())


def _assertion(check: str, parameter: Values) -> str:
    """Companion quotes an assertion that fails, so a comment in it can say what is wrong."""
    label = re.sub(r" \(.*", "", parameter["label"])
    words = f"{label} is out of range"
    if parameter["id"] == "sample_rate":
        words = (
            "The sample rate is too low for this block. A new flowgraph has samp_rate at 32k; "
            "set that variable to the rate of your samples, such as 4e6"
        )
    elif check in (f"len({parameter['id']}) > 0", parameter["id"]):
        words = f"Set '{label}'"
    return f"${{ {check}  # {words}. }}"


def read_blocks(path: Path) -> list[Definition]:
    table = yaml.safe_load(path.read_text())
    return [
        Definition(name, group, entry, table["arguments"])
        for group, entries in table["groups"].items()
        for name, entry in entries.items()
    ]
