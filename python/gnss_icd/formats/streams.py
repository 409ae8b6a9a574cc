# SPDX-License-Identifier: GPL-3.0-or-later
"""An output that is a file, or a TCP port that any number of programs may read."""

import contextlib
import logging
import re
import socket
import weakref
from typing import Protocol

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Output, Pathname

_log = logging.getLogger(__name__)

MOST_CLIENTS = 64
LONGEST_BACKLOG_BYTES = 4 << 20

_ADDRESS = re.compile(r"tcp:(?://)?(?:(\[[0-9a-f:.]+\]|[\w.-]*):)?([0-9]{1,5})/?", re.IGNORECASE)
_LOOPBACK = "127.0.0.1"


def read_address(text: str) -> tuple[str, int] | None:
    """Of "tcp:PORT", which is on loopback, or of "tcp:ADDRESS:PORT"."""
    match = _ADDRESS.fullmatch(text.strip())
    if not match or not 0 < int(match[2]) < 1 << 16:
        return None
    return (match[1] or _LOOPBACK).strip("[]"), int(match[2])


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=MOST_CLIENTS)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot serve on port {port} of {host}: {cause}") from None


class TcpOutput:
    """It never waits. A client gets the header, and then what is written after it connected."""

    def __init__(self, host: str, port: int) -> None:
        self._address = host, port
        self._header = b""
        self._backlogs: dict[socket.socket, bytearray] = {}
        self._listen()

    def _listen(self) -> None:
        self._server = listen(*self._address)
        weakref.finalize(self, self._server.close)
        self._server.setblocking(False)
        self._is_closed = False

    def set_header(self, header: bytes) -> None:
        if not self._header:
            self.write(header)
        self._header = header

    def write(self, data: bytes) -> None:
        if self._is_closed:  # The flowgraph has been started again.
            self._listen()
        self._accept()
        for client, backlog in list(self._backlogs.items()):
            backlog += data
            try:
                with contextlib.suppress(BlockingIOError):
                    del backlog[: client.send(backlog)]
                if len(backlog) <= LONGEST_BACKLOG_BYTES:
                    continue
                _log.warning("a TCP client does not read what it is sent, and is disconnected")
            except OSError:
                pass
            del self._backlogs[client]
            client.close()

    def close(self, trailer: bytes = b"") -> None:
        if self._is_closed:
            return
        self.write(trailer)
        for client in self._backlogs:
            # Closing over unread input, such as gpsd's probes, would discard what is on its way.
            with contextlib.suppress(OSError):
                client.recv(LONGEST_BACKLOG_BYTES)
            client.close()
        self._server.close()
        self._backlogs, self._is_closed = {}, True

    def _accept(self) -> None:
        for _ in range(MOST_CLIENTS):
            try:
                client, _address = self._server.accept()
            except OSError:
                return
            if len(self._backlogs) < MOST_CLIENTS:
                client.setblocking(False)
                self._backlogs[client] = bytearray(self._header)
            else:
                _log.warning("a TCP client is refused, since the limit is %d", MOST_CLIENTS)
                client.close()


class Stream(Protocol):
    def set_header(self, header: bytes) -> None: ...
    def write(self, data: bytes) -> None: ...
    def close(self, trailer: bytes = b"") -> None: ...


def is_address(source: object) -> bool:
    return isinstance(source, str) and bool(re.match(r"\s*(tcp|ntrips?):", source, re.IGNORECASE))


def open_stream(target: Pathname, is_verbatim: bool = False) -> Stream:
    """A path, "-", "tcp:PORT" for this machine's programs, "tcp:ADDRESS:PORT" or "ntrip://..."."""
    if isinstance(target, str) and re.match(r"\s*ntrips?:", target, re.IGNORECASE):
        from gnss_icd.formats.ntrip import Address
        from gnss_icd.formats.remote_streams import NtripOutput

        return NtripOutput(Address.parse(target))
    if not (isinstance(target, str) and target.lower().startswith("tcp:")):
        return Output(target, is_verbatim)
    if not (address := read_address(target)):
        raise InputError(
            f"cannot read the address {target!r}; write tcp:10110, or tcp:0.0.0.0:10110 to serve "
            "other machines too"
        )
    return TcpOutput(*address)
