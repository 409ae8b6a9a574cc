# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads complex samples from a file or a pipe."""

import collections
import contextlib
import logging
import math
import select
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.archives import UNPACKING_ERRORS
from gnss_icd.formats.files import input_name, open_input
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_types import convert

_log = logging.getLogger(__name__)

# Samples read at a time, so that they are still in the cache when they are converted.
_RUN = 1 << 16


class SampleReader:
    def __init__(self, recording: Recording) -> None:
        assert recording.format
        self.recording, self.format = recording, recording.format
        self._name = input_name(recording.path)
        self._conjugate = recording.conjugate
        self._left = math.inf if recording.size_bytes is None else recording.size_bytes
        self._unread = memoryview(b"")
        self._decoded: Samples = np.empty(0, np.complex64)
        """What is left of a unit that did not fit the last read."""
        self._gaps = collections.deque(recording.gaps)
        self._stored = self._zeros = 0
        self._is_pipe = False
        with self._naming_failures(), contextlib.ExitStack() as stack:
            if recording.unpacker:
                self._file = stack.enter_context(recording.unpacker())
            else:
                # Unbuffered, since `select` would not see what Python's buffer holds.
                self._file = stack.enter_context(open_input(recording.path, buffering=0))
                self._is_pipe = not self._file.seekable()
            if recording.offset_bytes:
                self._file.seek(recording.offset_bytes)
            self.close = stack.pop_all().close

    def peek(self, count: int) -> bytes:
        """The bytes of up to `count` samples, which will be read again. It works on a pipe too."""
        size = -(-count // self.format.unit_samples) * self.format.unit_bytes
        if size <= len(self._unread):
            return bytes(self._unread[:size])
        data = bytes(self._read_bytes(size))
        self._unread = memoryview(data + self._unread)
        return data

    def require(self, count: int, purpose: str) -> None:
        """Raises unless `count` more samples can be read."""
        data = self.peek(count)
        found = len(data) // self.format.unit_bytes * self.format.unit_samples
        if not data:
            raise InputError(f"{self._name} is empty")
        if found < count:
            raise InputError(
                f"{self._name} is too short: it holds {found} {self.format.name} samples, "
                f"and {purpose} needs {count}"
            )

    def available(self, count: int, patience_s: float) -> int | None:
        """How many of `count` samples can be read, waiting no longer than this for a pipe.

        None if the pipe has stalled before it gave any.
        """
        if not self._is_pipe:
            return count
        unit_bytes, unit_samples = self.format.unit_bytes, self.format.unit_samples
        wanted, deadline = -(-count // unit_samples) * unit_bytes, time.monotonic() + patience_s
        pieces, size, has_ended = [self._unread], len(self._unread), False
        while size < wanted and not has_ended and (left_s := deadline - time.monotonic()) > 0:
            if select.select([self._file], [], [], left_s)[0]:
                pieces.append(memoryview(piece := self._read_some(wanted - size)))
                size, has_ended = size + len(piece), not piece
        if len(pieces) > 1:
            self._unread = memoryview(b"".join(pieces))
        ready = len(self._decoded) + size // unit_bytes * unit_samples
        return count if has_ended else min(ready, count) or None

    def read(self, count: int) -> Samples:
        """Fewer only at the end of the input."""
        samples = np.empty(count, np.complex64)
        return samples[: self.read_into(samples)]

    def read_into(self, out: NDArray[Any]) -> int:
        """Fills any of the sample types. It returns fewer only at the end of the input."""
        filled = 0
        while filled < len(out):
            if self._gaps and self._gaps[0][0] == self._stored:
                self._zeros += self._gaps.popleft()[1]
            if count := min(self._zeros, len(out) - filled):
                out[filled : filled + count] = 0
                self._zeros -= count
            else:
                most = len(out) if self._needs_no_decoding(out) else _RUN
                most = min(most, self._gaps[0][0] - self._stored) if self._gaps else most
                if not (count := self._read_stored(out[filled : filled + most])):
                    break
                self._stored += count
            filled += count
        return filled

    def _read_stored(self, out: NDArray[Any]) -> int:
        if self._needs_no_decoding(out):
            return self._read_in_place(out)
        if out.dtype != np.complex64:
            floats = np.empty(len(out), np.complex64)
            count = self._read_stored(floats)
            convert(floats[:count], out[:count])
            return count
        if not len(self._decoded):
            if len(out) >= self.format.unit_samples:
                return self._decode(out)
            unit = np.empty(self.format.unit_samples, np.complex64)
            self._decoded = unit[: self._decode(unit)]
        run, self._decoded = self._decoded[: len(out)], self._decoded[len(out) :]
        out[: len(run)] = run
        return len(run)

    def _decode(self, out: Samples) -> int:
        """As many whole units as fit."""
        unit_bytes, unit_samples = self.format.unit_bytes, self.format.unit_samples
        data = self._read_bytes(len(out) // unit_samples * unit_bytes)
        whole, stray = divmod(len(data), unit_bytes)
        run = out[: whole * unit_samples]
        self.format.decode(memoryview(data)[: whole * unit_bytes], run)
        if self._conjugate:
            np.conjugate(run, out=run)
        self._warn_of(stray)
        return len(run)

    def _needs_no_decoding(self, out: NDArray[Any]) -> bool:
        return self.format.is_native(out) and not (self._conjugate or self._unread)

    def _read_in_place(self, out: NDArray[Any]) -> int:
        room, filled = out.data.cast("B")[: int(min(out.nbytes, self._left))], 0
        with self._naming_failures():
            while filled < len(room) and (count := self._file.readinto(room[filled:])):  # type: ignore[attr-defined]
                filled += count
        self._left -= filled
        whole, stray = divmod(filled, self.format.unit_bytes)
        self._warn_of(stray)
        return whole

    def _warn_of(self, stray_bytes: int) -> None:
        if stray_bytes:
            count = self.format.unit_samples
            part = "a sample" if count == 1 else f"a block of {count} samples"
            _log.warning("%s ends with part of %s, which is left out", self._name, part)

    def _read_bytes(self, count: int) -> bytes | memoryview:
        held, self._unread = self._unread[:count], self._unread[count:]
        if len(held) == count:
            return held
        pieces, missing = [held], count - len(held)
        while missing and (piece := self._read_some(missing)):
            pieces.append(memoryview(piece))
            missing -= len(piece)
        return pieces[1] if len(pieces) == 2 and not held else b"".join(pieces)

    def _read_some(self, count: int) -> bytes:
        with self._naming_failures():
            data = self._file.read(int(min(count, self._left)))
        self._left -= len(data)
        return data

    @contextlib.contextmanager
    def _naming_failures(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except UNPACKING_ERRORS as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {self._name}: {cause}") from None
