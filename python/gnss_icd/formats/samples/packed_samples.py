# SPDX-License-Identifier: GPL-3.0-or-later
"""One stream of a file whose words hold several, or hold samples of odd widths."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.plain_format import SampleFormat


@dataclass(frozen=True)
class Field:
    """Bits of the word at `offset` bytes into a chunk, as an index into `levels`.

    Without levels the whole word is the value, and is multiplied by `scale`.
    """

    offset: int
    word_type: str
    shift: int = 0
    levels: tuple[float, ...] = ()
    scale: float = 1.0


@dataclass(frozen=True)
class PackedFormat(SampleFormat):
    """A unit is a header, `chunks` chunks and a footer."""

    chunk_bytes: int = 1
    fields: tuple[tuple[Field, ...], ...] = ()
    """For each sample of a chunk, its I and, unless it is real, its Q."""
    chunks: int = 1
    header_bytes: int = 0
    footer_bytes: int = 0

    @property
    def unit_bytes(self) -> int:
        return self.header_bytes + self.chunks * self.chunk_bytes + self.footer_bytes

    @property
    def unit_samples(self) -> int:
        return self.chunks * len(self.fields)

    def decode(self, data: bytes | memoryview, out: Samples) -> None:
        if not (units := len(out) // self.unit_samples):
            return
        values = out.view(np.float32).reshape(units, self.chunks, len(self.fields), 2)
        values[..., 1] = 0
        strides = self.unit_bytes, self.chunk_bytes
        for sample, parts in enumerate(self.fields):
            for axis, each in enumerate(parts):
                first = self.header_bytes + each.offset
                shape = units, self.chunks
                words: Any = np.ndarray(shape, each.word_type, data, first, strides)
                if each.levels:
                    codes = (words >> each.shift).astype(np.intp) & len(each.levels) - 1
                    values[:, :, sample, axis] = np.array(each.levels, np.float32)[codes]
                else:
                    with np.errstate(all="ignore"):
                        values[:, :, sample, axis] = words * np.float32(each.scale)


def packed(
    name: str, chunk_bytes: int, fields: list[tuple[Field, ...]], **block: int
) -> PackedFormat:
    real = len(fields[0]) == 1
    return PackedFormat(name, "u1", real, 1.0, 0.0, chunk_bytes, tuple(fields), **block)
