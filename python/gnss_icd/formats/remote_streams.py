# SPDX-License-Identifier: GPL-3.0-or-later
"""A stream from or to another machine, kept up by a thread so that the receiver never waits."""

import collections
import contextlib
import errno
import logging
import math
import queue
import threading
import time
from abc import ABC, abstractmethod

from gnss_icd.formats.ntrip import FAILURES, Address, Connection, RefusalError, cause_of
from gnss_icd.formats.rtcm.frames import Framer

_log = logging.getLogger(__name__)

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 30.0
_MOST_HELD = 20_000
_POSITION_EVERY_S = 10.0
_GARBLED_BYTES = 16_384
_FLUSH_WITHIN_S = 5.0


class _Reconnecting(ABC):
    def __init__(self, address: Address) -> None:
        self.address = address
        self.trouble = ""
        """Why no data flow, if that is known."""
        self._thread: threading.Thread | None = None
        self._is_ending, self._pause_s = threading.Event(), _FIRST_PAUSE_S

    @abstractmethod
    def _serve(self, connection: Connection) -> None: ...

    def _tick(self, connection: Connection) -> None:
        if self._is_ending.is_set():
            raise InterruptedError

    def start(self) -> None:
        self._is_ending.clear()
        if not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()

    def _run(self) -> None:
        while not self._is_ending.is_set():
            try:
                with Connection(self.address, self._tick) as connection:
                    self._serve(connection)
            except FAILURES as error:
                self._note_failure(error)
            self._is_ending.wait(self._pause_s)
            self._pause_s = min(2 * self._pause_s, _LONGEST_PAUSE_S)

    def _note_failure(self, error: Exception) -> None:
        if not self._is_ending.is_set() and cause_of(error) != self.trouble:
            self.trouble = cause_of(error)
            _log.warning("%s: %s; it will be tried again", self.address, self.trouble)


class RtcmClient(_Reconnecting):
    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self.gga = b""
        """The rover's position, from which a network makes a virtual station."""
        self.messages: queue.Queue[bytes] = queue.Queue(_MOST_HELD)
        self._told_at = -math.inf

    def close(self) -> None:
        self._is_ending.set()

    def _tick(self, connection: Connection) -> None:
        super()._tick(connection)
        is_due = time.monotonic() - self._told_at > _POSITION_EVERY_S
        if self.gga and is_due and connection.is_open_for_data:
            self._told_at = time.monotonic()
            # A caster that has sent all and gone must still be read to its end.
            with contextlib.suppress(ConnectionError):
                connection.send(self.gga)

    def _serve(self, connection: Connection) -> None:
        read, framer, self._told_at = connection.subscribe(), Framer(), -math.inf
        while data := read():
            for message in framer.push(data):
                self.trouble, self._pause_s, framer.skipped_bytes = "", _FIRST_PAUSE_S, 0
                while self.messages.full():
                    self._is_ending.wait(0.05)
                    self._tick(connection)
                self.messages.put(message)
            if framer.skipped_bytes > _GARBLED_BYTES:
                raise RefusalError("what it sends is not RTCM 3")
        raise RefusalError("it has ended the stream")


class NtripOutput(_Reconnecting):
    """What cannot be sent is dropped, as old corrections help nobody."""

    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._held: collections.deque[bytes] = collections.deque(maxlen=_MOST_HELD)
        self._has_news, self._has_sent = threading.Event(), False
        self._header = b""
        # Version 1 has a password alone.
        self._version = 2 if address.user else 1
        self.start()

    def set_header(self, header: bytes) -> None:
        if not self._header:
            self.write(header)
        self._header = header

    def write(self, data: bytes) -> None:
        if data:
            self.start()
            self._held.append(data)
            self._has_news.set()

    def close(self, trailer: bytes = b"") -> None:
        self.write(trailer)
        deadline = time.monotonic() + _FLUSH_WITHIN_S
        while self._held and not self.trouble and time.monotonic() < deadline:
            time.sleep(0.01)
        self._is_ending.set()
        self._has_news.set()
        if self.trouble and not self._has_sent:
            raise OSError(errno.EIO, f"nothing was sent to {self.address}: {self.trouble}")

    def _serve(self, connection: Connection) -> None:
        try:
            connection.publish(self._version)
        except FAILURES:
            if self._version == 1 or self._has_sent:
                raise
            with Connection(self.address, self._tick) as second:
                with contextlib.suppress(*FAILURES):
                    second.publish(1)
                    self._version = 1
                if self._version == 1:
                    return self._send_all(second)
            raise
        return self._send_all(connection)

    def _send_all(self, connection: Connection) -> None:
        if self.trouble:
            self._held.clear()
        self.trouble = ""
        while not self._is_ending.is_set():
            self._has_news.clear()
            while self._held:
                connection.send(self._held[0])
                self._held.popleft()
                self._has_sent, self._pause_s = True, _FIRST_PAUSE_S
            self._has_news.wait(1)
