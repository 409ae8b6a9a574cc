# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's samples, held for a receiver that takes them unevenly."""

import contextlib
import errno
import importlib.util
import json
import os
import select
import subprocess
import sys
import time
import weakref
from typing import Any

from numpy.typing import NDArray

from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import CF32, SampleType
from gnss_icd.installation import child_environment
from gnss_icd.radio.driver_log import DriverLog
from gnss_icd.radio.presets import Device
from gnss_icd.radio.sample_queue import Descriptors, QueueReader

# A USRP may load its firmware first.
_OPEN_WITHIN_S = 60.0
_SILENCE_S = 3.0
_STOP_WITHIN_S = 1.0
_HELD_S = 8.0
_MOST_HELD_BYTES = 128 << 20
# For a file that is read as fast as it is taken.
_LEAST_HELD_BYTES = 16 << 20
_LONGEST_ANSWER = 1 << 16
_POLL_S = 0.05


def require_osmosdr() -> None:
    if importlib.util.find_spec("osmosdr") is None:
        raise InputError("radios need gr-osmosdr, which this Python does not have; install it")


class Radio:
    """When its store is full it keeps count of what it drops, and gives zeros in that place."""

    def __init__(
        self,
        device: Device,
        rate: float,
        center_hz: float,
        gain_db: float | None,
        sample_type: SampleType = CF32,
    ) -> None:
        require_osmosdr()
        self._device = device
        memory, (runs, their_runs), (their_emptied, emptied) = (
            os.memfd_create("samples"),
            os.pipe(),
            os.pipe(),
        )
        ours, theirs = (
            Descriptors(memory, runs, emptied),
            Descriptors(memory, their_runs, their_emptied),
        )
        for each in ours:
            weakref.finalize(self, os.close, each)
        settings = {
            "device": device.arguments,
            "rate": rate,
            "center_hz": center_hz,
            "gain_db": gain_db,
            "sample_type": sample_type.name,
            "descriptors": theirs,
        }
        self.log = DriverLog()
        self._process = subprocess.Popen(
            [sys.executable, "-m", "gnss_icd.radio.driver", json.dumps(settings)],
            stdin=subprocess.PIPE,
            stdout=self.log.write_end,
            stderr=self.log.write_end,
            bufsize=0,
            pass_fds=theirs,
            start_new_session=True,
            env=child_environment(),
        )
        for each in (their_runs, their_emptied, self.log.write_end):
            os.close(each)
        self.close = weakref.finalize(self, _end, self._process)
        self.sample_rate, self.center_hz = self._await_answer(runs)
        most = (
            _MOST_HELD_BYTES if device.is_paced else _LEAST_HELD_BYTES
        ) // sample_type.item.itemsize
        self._queue = QueueReader(ours, sample_type, min(most, round(_HELD_S * self.sample_rate)))
        self._patience_s = _OPEN_WITHIN_S / 6
        self.failure: OSError | None = None

    def start(self) -> None:
        self._tell("start")

    def set_gain_db(self, gain_db: float) -> None:
        self._tell(str(float(gain_db)))

    @property
    def dropped(self) -> int:
        return self._queue.dropped

    @property
    def queue_s(self) -> tuple[float, float] | None:
        """What waits and what can, unless the device keeps no pace of its own."""
        seconds = self._queue.held / self.sample_rate, self._queue.capacity / self.sample_rate
        return seconds if self._device.is_paced else None

    def read_into(self, out: NDArray[Any]) -> int | None:
        """As many as have come within a moment. None when there will be no more."""
        queue, began = self._queue, time.monotonic()
        is_heard = queue.listen(0)
        while queue.held < len(out) and queue.listen(max(began + _POLL_S - time.monotonic(), 0)):
            is_heard = True
        if is_heard:
            self._patience_s = _SILENCE_S
        if count := queue.read_into(out):
            return count
        self._patience_s -= _POLL_S
        if self._patience_s > 0 and not queue.has_ended:
            return 0
        if self.close.alive and not (
            queue.has_ended and self._device.can_wait and not self._process.wait()
        ):
            text = f"the device {self._device.arguments!r} has stopped sending samples"
            self.failure = OSError(errno.ENODEV, f"{text}; is it still connected?")
        return None

    def host_time_s(self, sample: int) -> float | None:
        """When it came, unless the device keeps no pace of its own."""
        arrivals = self._queue.arrivals
        return arrivals.host_time_s(sample, self.sample_rate) if self._device.is_paced else None

    def take_times(self, before: int) -> list[list[Any]]:
        """The sample, whole seconds and fraction of the driver's rx_time tags before a sample."""
        times, waiting = [], self._queue.times
        while waiting and waiting[0][0] < before:
            times.append(waiting.popleft())
        return times

    def _tell(self, line: str) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(f"{line}\n".encode())

    def _await_answer(self, pipe: int) -> tuple[float, float]:
        answered = select.select([pipe], [], [], _OPEN_WITHIN_S)[0]
        answer = json.loads((answered and os.read(pipe, _LONGEST_ANSWER)) or "{}")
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


def _end(process: "subprocess.Popen[bytes]") -> None:
    """It gets a moment to switch its radio off in good order."""
    assert process.stdin
    process.stdin.close()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(_STOP_WITHIN_S)
    process.kill()
    process.wait()
