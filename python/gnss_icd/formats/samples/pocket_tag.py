# SPDX-License-Identifier: GPL-3.0-or-later
"""The .tag file that PocketSDR writes beside a recording."""

import os

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.samples.packed_samples import Field, packed
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.recording import LARGEST_METADATA_BYTES, Recording, readable_time
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.formats.text import read_text

SUFFIX = ".tag"

# Our format, and whether Q has the opposite sign.
_PLAIN = {
    "INT8": ("ri8", False),
    "INT8X2": ("ci8", True),
    "CS8": ("ci8", False),
    "CS16": ("ci16", False),
}
# The bytes of a sample of all channels, and the bits of each.
_RAW = {"RAW8": (1, 4), "RAW16": (2, 4), "RAW32": (4, 4), "RAW16I": (2, 2)}
_TWO_BITS = (0.25, 0.75, -0.25, -0.75)
# The top bit of the four is the lowest of the three, and the one below it is not used.
_THREE_BITS = tuple(
    (1 - (code & 2)) * (4 * (code & 1) + 2 * (code >> 3) + 1) / 8 for code in range(16)
)


def read_tag(path: Pathname) -> list[Recording]:
    name, data = input_name(path), os.fspath(path)[: -len(SUFFIX)]
    pairs = (line.partition("=") for line in read_text(path, LARGEST_METADATA_BYTES).splitlines())
    values = {key.strip().upper(): value.strip() for key, _, value in pairs}
    try:
        kind, rate = values["FMT"].upper(), round(1e6 * float(values["F_S"]), 3)
        centers = [round(1e6 * float(each), 3) for each in values["F_LO"].split(",")]
        parts, bits = (values.get(key, ",".join("2" * 8)).split(",") for key in ("IQ", "BITS"))
        if kind in _PLAIN:
            streams = [(FORMATS[_PLAIN[kind][0]], _PLAIN[kind][1])]
        else:
            channels = range(min(len(centers), 8 * _RAW[kind][0] // _RAW[kind][1]))
            streams = [(_raw(kind, n, int(parts[n]), int(bits[n])), False) for n in channels]
    except (LookupError, ValueError) as error:
        raise InputError(
            f"{name} needs a known FMT, and numbers for F_S and F_LO ({error!r})"
        ) from None
    start = readable_time(values.get("TIME", "").replace("/", "-"))  # It is GPS time.
    return [
        Recording(data, own, rate, center_hz or None, conjugate, start, described_in=path)
        for (own, conjugate), center_hz in zip(streams, centers, strict=False)
    ]


def _raw(kind: str, channel: int, parts: int, bits: int) -> SampleFormat:
    size, width = _RAW[kind]
    offset, shift = divmod(channel * width, 8)
    fields = [Field(offset, "u1", shift, _THREE_BITS if (parts, bits) == (1, 3) else _TWO_BITS)]
    if parts == 2 and width == 4:
        fields.append(Field(offset, "u1", shift + 2, tuple(-each for each in _TWO_BITS)))
    return packed(f"{kind} channel {channel + 1}", size, [tuple(fields)])
