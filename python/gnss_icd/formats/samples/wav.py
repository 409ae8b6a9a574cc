# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-channel WAV and RF64 files, as SDR programs save them."""

import logging
import os
import re
import struct
from typing import BinaryIO

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name, open_input
from gnss_icd.formats.samples.packed_samples import Field, packed
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.recording import Recording, readable_time
from gnss_icd.formats.samples.sample_formats import FORMATS

_log = logging.getLogger(__name__)

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {
    (_PCM, 8): FORMATS["cu8"],
    (_PCM, 16): FORMATS["ci16"],
    (_PCM, 24): packed("ci24", 6, [tuple(Field(n, "<i2", scale=2**-15) for n in (1, 4))]),
    (_PCM, 32): SampleFormat("ci32", "<i4", full_scale=2**31),
    (_FLOAT, 32): FORMATS["cf32"],
    (_FLOAT, 64): SampleFormat("cf64", "<f8"),
}
_FREQUENCY_IN_NAME = re.compile(r"(?<![0-9.])([0-9]{7,10})(k?)Hz", re.IGNORECASE)
_MOST_CHUNKS = 100
_TAG = re.compile(rb"[ -~]{4}.{4}", re.DOTALL)
_UNKNOWN_SIZE = 0xFFFFFFFF


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RF64", b"BW64") and head[8:12] == b"WAVE"


def read_wav(path: Pathname) -> list[Recording]:
    name = input_name(path)
    try:
        with open_input(path) as file:
            chunks, offset, size = _chunks(file)
            is_followed = _has_only_chunks(file, offset + size + size % 2)
        kind, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
        if kind == _EXTENSIBLE:
            (kind,) = struct.unpack_from("<H", chunks[b"fmt "], 24)
    except (struct.error, KeyError):
        raise InputError(f"{name} is a WAV file whose header is cut off or damaged") from None
    if channels != 2 or (kind, bits) not in _FORMATS:
        raise InputError(
            f"{name} has {channels} channels of {bits} bits in format {kind}; "
            "I and Q need two, of integers or floats"
        )
    # A recorder that was killed, or went past 4 GiB, leaves a size that is wrong.
    left = os.path.getsize(path) - offset
    is_sized = 0 < size < left and is_followed
    if 0 < size < left and size != _UNKNOWN_SIZE and not is_sized:
        _log.warning("%s holds more samples than its header says, and all are read", name)
    center_hz, start = _tuning(chunks.get(b"auxi", b""), os.path.basename(path))
    known = _FORMATS[kind, bits], rate or None, center_hz, False, start
    return [Recording(path, *known, offset, size if is_sized else None, path)]


def _chunks(file: BinaryIO) -> tuple[dict[bytes, bytes], int, int]:
    """The starts of those before the samples; and the samples' place and size."""
    chunks: dict[bytes, bytes] = {}
    place = 12
    for _ in range(_MOST_CHUNKS):
        file.seek(place)
        tag, size = struct.unpack("<4sI", file.read(8))
        if tag == b"data":
            return chunks, place + 8, size
        chunks[tag] = file.read(min(size, 64))
        place += 8 + size + size % 2
    raise KeyError(b"data")


def _has_only_chunks(file: BinaryIO, place: int) -> bool:
    """From `place` to the end, where the last may lack its padding."""
    end = os.fstat(file.fileno()).st_size
    for _ in range(_MOST_CHUNKS):
        file.seek(place)
        if not _TAG.match(head := file.read(8)):
            break
        size = int.from_bytes(head[4:], "little")
        place += 8 + size + size % 2
    return end <= place <= end + 1


def _tuning(auxi: bytes, file_name: str) -> tuple[float | None, str | None]:
    """From SpectraVue's chunk, which others write too, or else from the file's name."""
    if len(auxi) >= 36 and not auxi.startswith(b"<"):
        year, month, _, day, hour, minute, second = struct.unpack_from("<7H", auxi)
        start = f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z"
        return float(struct.unpack_from("<I", auxi, 32)[0]) or None, readable_time(year and start)
    match = _FREQUENCY_IN_NAME.search(file_name)
    return float(match[1]) * (1e3 if match[2] else 1) if match else None, None
