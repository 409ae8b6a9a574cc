# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the files that users name. "-" is standard input or output."""

import contextlib
import io
import os
import re
import stat
import termios
import weakref
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from gnss_icd.errors import InputError

Pathname = str | os.PathLike[str]

STANDARD_ERROR = "/dev/stderr"
# Opened anew, a file that the shell has put behind one of these would be written from its start.
_DESCRIPTORS: dict[Pathname, int] = {"-": 1, "/dev/stdout": 1, STANDARD_ERROR: 2}
_URL = re.compile(r"\s*([a-z][a-z0-9+]+(?=://)|ntrips?(?=:))", re.IGNORECASE)


def _refuse_address(path: Pathname) -> None:
    """The rest of it is not shown, since it may hold a password."""
    if isinstance(path, str) and (match := _URL.match(path)):
        cause = f"an address that begins with {match[1].lower()}:// cannot be opened here"
        raise InputError(f"{cause}; give the name of a file")


def open_input(path: Pathname, buffering: int = -1) -> BinaryIO:
    _refuse_address(path)
    try:
        if path == "-":
            return open(0, "rb", buffering, closefd=False)
        return open(path, "rb", buffering)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None


class Output:
    """Unbuffered, so that what was written is in the file however the program ends.

    An existing file is emptied only by the first write, so a run that fails its checks spares it.
    A write after `close` goes on where the trailer began, for a flowgraph that is started again.
    """

    def __init__(self, path: Pathname, is_verbatim: bool = False) -> None:
        """With `is_verbatim`, a terminal device adds no carriage returns."""
        _refuse_address(path)
        self._is_verbatim = is_verbatim
        self._name = _output_name(path)
        self._path = path if path in _DESCRIPTORS else os.path.abspath(path)
        self._has_begun = False
        self._size = 0
        self._open()

    def _open(self) -> None:
        standard = _DESCRIPTORS.get(self._path)
        try:
            descriptor = standard or os.open(
                self._path, os.O_WRONLY | os.O_CREAT | os.O_NOCTTY, 0o666
            )
            self._file = io.FileIO(descriptor, "w", closefd=not standard)
        except OSError as error:
            raise InputError(f"cannot write {self._name}: {error.strerror}") from None
        weakref.finalize(self, self._file.close)
        self._is_own_file = not standard and stat.S_ISREG(os.fstat(descriptor).st_mode)
        self._has_stale_end = self._is_own_file

    def write(self, data: bytes | memoryview) -> None:
        if self._file.closed:
            self._open()
        unwritten = memoryview(data)
        with _naming_failures(self._name), contextlib.ExitStack() as stack:
            if self._is_verbatim and self._file.isatty():
                stack.enter_context(_untranslated(self._file.fileno()))
            if self._has_stale_end:
                self._file.truncate(self._file.seek(self._size))
            self._has_begun, self._has_stale_end = True, False
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) or 0 :]
        self._size += len(data)

    def set_header(self, header: bytes) -> None:
        """A later one of the same length replaces the first, where a file allows that."""
        if not self._has_begun:
            self.write(header)
        elif self._is_own_file:
            self.write(b"")
            with _naming_failures(self._name):
                os.pwrite(self._file.fileno(), header, 0)

    def close(self, trailer: bytes = b"") -> None:
        if self._file.closed:
            return
        size = self._size
        with self._file:
            self.write(trailer)
        self._size, self._has_begun = size, bool(size)


@contextlib.contextmanager
def _untranslated(terminal: int) -> Iterator[None]:
    """Only for one write, since others may write text to the same terminal."""
    usual = termios.tcgetattr(terminal)
    termios.tcsetattr(terminal, termios.TCSANOW, [usual[0], usual[1] & ~termios.OPOST, *usual[2:]])
    try:
        yield
    finally:
        termios.tcsetattr(terminal, termios.TCSANOW, usual)


@contextlib.contextmanager
def _naming_failures(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write {name}: {error.strerror}") from None


@contextlib.contextmanager
def replacing(path: Pathname) -> Iterator[BinaryIO]:
    """At any instant, and after a power cut, the file is the whole old one or the whole new one."""
    target = os.path.realpath(path)
    draft = f"{target}.{os.getpid()}.new"
    try:
        with _naming_failures(repr(os.fspath(path))):
            with open(draft, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)


def replace_file(path: Pathname, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def check_replaceable(path: Pathname) -> None:
    _refuse_address(path)
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"cannot write {os.fspath(path)!r}: it is not a plain file")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {os.fspath(path)!r}: its folder is missing or read-only")


def check_distinct(inputs: Iterable[Pathname | None], outputs: Iterable[Pathname | None]) -> None:
    """Raises if writing an output would destroy an input or another output."""
    taken = {_identity(path): "an input" for path in inputs if path and path != "-"}
    for path in filter(None, outputs):
        if path != "-" and os.path.exists(path) and not os.path.isfile(path):
            continue
        if owner := taken.get(_identity(path)):
            raise InputError(f"{_output_name(path)} is {owner}, which the output would overwrite")
        taken[_identity(path)] = "another output"


def _identity(path: Pathname) -> object:
    if path == "-" or not os.path.exists(path):
        return path if path == "-" else os.path.realpath(path)
    status = os.stat(path)
    return status.st_dev, status.st_ino


def _output_name(path: Pathname) -> str:
    return "standard output" if path == "-" else repr(os.fspath(path))


def input_name(path: Pathname) -> str:
    return "standard input" if path == "-" else repr(os.fspath(path))
