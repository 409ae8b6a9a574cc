# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracking loops' states as records, and as a NumPy archive. docs/tracking.md has the keys."""

import io
import tempfile
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import LOOP_STATE
from gnss_icd.formats.files import Pathname, check_replaceable, replacing
from gnss_icd.records import Loops, Record, of_type

VERSION = 1

_COLUMNS = [(name, LOOP_STATE[name]) for name in LOOP_STATE.names or () if name != "signal"]
_SIGNAL = np.dtype("U16")


def loops_record(t: float, signal: str, states: NDArray[Any]) -> Loops:
    # PMT has no vectors of truth values.
    columns = {n: states[n].astype("u1" if kind.kind == "b" else kind) for n, kind in _COLUMNS}
    return {"type": "loops", "t": t, "signal": signal, "states": columns}


class LoopDumpWriter:
    """An .npz file cannot interleave arrays, so each array is buffered in a temporary file."""

    def __init__(self, path: Pathname) -> None:
        check_replaceable(path)
        self._path = path
        self._rows = 0
        self._columns = {
            name: (kind, tempfile.TemporaryFile())  # noqa: SIM115
            for name, kind in [("signal", _SIGNAL), *_COLUMNS]
        }
        for _, file in self._columns.values():
            weakref.finalize(self, file.close)

    def add(self, records: Sequence[Record]) -> None:
        for record in of_type(records, Loops):
            rows = len(record["states"]["t"])
            states = record["states"] | {"signal": np.full(rows, record["signal"])}
            arrays = [np.asarray(states[name], kind) for name, (kind, _) in self._columns.items()]
            for array, (_, file) in zip(arrays, self._columns.values(), strict=True):
                file.seek(0, io.SEEK_END)
                file.write(array.tobytes())
                file.flush()
            self._rows += rows

    def close(self) -> None:
        arrays = {
            name: np.memmap(file, kind, "r") if self._rows else np.empty(0, kind)
            for name, (kind, file) in self._columns.items()
        }
        with replacing(self._path) as file:
            np.savez(file, version=VERSION, **arrays)
