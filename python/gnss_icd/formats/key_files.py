# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and writes the files of an authentication scheme's keys."""

import os
import re

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, check_replaceable, input_name, replace_file
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.formats.text import read_bytes
from gnss_icd.messages.authentication import KeyFile

_LARGEST_BYTES = 100_000
_KEY = re.compile(rb"[0-9A-F]{64,}")


def read_key_files(paths: NavigationPaths | None) -> list[KeyFile]:
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths or ()
    return [(input_name(each), read_bytes(each, _LARGEST_BYTES)) for each in listed if each]


def write_test_keys(path: Pathname, content: bytes) -> None:
    """Overwrites only a file of test keys, since a user may name the receiver's real key file."""
    check_replaceable(path)
    old = read_bytes(path, _LARGEST_BYTES) if os.path.exists(path) else b""
    if old and _KEY.sub(b"", old) != _KEY.sub(b"", content):
        raise InputError(
            f"the simulator's own test keys would overwrite {input_name(path)}; name a new file"
        )
    replace_file(path, content)
