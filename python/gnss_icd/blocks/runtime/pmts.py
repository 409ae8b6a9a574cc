"""Records to and from PMT dictionaries.

`pmt.to_pmt` and `pmt.to_python` read these too, but take quadratic time and reverse the keys.
"""

import collections
import functools
import marshal
import threading
from typing import Any

import numpy as np
import pmt

Pmt = Any

_key = functools.lru_cache(maxsize=1024)(pmt.intern)
_PLAIN = {
    float: pmt.from_double,
    int: pmt.from_long,
    bool: pmt.from_bool,
    str: pmt.intern,
    type(None): lambda _: pmt.PMT_NIL,
}
_MOST_SHORTCUTS = 64


class _Shortcuts:
    """The latest messages that our blocks have sent, with copies that are quicker to read.

    Python is given the same object for a message for as long as that object is kept.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._copies: collections.OrderedDict[int, tuple[Pmt, bytes]] = collections.OrderedDict()

    def keep(self, message: Pmt, record: dict[str, Any]) -> None:
        if _is_plain(record):
            with self._lock:
                self._copies[id(message)] = message, marshal.dumps(record)
                if len(self._copies) > _MOST_SHORTCUTS:
                    self._copies.popitem(last=False)

    def read(self, message: Pmt) -> dict[str, Any] | None:
        kept = self._copies.get(id(message))
        return marshal.loads(kept[1]) if kept else None


_shortcuts = _Shortcuts()


def _is_plain(values: dict[str, Any] | list[Any]) -> bool:
    """Whether PMT gives it back just as it is."""
    for each in values.values() if isinstance(values, dict) else values:
        kind = type(each)
        if kind not in _PLAIN and not (
            (kind is list or (kind is dict and each)) and _is_plain(each)
        ):
            return False
    return True


def to_pmt(value: Any) -> Pmt:
    if convert := _PLAIN.get(type(value)):
        return convert(value)
    match value:
        case float():
            return pmt.from_double(value)
        case int():
            return pmt.from_long(value)
        case str():
            return pmt.intern(value)
        case dict():
            items = pmt.make_dict()
            for key in reversed(value):
                items = pmt.acons(_key(key), to_pmt(value[key]), items)
            return items
        case list():
            vector = pmt.make_vector(len(value), pmt.PMT_NIL)
            for n, element in enumerate(value):
                pmt.vector_set(vector, n, to_pmt(element))
            return vector
        case np.generic():
            return to_pmt(value.item())
    return pmt.to_pmt(value)


def from_pmt(value: Pmt) -> Any:
    if pmt.is_real(value):
        return pmt.to_double(value)
    if pmt.is_integer(value):
        return pmt.to_long(value)
    if pmt.is_bool(value):
        return pmt.to_bool(value)
    if pmt.is_symbol(value):
        return pmt.symbol_to_string(value)
    if pmt.is_null(value):
        return None
    if pmt.is_vector(value):
        return [from_pmt(pmt.vector_ref(value, n)) for n in range(pmt.length(value))]
    if pmt.is_dict(value):
        record = {}
        for _ in range(pmt.length(value)):
            item, value = pmt.car(value), pmt.cdr(value)
            record[from_pmt(pmt.car(item))] = from_pmt(pmt.cdr(item))
        return record
    return pmt.to_python(value)


def to_message(record: dict[str, Any], is_direct: bool = False) -> Pmt:
    """A record with a "payload" array becomes a PDU whose metadata are its other keys.

    `is_direct` says that no user's block can change the message on its way to one of ours.
    """
    if "payload" not in record:
        message = to_pmt(record)
        if is_direct and record:
            _shortcuts.keep(message, record)
        return message
    metadata = {key: value for key, value in record.items() if key != "payload"}
    return pmt.cons(to_pmt(metadata), pmt.to_pmt(record["payload"]))


def from_message(message: Pmt) -> dict[str, Any] | None:
    """The reverse of `to_message`; None for what is neither a dictionary nor a PDU."""
    try:
        if pmt.is_pair(message) and pmt.is_uniform_vector(pmt.cdr(message)):
            metadata = from_pmt(pmt.car(message)) or {}
            return {**metadata, "payload": pmt.to_python(pmt.cdr(message))}
        record = _shortcuts.read(message) or from_pmt(message)
    except (ValueError, TypeError, RuntimeError):
        return None
    if not isinstance(record, dict):
        return None
    # PMT has one value for both an empty dictionary and None.
    return record | {"fields": {}} if record.get("fields", {}) is None else record
