"""Opens the files that users name. "-" is standard input or output."""

import io
import os
import weakref
from collections.abc import Iterable
from typing import BinaryIO

from gnss_icd.errors import InputError

Pathname = str | os.PathLike[str]


def open_input(path: Pathname) -> BinaryIO:
    try:
        if path == "-":
            return open(0, "rb", closefd=False)
        return open(path, "rb")
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None


class Output:
    """Unbuffered, so that what was written is in the file however the program ends."""

    def __init__(self, path: Pathname) -> None:
        self._name = "standard output" if path == "-" else repr(os.fspath(path))
        try:
            self._file = io.FileIO(1, "w", closefd=False) if path == "-" else io.FileIO(path, "w")
        except OSError as error:
            raise InputError(f"cannot write {self._name}: {error.strerror}") from None
        weakref.finalize(self, self._file.close)

    def write(self, data: bytes) -> None:
        unwritten = memoryview(data)
        try:
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) or 0 :]
        except OSError as error:
            raise OSError(error.errno, f"cannot write {self._name}: {error.strerror}") from None


def open_text(path: Pathname) -> io.TextIOWrapper:
    """Takes any line ending and a byte-order mark. Bytes that are not UTF-8 become U+FFFD."""
    return io.TextIOWrapper(open_input(path), encoding="utf-8-sig", errors="replace")


def check_distinct(inputs: Iterable[Pathname | None], outputs: Iterable[Pathname | None]) -> None:
    """Raises if writing an output would destroy an input."""
    read = [path for path in inputs if path and path != "-" and os.path.isfile(path)]
    for path in outputs:
        exists = path and path != "-" and os.path.isfile(path)
        if path and exists and any(os.path.samefile(path, each) for each in read):
            raise InputError(f"{os.fspath(path)!r} is an input, which the output would overwrite")


def input_name(path: Pathname) -> str:
    return "standard input" if path == "-" else repr(os.fspath(path))
