# SPDX-License-Identifier: GPL-3.0-or-later
"""A package's stub, which shows type checkers the names that load late, and every option."""

import importlib
import inspect
import re
import textwrap
from typing import Any

from numpy.typing import ArrayLike

_HEAD = "# Written by `./run generate`.\n# fmt: off\n"
_QUALIFIED = re.compile(r"\b([a-z_][\w.]*)\.([A-Z]\w*)")


def stub(package: str) -> str:
    module = importlib.import_module(package)
    homes = getattr(module, "_HOMES", {})
    imports, definitions = set(), []
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            imports.add(f"from {package} import {name} as {name}")
            continue
        home = f"{package}.{homes[name]}" if name in homes else value.__module__
        if hasattr(value, "options"):
            definitions.append(_function(value))
        elif inspect.isclass(value) and hasattr(value.__init__, "options"):
            imports.add(f"from {home} import {name} as _{name}")
            method = textwrap.indent(_function(value.__init__), "    ")
            definitions.append(f"class {name}(_{name}):\n{method}")
        else:
            imports.add(f"from {home} import {name} as {name}")
    if hasattr(module, "__version__"):
        definitions.append("__version__: str")
    body = "\n\n".join(definitions)
    used = _QUALIFIED.findall(body)
    imports |= {f"from {home} import {name}" for home, name in used if name not in module.__all__}
    body = _QUALIFIED.sub(r"\2", body)
    if "numpy." in body:
        imports.add("import numpy")
    return _HEAD + "\n".join(sorted(imports)) + f"\n\n{body}\n"


def _function(function: Any) -> str:
    signature, lines = inspect.signature(function), []
    for each in signature.parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in lines:
            lines.append("*")
        annotation = "" if each.annotation is each.empty else f": {_type(each.annotation)}"
        default = "" if each.default is each.empty else f" = {each.default!r}"
        lines.append(each.name + annotation + default)
    listed = "".join(f"    {each},\n" for each in lines)
    return f"def {function.__name__}(\n{listed}) -> {_type(signature.return_annotation)}: ..."


def _type(annotation: Any) -> str:
    if annotation is ArrayLike:
        return "numpy.typing.ArrayLike"
    is_class = isinstance(annotation, type) and not hasattr(annotation, "__origin__")
    text = inspect.formatannotation(annotation) if is_class else repr(annotation)
    return text.replace("NoneType", "None")
