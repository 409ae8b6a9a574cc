# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the bytes of a text file, compressed or not, within limits that no real file reaches.

Python's own readers do the unpacking. libarchive, which would tell the formats apart by itself,
does not check gzip's CRC, and so gives most damaged files' wrong numbers without a word.
"""

import bz2
import contextlib
import functools
import gzip
import io
import logging
import lzma
import os
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from typing import Any, BinaryIO

from gnss_icd.errors import InputError
from gnss_icd.formats.archives import UNPACKING_ERRORS, is_content, packing_of
from gnss_icd.formats.files import Pathname, input_name, open_input

_log = logging.getLogger(__name__)

LONGEST_LINE_BYTES = 16 << 20
# RINEX shrinks to no less than a tenth, so this is far from any real file.
MOST_EXPANSION = 100
ALWAYS_ALLOWED_BYTES = 16 << 20

# Time goes with the lines, and a real one packs to several bytes.
MOST_LINES_PER_PACKED_BYTE = 2
ALWAYS_ALLOWED_LINES = 1_000_000
# `peek` shows this much, from which a reader tells the kind of file.
_HEAD_BYTES = 1 << 16


class _Limited(io.RawIOBase):
    def __init__(
        self,
        name: str,
        read: Callable[[int], bytes],
        packed_bytes: Callable[[], int] | None,
        owned: contextlib.ExitStack,
        longest_line: float,
        descriptor: int,
    ) -> None:
        """`packed_bytes` gives how much of the file has been unpacked so far."""
        self._name, self._read, self._packed_bytes, self._owned = name, read, packed_bytes, owned
        self._bytes = self._lines = self._line_bytes = 0
        self._longest_line, self._descriptor = longest_line, descriptor

    def fileno(self) -> int:
        """Of the file as it is stored, to tell how far that has been read."""
        return self._descriptor

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._read(len(buffer))
        except EOFError:
            _log.warning("%s is cut short; what it holds is used", self._name)
            data, self._read = b"", lambda _: b""
        except UNPACKING_ERRORS as error:
            raise InputError(f"cannot read {self._name}: {error}") from None
        if self._packed_bytes:
            self._check_expansion(data, self._packed_bytes())
        last_end = max(data.rfind(b"\n"), data.rfind(b"\r"))
        self._line_bytes = len(data) + (self._line_bytes if last_end < 0 else -last_end - 1)
        if self._line_bytes > self._longest_line:
            raise InputError(
                f"{self._name} has a line over the limit of {self._longest_line} bytes"
            )
        buffer[: len(data)] = data
        return len(data)

    def _check_expansion(self, data: bytes, packed_bytes: int) -> None:
        self._bytes += len(data)
        self._lines += max(data.count(b"\n"), data.count(b"\r"))
        if self._lines > ALWAYS_ALLOWED_LINES + MOST_LINES_PER_PACKED_BYTE * packed_bytes:
            raise InputError(
                f"{self._name} unpacks to over the limit of {MOST_LINES_PER_PACKED_BYTE} lines "
                "for each of its bytes"
            )
        if self._bytes > ALWAYS_ALLOWED_BYTES + MOST_EXPANSION * packed_bytes:
            raise InputError(
                f"{self._name} unpacks to over the limit of {MOST_EXPANSION} times its size"
            )

    def close(self) -> None:
        self._owned.close()
        super().close()


def open_unpacked(
    path: Pathname, longest_line: float = LONGEST_LINE_BYTES, main_member: str = ""
) -> io.BufferedReader:
    """Of several files in a zip file, the only one whose name ends in `main_member` is read."""
    name = input_name(path)
    with contextlib.ExitStack() as stack:
        file: Any = stack.enter_context(open_input(path))
        text, packed_bytes = file, None
        if packing := packing_of(file.peek(4)):
            if not file.seekable():
                shutil.copyfileobj(file, file := stack.enter_context(tempfile.TemporaryFile()))
                file.seek(0)
            text = stack.enter_context(_unpacked(name, packing, file, stack, main_member))
            packed_bytes = functools.partial(os.lseek, file.fileno(), 0, os.SEEK_CUR)
        return io.BufferedReader(
            _Limited(name, text.read1, packed_bytes, stack.pop_all(), longest_line, file.fileno()),
            _HEAD_BYTES,
        )


def _unpacked(
    name: str, packing: str, file: BinaryIO, stack: contextlib.ExitStack, main_member: str
) -> Any:
    if packing == "compress":
        return io.BufferedReader(_Uncompressing(file, stack))
    if packing == "zstd":
        raise InputError(f"{name} is packed with zstd; unpack it first")
    if packing != "zip":
        return {"gzip": gzip, "bzip2": bz2, "xz": lzma}[packing].open(file)
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
        members = [*filter(is_content, archive.namelist())]
        if len(main := [e for e in members if e.lower().endswith(main_member)] or members) == 1:
            return archive.open(main[0])
    except UNPACKING_ERRORS as error:
        raise InputError(f"cannot read the zip file {name}: {error}") from None
    raise InputError(f"{name} holds {len(members)} files; unpack it, and give the one to read")


class _Uncompressing(io.RawIOBase):
    """Python has no reader of .Z, and the gzip program does."""

    def __init__(self, file: BinaryIO, stack: contextlib.ExitStack) -> None:
        os.lseek(file.fileno(), 0, os.SEEK_SET)
        pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process = stack.enter_context(subprocess.Popen(["gzip", "-dc"], stdin=file, **pipes))
        stack.callback(self._process.kill)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        assert self._process.stdout
        count = os.readv(self._process.stdout.fileno(), [buffer])
        if not count and self._process.wait():
            raise OSError("its compressed data are damaged")
        return count
