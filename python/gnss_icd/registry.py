# SPDX-License-Identifier: GPL-3.0-or-later
"""What the systems have registered, by name. The engines look it up, and so import no system."""

import importlib
import threading
from collections.abc import Iterator, Mapping
from typing import TypeVar

from gnss_icd.errors import InputError

_Entry = TypeVar("_Entry")

_loading = threading.RLock()
_has_begun = threading.Event()
_is_loaded = threading.Event()


class Registry(Mapping[str, _Entry]):
    """Our own systems are loaded on first use, so a module must not look one up at import."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._entries: dict[str, _Entry] = {}

    def __getitem__(self, name: str) -> _Entry:
        if name not in self._entries:
            _load_systems()
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        _load_systems()
        return iter(self._entries)

    def __len__(self) -> int:
        _load_systems()
        return len(self._entries)

    def find(self, name: str) -> _Entry:
        """By a name that a user gave."""
        try:
            return self[str(name).strip().lower()]
        except KeyError:
            choices = ", ".join(self)
            raise InputError(f"unknown {self._kind} {name!r}; choose from {choices}") from None

    def add(self, name: str, entry: _Entry) -> None:
        if name in self:
            raise InputError(f"there is already a {self._kind} named {name!r}")
        self._entries[name] = entry


def _load_systems() -> None:
    if _is_loaded.is_set():
        return
    with _loading:
        if not _has_begun.is_set():
            folders = importlib.import_module("gnss_icd.systems").FOLDERS
            modules = [importlib.import_module(f"gnss_icd.systems.{e}.system") for e in folders]
            _has_begun.set()
            for module in modules:
                module.SYSTEM.register()
            _is_loaded.set()
