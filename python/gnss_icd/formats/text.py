# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens text as people have it: in UTF-8 or UTF-16, with any line ending."""

import contextlib
import io
import itertools
import math
from collections.abc import Iterable, Iterator

import webencodings

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.unpacking import open_unpacked

_CHUNK_BYTES = 1 << 16


@contextlib.contextmanager
def open_text(path: Pathname) -> Iterator[Iterator[str]]:
    """Gives the lines of a file. Bytes that are not text become U+FFFD."""
    with open_unpacked(path) as file:
        yield lines_of(file)


def lines_of(file: io.BufferedReader) -> Iterator[str]:
    return itertools.chain.from_iterable(_lines(_decoded(file)))


@contextlib.contextmanager
def open_text_in_pieces(path: Pathname) -> Iterator[Iterator[str]]:
    """For a format that may be one line of any length."""
    with open_unpacked(path, longest_line=math.inf) as file:
        yield _decoded(file)


def _decoded(file: io.BufferedReader) -> Iterator[str]:
    chunks = iter(lambda: file.read1(_CHUNK_BYTES), b"")
    pieces: Iterator[str] = webencodings.iter_decode(chunks, "utf-8")[0]
    return pieces


def _lines(chunks: Iterable[str]) -> Iterator[list[str]]:
    """The whole lines that have come with each chunk."""
    newlines, rest = io.IncrementalNewlineDecoder(None, translate=True), ""
    for chunk in chunks:
        *whole, rest = (rest + newlines.decode(chunk)).split("\n")
        yield [f"{line}\n" for line in whole]
    if rest := rest + newlines.decode("", final=True):
        yield [rest]


def numbered_lines(
    name: str, lines: Iterable[str], most: float = math.inf
) -> Iterator[tuple[str, str]]:
    """The place and the text of each line that holds more than a spreadsheet's empty cells."""
    count = 0
    for n, text in enumerate(lines, start=1):
        if text.strip(' \t\n,;"'):
            if (count := count + 1) > most:
                raise InputError(f"{name} has more than the limit of {most} lines")
            yield f"{name}, line {n}", text.strip()


def read_bytes(path: Pathname, most: int) -> bytes:
    with open_unpacked(path) as file:
        return read_all(file, input_name(path), most)


def read_all(file: io.BufferedReader, name: str, most: int) -> bytes:
    if len(data := file.read(most + 1)) > most:
        raise InputError(f"{name} is longer than the limit of {most} bytes")
    return data


def read_text(path: Pathname, most_bytes: int) -> str:
    return decode_text(read_bytes(path, most_bytes))


def decode_text(data: bytes) -> str:
    return io.StringIO(webencodings.decode(data, "utf-8")[0], newline=None).read()
