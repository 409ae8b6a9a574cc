"""Opens text as people and archives have it: compressed or not, with any line ending."""

import contextlib
import gzip
import io
import logging
import os
import shutil
import subprocess
import tempfile
import zlib
from collections.abc import Callable
from typing import Any, BinaryIO

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name, open_input

_log = logging.getLogger(__name__)

LONGEST_LINE_BYTES = 16 << 20
# RINEX shrinks to no less than a tenth, so this is far from any real file.
MOST_EXPANSION = 100
ALWAYS_ALLOWED_BYTES = 16 << 20

_GZIP, _COMPRESS = b"\x1f\x8b", b"\x1f\x9d"
_OTHER_PACKINGS = {
    b"PK\3\4": "zip",
    b"BZh9": "bzip2",
    b"\xfd7zX": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
}
_WIDE_MARKS = b"\xff\xfe", b"\xfe\xff"


class _Limited(io.RawIOBase):
    def __init__(
        self,
        name: str,
        read: Callable[[int], bytes],
        most_bytes: float,
        owned: contextlib.ExitStack,
    ) -> None:
        self._name, self._read, self._left, self._owned = name, read, most_bytes, owned
        self._line_bytes = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._read(len(buffer))
        except EOFError:
            _log.warning("%s is cut short; what it holds is used", self._name)
            data, self._read = b"", lambda _: b""
        except (OSError, zlib.error) as error:
            raise InputError(f"cannot read {self._name}: {error}") from None
        self._left -= len(data)
        if self._left < 0:
            raise InputError(
                f"{self._name} unpacks to over the limit of {MOST_EXPANSION} times its size"
            )
        last_end = max(data.rfind(b"\n"), data.rfind(b"\r"))
        self._line_bytes = len(data) + (self._line_bytes if last_end < 0 else -last_end - 1)
        if self._line_bytes > LONGEST_LINE_BYTES:
            raise InputError(
                f"{self._name} has a line over the limit of {LONGEST_LINE_BYTES} bytes"
            )
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._owned.close()
        super().close()


def open_text(path: Pathname) -> io.TextIOWrapper:
    """UTF-8, or UTF-16 with its mark. Bytes that are neither become U+FFFD."""
    name = input_name(path)
    with contextlib.ExitStack() as stack:
        file: Any = stack.enter_context(open_input(path))
        head, read, most_bytes = file.peek(4)[:4], file.read1, float("inf")
        if packing := _OTHER_PACKINGS.get(head):
            raise InputError(f"{name} is packed with {packing}; unpack it first")
        if head[:2] in (_GZIP, _COMPRESS):
            if not file.seekable():
                shutil.copyfileobj(file, file := stack.enter_context(tempfile.TemporaryFile()))
                file.seek(0)
            most_bytes = ALWAYS_ALLOWED_BYTES + MOST_EXPANSION * os.fstat(file.fileno()).st_size
            is_gzip = head[:2] == _GZIP
            read = gzip.GzipFile(fileobj=file).read1 if is_gzip else _uncompressing(file, stack)
        limited = io.BufferedReader(_Limited(name, read, most_bytes, stack.pop_all()))
    encoding = "utf-16" if head[:2] in _WIDE_MARKS else "utf-8-sig"
    return io.TextIOWrapper(limited, encoding=encoding, errors="replace")


def _uncompressing(file: BinaryIO, stack: contextlib.ExitStack) -> Callable[[int], bytes]:
    """Python has no reader of .Z, and the gzip program does."""
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    process = stack.enter_context(subprocess.Popen(["gzip", "-dc"], stdin=file, **pipes))
    stack.callback(process.kill)

    def read(count: int) -> bytes:
        assert process.stdout
        if not (data := os.read(process.stdout.fileno(), count)) and process.wait():
            raise OSError("its compressed data are damaged")
        return data

    return read


def read_text(path: Pathname, most_characters: int) -> str:
    with open_text(path) as file:
        text = file.read(most_characters + 1)
    if len(text) > most_characters:
        raise InputError(f"{input_name(path)} is longer than the limit of {most_characters} bytes")
    return text
