"""A radio's samples, held for a receiver that takes them unevenly."""

import collections
import contextlib
import errno
import fcntl
import importlib.util
import json
import os
import select
import subprocess
import sys
import threading
import time
import weakref
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.installation import child_environment
from gnss_icd.radio.driver_log import DriverLog
from gnss_icd.radio.presets import Device

# A USRP may load its firmware first.
_OPEN_WITHIN_S = 60.0
_SILENCE_S = 3.0
_STOP_WITHIN_S = 1.0
_HELD_S = 8.0
_MOST_HELD_BYTES = 128 << 20
_PIPE_BYTES = 1 << 20
_SAMPLE_BYTES = 8
_POLL_S = 0.05


def require_osmosdr() -> None:
    if importlib.util.find_spec("osmosdr") is None:
        raise InputError("radios need gr-osmosdr, which this Python does not have; install it")


class Radio:
    """When its store is full it keeps count of what it drops, and gives zeros in that place."""

    def __init__(
        self, device: Device, rate: float, center_hz: float, gain_db: float | None
    ) -> None:
        require_osmosdr()
        self._device = device
        self._pipe, theirs = os.pipe()
        self._time_pipe, their_times = os.pipe()
        os.set_blocking(self._time_pipe, False)
        weakref.finalize(self, os.close, self._time_pipe)
        with contextlib.suppress(OSError, AttributeError):
            fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        settings = {
            "device": device.arguments,
            "rate": rate,
            "center_hz": center_hz,
            "gain_db": gain_db,
        }
        self.log = DriverLog()
        arguments = json.dumps(settings), str(theirs), str(their_times)
        self._process = subprocess.Popen(
            [sys.executable, "-m", "gnss_icd.radio.driver", *arguments],
            stdin=subprocess.PIPE,
            stdout=self.log.write_end,
            stderr=self.log.write_end,
            bufsize=0,
            pass_fds=[theirs, their_times],
            start_new_session=True,
            env=child_environment(),
        )
        for each in (theirs, their_times, self.log.write_end):
            os.close(each)
        self.close = weakref.finalize(self, _end, self._process)
        self.sample_rate, self.center_hz = self._await_answer()
        self._most_bytes = min(_MOST_HELD_BYTES, _HELD_S * self.sample_rate * _SAMPLE_BYTES)
        self._held: collections.deque[memoryview | int] = collections.deque()
        self._held_bytes = 0
        self._changed = threading.Condition()
        self._has_ended = False
        self._times: collections.deque[list[Any]] = collections.deque()
        self.dropped = 0
        self.failure: OSError | None = None

    def start(self) -> None:
        self._tell("start")
        threading.Thread(target=self._collect, daemon=True).start()

    def set_gain_db(self, gain_db: float) -> None:
        self._tell(str(float(gain_db)))

    @property
    def is_behind(self) -> bool:
        return self._held_bytes > self._most_bytes / 2 and not self._can_wait

    def read_into(self, out: Samples) -> int | None:
        """As many as have come within a moment. None when there will be no more."""
        filled = 0
        with self._changed:
            self._changed.wait_for(
                lambda: self._has_ended or self._held_bytes >= out.nbytes, _POLL_S
            )
            if self._has_ended and not self._held:
                return None
            while self._held and filled < len(out):
                run, room = self._held.popleft(), len(out) - filled
                if isinstance(run, int):
                    count = min(run, room)
                    out[filled : filled + count], rest = 0, run - count
                    self._held.extendleft([rest] * bool(rest))
                else:
                    count = min(len(run) // _SAMPLE_BYTES, room)
                    out[filled : filled + count] = np.frombuffer(run, np.complex64, count)
                    self._held_bytes -= count * _SAMPLE_BYTES
                    if tail := run[count * _SAMPLE_BYTES :]:
                        self._held.appendleft(tail)
                filled += count
            self._changed.notify_all()
        return filled

    def take_times(self, before: int) -> list[list[Any]]:
        """The sample, whole seconds and fraction of the driver's rx_time tags before a sample."""
        times = []
        while self._times and self._times[0][0] < before:
            times.append(self._times.popleft())
        return times

    @property
    def _can_wait(self) -> bool:
        return self._device.driver == "file"

    def _tell(self, line: str) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(f"{line}\n".encode())

    def _await_answer(self) -> tuple[float, float]:
        answered = select.select([self._pipe], [], [], _OPEN_WITHIN_S)[0]
        answer = json.loads((answered and os.read(self._pipe, _PIPE_BYTES)) or "{}")
        if answer.get("rate"):
            self.log.note_opened()
            return answer["rate"], answer["center_hz"]
        self.close()
        self.log.wait(_STOP_WITHIN_S)
        cause = answer.get("error") or ("it reports no rate" if answer else self.log.last_line)
        raise InputError(
            f"cannot open the device {self._device.arguments!r}: {cause.strip().rstrip('.')}; "
            "check that it is plugged in or serving, and that no other program has it"
        )

    def _collect(self) -> None:
        partial, patience_s = b"", _OPEN_WITHIN_S / 6
        while self.close.alive:
            is_heard = select.select([self._pipe], [], [], patience_s)[0]
            if not (data := is_heard and os.read(self._pipe, _PIPE_BYTES)):
                if self.close.alive and (
                    not is_heard or not self._can_wait or self._process.wait()
                ):
                    text = f"the device {self._device.arguments!r} has stopped sending samples"
                    self.failure = OSError(errno.ENODEV, f"{text}; is it still connected?")
                break
            data, patience_s = partial + data, _SILENCE_S
            whole = len(data) - len(data) % _SAMPLE_BYTES
            partial = data[whole:]
            # Each line is written at once and is short, so a read of the whole pipe cuts none.
            with contextlib.suppress(BlockingIOError):
                self._times += map(json.loads, os.read(self._time_pipe, _PIPE_BYTES).splitlines())
            self._hold(memoryview(data)[:whole])
            if whole < _PIPE_BYTES / 4:
                time.sleep(_PIPE_BYTES / 4 / _SAMPLE_BYTES / self.sample_rate)
        with self._changed:
            self._has_ended = True
            self._changed.notify_all()
        os.close(self._pipe)

    def _hold(self, data: memoryview) -> None:
        with self._changed:
            while self._can_wait and self._held_bytes > 8 * _PIPE_BYTES and self.close.alive:
                self._changed.wait(_POLL_S)
            if self._held_bytes < self._most_bytes:
                self._held.append(data)
                self._held_bytes += len(data)
            else:
                count = len(data) // _SAMPLE_BYTES
                self.dropped += count
                if isinstance(last := self._held[-1], int):
                    self._held[-1] = last + count
                else:
                    self._held.append(count)
            self._changed.notify_all()


def _end(process: "subprocess.Popen[bytes]") -> None:
    """It gets a moment to switch its radio off in good order."""
    assert process.stdin
    process.stdin.close()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(_STOP_WITHIN_S)
    process.kill()
    process.wait()
