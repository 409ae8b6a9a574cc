# SPDX-License-Identifier: GPL-3.0-or-later
"""Records to and from PMT dictionaries.

`pmt.to_pmt` and `pmt.to_python` read these too, but take quadratic time and reverse the keys.
"""

import functools
from typing import Any

import numpy as np
import pmt

from gnss_icd.signals.channels import for_users, from_users

Pmt = Any

_key = functools.lru_cache(maxsize=1024)(pmt.intern)
_PLAIN = {
    float: pmt.from_double,
    int: pmt.from_long,
    bool: pmt.from_bool,
    str: pmt.intern,
    type(None): lambda _: pmt.PMT_NIL,
}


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


def to_message(record: dict[str, Any]) -> Pmt:
    """A record with a "payload" array becomes a PDU whose metadata are its other keys."""
    if "payload" not in (record := for_users(record)):
        return to_pmt(record)
    metadata = {key: value for key, value in record.items() if key != "payload"}
    return pmt.cons(to_pmt(metadata), pmt.to_pmt(record["payload"]))


def from_message(message: Pmt) -> dict[str, Any] | None:
    """Reverses `to_message`; None for any other kind of PMT."""
    try:
        if not (pmt.is_pair(message) and pmt.is_uniform_vector(vector := pmt.cdr(message))):
            record = from_pmt(message)
            record = from_users(record) if isinstance(record, dict) else record
        else:
            return from_users(
                {**(from_pmt(pmt.car(message)) or {}), "payload": pmt.to_python(vector)}
            )
    except (ValueError, TypeError, RuntimeError):
        return None
    if not isinstance(record, dict):
        return None
    # PMT has one value for both an empty dictionary and None.
    return record | {"fields": {}} if record.get("fields", {}) is None else record
