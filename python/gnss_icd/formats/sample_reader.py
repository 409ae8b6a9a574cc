"""Reads complex samples from a raw file or a pipe."""

import logging

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name, open_input
from gnss_icd.formats.samples import SampleFormat

_log = logging.getLogger(__name__)

# Samples read at a time, so that they are still in the cache when they are converted.
_RUN = 1 << 16


class SampleReader:
    def __init__(self, path: Pathname, sample_format: SampleFormat, conjugate: bool) -> None:
        self.format = sample_format
        self._name = input_name(path)
        self._conjugate = conjugate
        self._file = open_input(path)
        self._unread = b""

    def require(self, count: int, purpose: str) -> None:
        """Raises unless `count` more samples can be read. It works on a pipe too."""
        units = -(-count // self.format.unit_samples)
        data = self._read_bytes(units * self.format.unit_bytes)
        self._unread = data + self._unread
        found = len(data) // self.format.unit_bytes * self.format.unit_samples
        if not data:
            raise InputError(f"{self._name} is empty")
        if found < count:
            raise InputError(
                f"{self._name} is too short: it holds {found} {self.format.name} samples, "
                f"and {purpose} needs {count}"
            )

    def read_into(self, out: Samples) -> int:
        """Fills `out` with whole units, and returns fewer samples only at the end of the input."""
        unit_bytes, unit_samples = self.format.unit_bytes, self.format.unit_samples
        filled = 0
        while units := min(_RUN, len(out) - filled) // unit_samples:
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

    def _read_bytes(self, count: int) -> bytes:
        data, self._unread = self._unread[:count], self._unread[count:]
        try:
            return data + self._file.read(count - len(data))
        except OSError as error:
            raise InputError(f"cannot read {self._name}: {error.strerror}") from None
