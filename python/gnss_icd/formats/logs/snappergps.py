# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the JSON log that SnapperGPS's upload page saves, one snapshot at a time."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.text import open_text_in_pieces
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time

SAMPLE_RATE = 4.092e6
CENTER_HZ = 1571.328e6
"""The SE4150L's IF is 4.092 MHz, so the carrier aliases to 0 Hz."""

_SUFFIX = re.compile(r"\.json(\.(gz|bz2|xz|zip|z))?$", re.IGNORECASE)
# 4 ms. A whole snapshot is 12.
_LEAST_BYTES = 2046
_MOST_CHARACTERS = 1 << 20


@dataclass(frozen=True)
class LoggedSnapshot:
    start: GpsTime
    samples: Samples


def is_log(path: Pathname) -> bool:
    return bool(_SUFFIX.search(str(path)))


def read_log(path: Pathname) -> Iterator[LoggedSnapshot | str]:
    """A damaged snapshot gives its cause instead. A break in the JSON itself ends the log."""
    import ijson

    count, name = 0, input_name(path)
    try:
        for item in _items(path):
            count += 1
            yield _snapshot(item)
    except ijson.JSONError as error:
        # The parser's message goes on with a picture of the place.
        cause = str(error).splitlines()[0].strip().rstrip(".")
        if not count:
            raise InputError(
                f"{name} is not a SnapperGPS log, or its JSON is damaged: {cause}"
            ) from None
        yield f"{name} is damaged or cut short here ({cause}), and nothing after that can be read"
    if not count:
        raise InputError(f'{name} is not a SnapperGPS log: it has no list of "snapshots"')


def _items(path: Pathname) -> Iterator[Any]:
    import ijson

    items, waiting = ijson.sendable_list(), 0
    parser = ijson.items_coro(items, "snapshots.item")
    with open_text_in_pieces(path) as pieces:
        try:
            for piece in pieces:
                parser.send(piece.encode())
                waiting = 0 if items else waiting + len(piece)
                if waiting > _MOST_CHARACTERS:
                    raise ijson.JSONError(f"no snapshot ends within {_MOST_CHARACTERS} characters")
                yield from items
                items.clear()
            parser.close()
        except ijson.JSONError:
            yield from items
            raise
    yield from items


def _snapshot(item: Any) -> LoggedSnapshot | str:
    for key in ("timestamp", "data"):
        if not (isinstance(item, dict) and isinstance(item.get(key), str)):
            return f'it has no "{key}"'
    # The device's clock keeps UTC, also where a tool has dropped the zone.
    has_zone = re.search(r"(Z|[T ].*[-+].*)$", stamp := item["timestamp"].strip(), re.IGNORECASE)
    try:
        start = GpsTime.from_seconds(parse_time(stamp if has_zone else f"{stamp}Z"))
        data = base64.b64decode("".join(item["data"].split()), validate=True)
    except InputError as error:
        return str(error)
    except ValueError:
        return "its data are not Base64"
    if len(data) < _LEAST_BYTES:
        return f"its data are only {len(data)} bytes"
    bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    return LoggedSnapshot(start, np.array([1, -1], np.complex64)[bits])
