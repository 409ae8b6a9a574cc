"""Reads complex samples from a file or a pipe."""

import logging
import math
import os
import select
import time

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.files import input_name, open_input
from gnss_icd.formats.recording import Recording

_log = logging.getLogger(__name__)

# Samples read at a time, so that they are still in the cache when they are converted.
_RUN = 1 << 16


class SampleReader:
    def __init__(self, recording: Recording) -> None:
        assert recording.format
        self.format = recording.format
        self._name = input_name(recording.path)
        self._conjugate = recording.conjugate
        self._file = open_input(recording.path)
        self._left = math.inf if recording.size_bytes is None else recording.size_bytes
        self._unread = memoryview(b"")
        self._is_pipe = not self._file.seekable()
        if recording.offset_bytes:
            try:
                os.lseek(self._file.fileno(), recording.offset_bytes, os.SEEK_SET)
            except OSError as error:
                raise InputError(f"cannot read {self._name}: {error.strerror or error}") from None

    def peek(self, count: int) -> bytes:
        """The bytes of up to `count` samples, which will be read again. It works on a pipe too."""
        data = bytes(
            self._read_bytes(-(-count // self.format.unit_samples) * self.format.unit_bytes)
        )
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
        wanted, deadline = count // unit_samples * unit_bytes, time.monotonic() + patience_s
        pieces, size, has_ended = [self._unread], len(self._unread), False
        while size < wanted and not has_ended and (left_s := deadline - time.monotonic()) > 0:
            if select.select([self._file], [], [], left_s)[0]:
                pieces.append(memoryview(piece := self._read_some(wanted - size)))
                size, has_ended = size + len(piece), not piece
        if len(pieces) > 1:
            self._unread = memoryview(b"".join(pieces))
        return count if has_ended else min(size // unit_bytes * unit_samples, count) or None

    def read(self, count: int) -> Samples:
        """Fewer only at the end of the input."""
        samples = np.empty(count + self.format.unit_samples - 1, np.complex64)
        return samples[: min(self.read_into(samples), count)]

    def read_into(self, out: Samples) -> int:
        """Fills `out` with whole units, and returns fewer samples only at the end of the input."""
        unit_bytes, unit_samples = self.format.unit_bytes, self.format.unit_samples
        filled = 0
        while units := min(max(_RUN, unit_samples), len(out) - filled) // unit_samples:
            data = self._read_bytes(units * unit_bytes)
            whole, stray = divmod(len(data), unit_bytes)
            run = out[filled : filled + whole * unit_samples]
            self.format.decode(memoryview(data)[: whole * unit_bytes], run)
            if self._conjugate:
                np.conjugate(run, out=run)
            filled += len(run)
            if stray:
                _log.warning("%s ends with part of a sample, which is left out", self._name)
            if whole < units:
                break
        return filled

    def close(self) -> None:
        self._file.close()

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
        """Past Python's buffer, whose contents `select` would not see."""
        try:
            data = os.read(self._file.fileno(), int(min(count, self._left)))
        except OSError as error:
            raise InputError(f"cannot read {self._name}: {error.strerror}") from None
        self._left -= len(data)
        return data
