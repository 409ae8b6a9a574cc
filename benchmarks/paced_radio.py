# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio on loopback that keeps its pace, whatever the receiver does."""

import socket
import struct
import threading
import time
from pathlib import Path

_BYTES_AT_ONCE = 1 << 18
# rtl_tcp's greeting: an R820T tuner with 29 steps of gain.
_GREETING = b"RTL0" + struct.pack(">II", 5, 29)


class PacedRadio(threading.Thread):
    """Serves a cu8 file to one client of rtl_tcp."""

    def __init__(self, path: Path, sample_rate: float) -> None:
        super().__init__(daemon=True)
        self._path, self._bytes_per_s = path, 2 * sample_rate
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.device = f"rtl_tcp=127.0.0.1:{self._listener.getsockname()[1]}"
        self.lag_s = 0.0
        """The furthest that the client's driver has been behind, from its first second on."""
        self.start()

    def run(self) -> None:
        with self._listener, self._listener.accept()[0] as client, self._path.open("rb") as file:
            client.sendall(_GREETING)
            began = time.monotonic()
            while data := file.read(_BYTES_AT_ONCE):
                sent_s = file.tell() / self._bytes_per_s
                if (late_s := time.monotonic() - began - sent_s) < 0:
                    time.sleep(-late_s)
                elif sent_s < 1:
                    began += late_s  # A real radio starts only when its driver does.
                else:
                    self.lag_s = max(self.lag_s, late_s)
                try:
                    client.sendall(data)
                except ConnectionError:
                    return
