# SPDX-License-Identifier: GPL-3.0-or-later
"""The processes of one job. Each is apart from the worker, and so cannot harm it."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from typing import IO, Any

from gnss_icd.installation import child_environment

GNSS_ICD = (sys.executable, "-m", "gnss_icd")

_lock = threading.Lock()
_running: set["subprocess.Popen[bytes]"] = set()
_is_cancelled = threading.Event()


class RunError(Exception):
    """A program has failed, and this is the last that it said."""


@contextlib.contextmanager
def local_jobs() -> Iterator[None]:
    """On leaving, the jobs that are running in this process are killed, and no more begin."""
    _is_cancelled.clear()
    try:
        yield
    finally:
        with _lock:
            _is_cancelled.set()
            for process in _running:
                _kill(process)


class Processes(contextlib.ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._started: list[tuple[str, subprocess.Popen[bytes], IO[bytes]]] = []

    def start(
        self,
        command: Sequence[str],
        source: IO[bytes] | None = None,
        sink: Any = subprocess.PIPE,
        folder: str | None = None,
    ) -> IO[bytes] | None:
        """Returns its standard output. Another's program is given a `folder` to run in."""
        log = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        with _lock:
            if _is_cancelled.is_set():
                raise InterruptedError("the batch has been interrupted")
            process = subprocess.Popen(
                command,
                stdin=source or subprocess.DEVNULL,
                stdout=sink,
                stderr=log,
                cwd=folder,
                env=None if folder else child_environment(),
                start_new_session=bool(folder),
            )
            _running.add(process)
        self.enter_context(process)
        self.callback(_end, process)
        self._started.append((os.path.basename(command[0]) if folder else "", process, log))
        if source:
            source.close()
        return process.stdout

    def wait(self, timeout_s: float | None = None) -> None:
        """Until all have ended. Raises for the first that has failed."""
        for name, process, _ in reversed(self._started):
            try:
                process.wait(timeout_s)
            except subprocess.TimeoutExpired:
                raise RunError(f"{name} did not end within --timeout, {timeout_s:g} s") from None
        for name, process, log in self._started:
            if status := process.returncode:
                log.seek(0)
                last = log.read().decode(errors="replace").strip().rpartition("\n")[2]
                cause = last.removeprefix("gnss-icd: error: ") or f"status {status}"
                raise RunError(
                    f"the receiver {name} ended with status {status}: {last}" if name else cause
                )


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """With its children, if it leads a group."""
    if process.poll() is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()


def _end(process: "subprocess.Popen[bytes]") -> None:
    with _lock:
        _kill(process)
        _running.discard(process)
