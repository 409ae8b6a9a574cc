# SPDX-License-Identifier: GPL-3.0-or-later
"""What the systems have registered, by name. The engines look it up, and so import no system."""

import functools
import importlib
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

from gnss_icd.errors import InputError

_Entry = TypeVar("_Entry")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_loading = threading.RLock()
_has_begun = threading.Event()
_is_loaded = threading.Event()


class Registry(Mapping[str, _Entry]):
    """Our own systems are loaded on first use, so a module must not look one up at import."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._entries: dict[str, _Entry] = {}
        self._cache_clearers: list[Callable[[], None]] = []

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
        for clear in self._cache_clearers:
            clear()

    def cached(self, function: _Function) -> _Function:
        """Keeps a function's results until another entry is added."""
        cached = functools.lru_cache(maxsize=1024)(function)
        self._cache_clearers.append(cached.cache_clear)
        return cast(_Function, cached)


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
