"""The descriptions by name. The engines look them up here, and so import no system."""

import importlib
import threading
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, TypeVar

from gnss_icd.errors import InputError

if TYPE_CHECKING:
    from gnss_icd.messages.description import Message
    from gnss_icd.navigation.systems import System
    from gnss_icd.signals.description import Signal

_Description = TypeVar("_Description", "System", "Signal", "Message")

_loading = threading.RLock()
_has_begun = threading.Event()
_is_loaded = threading.Event()


class Registry(Mapping[str, _Description]):
    """Our own systems are loaded on first use, so a module must not look one up at import."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._entries: dict[str, _Description] = {}

    def __getitem__(self, name: str) -> _Description:
        if name not in self._entries:
            _load_systems()
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        _load_systems()
        return iter(self._entries)

    def __len__(self) -> int:
        _load_systems()
        return len(self._entries)

    def find(self, name: str) -> _Description:
        """By a name that a user gave."""
        try:
            return self[str(name).strip().lower()]
        except KeyError:
            choices = ", ".join(self)
            raise InputError(f"unknown {self._kind} {name!r}; choose from {choices}") from None

    def add(self, description: _Description) -> None:
        if description.name in self:
            raise InputError(f"there is already a {self._kind} named {description.name!r}")
        self._entries[description.name] = description


SYSTEMS: Registry["System"] = Registry("system")
SIGNALS: Registry["Signal"] = Registry("signal")
MESSAGES: Registry["Message"] = Registry("message")


def add_system(system: "System") -> None:
    SYSTEMS.add(system)
    for message in system.messages:
        MESSAGES.add(message)
    for signal in system.signals:
        SIGNALS.add(signal)


def _load_systems() -> None:
    if _is_loaded.is_set():
        return
    with _loading:
        if not _has_begun.is_set():
            folders = importlib.import_module("gnss_icd.systems").FOLDERS
            modules = [importlib.import_module(f"gnss_icd.systems.{e}.system") for e in folders]
            _has_begun.set()
            for module in modules:
                add_system(module.SYSTEM)
            _is_loaded.set()
