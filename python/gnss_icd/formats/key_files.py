# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the files of an authentication scheme's keys."""

import os

from gnss_icd.formats.files import input_name
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.formats.text import read_bytes
from gnss_icd.messages.authentication import KeyFile

_LARGEST_BYTES = 100_000


def read_key_files(paths: NavigationPaths | None) -> list[KeyFile]:
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths or ()
    return [(input_name(each), read_bytes(each, _LARGEST_BYTES)) for each in listed if each]
