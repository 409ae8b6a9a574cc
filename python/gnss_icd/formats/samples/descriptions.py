# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds what a recording says of itself."""

import os

from gnss_icd.errors import InputError
from gnss_icd.formats.archives import packing_of
from gnss_icd.formats.files import Pathname, input_name, open_input
from gnss_icd.formats.samples import gqrx, pocket_tag, sigmf, wav
from gnss_icd.formats.samples.recording import Recording

_HEAD_BYTES = 1024
# Raw samples may begin with any bytes, so the name must say so too.
_PACKED_SUFFIXES = (".gz", ".z", ".zip", ".xz", ".zst", ".bz2")


def describe(path: Pathname) -> list[Recording]:
    """A recording for each band. A raw file or a pipe has only its path."""
    if sigmf.stem_of(path) is not None:
        return sigmf.read_sigmf(path)
    if path == "-" or not os.path.isfile(path):
        return [Recording(path)]
    if os.fspath(path).lower().endswith(pocket_tag.SUFFIX):
        return pocket_tag.read_tag(path)
    with open_input(path) as file:
        head = file.read(_HEAD_BYTES)
    if os.fspath(path).lower().endswith(_PACKED_SUFFIXES) and (packing := packing_of(head)):
        raise InputError(
            f"{input_name(path)} is packed with {packing}; unpack it, or pipe it in and give -"
        )
    if wav.is_wav(head):
        return wav.read_wav(path)
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<?xml", b"<metadata")):
        from gnss_icd.formats.samples.ion_metadata import read_ion

        return read_ion(path)
    tag = os.fspath(path) + pocket_tag.SUFFIX
    if os.path.isfile(tag):
        return pocket_tag.read_tag(tag)
    return [gqrx.read_name(path) or Recording(path)]


def nearest_band(recordings: list[Recording], carrier_hz: float) -> Recording:
    return min(recordings, key=lambda each: abs((each.center_hz or 0) - carrier_hz))
