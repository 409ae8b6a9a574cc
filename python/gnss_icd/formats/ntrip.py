# SPDX-License-Identifier: GPL-3.0-or-later
"""NTRIP 1 and 2 (RTCM 10410), and plain TCP: addresses, and one connection to a caster."""

import base64
import http.client
import io
import os
import re
import socket
import ssl
import time
import types
import urllib.parse
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import gnss_icd
from gnss_icd.errors import InputError

# A mount point has no "@", or the end of a password could pass for a host and a mount point.
_ADDRESS = re.compile(
    r"(tcp|ntrips?)://(?:(.*)@)?(\[[0-9a-f:.]+\]|[a-z0-9_.-]+)(?::([0-9]{1,5}))?(?:/([!-?A-~]*))?",
    re.IGNORECASE | re.ASCII,
)
_USUAL_PORTS = {"ntrip": 2101, "ntrips": 443, "tcp": 0}
_POLL_S = 0.05
CONNECT_WITHIN_S = 10.0
LONGEST_SILENCE_S = 15.0


class RefusalError(OSError):
    """Its text is ours. A caster's own words are never shown, as they may repeat a password."""


@dataclass(frozen=True)
class Address:
    scheme: str
    host: str
    port: int
    mount: str
    user: str = field(repr=False)
    password: str = field(repr=False)

    @classmethod
    def parse(cls, text: str) -> "Address":
        match = _ADDRESS.fullmatch(text.strip())
        scheme = match[1].lower() if match else ""
        port = int(match[4] or _USUAL_PORTS[scheme]) if match else 0
        if not (match and 0 < port < 1 << 16 and bool(match[5]) == (scheme != "tcp")):
            # It is not repeated, since nobody can tell where in it a password lies.
            raise InputError(
                "cannot read the address; write tcp://HOST:PORT or ntrip://HOST:PORT/MOUNT, or "
                "ntrips:// for TLS, and set NTRIP_USER and NTRIP_PASSWORD if the caster asks"
            )
        user, _, password = map(urllib.parse.unquote, (match[2] or "").partition(":"))
        user = user or os.environ.get("NTRIP_USER", "")
        password = password or os.environ.get("NTRIP_PASSWORD", "")
        if not (user + password).isprintable():
            raise InputError("the caster's user or password has a control character")
        return cls(scheme, match[3], port, match[5] or "", user, password)

    def __str__(self) -> str:
        return f"{self.scheme}://{self.host}:{self.port}/{self.mount}".removesuffix("/")


def cause_of(error: Exception) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted: {error.verify_message}"
    if isinstance(error, RefusalError):
        return str(error)
    if isinstance(error, TimeoutError):
        return "it has fallen silent"
    return getattr(error, "strerror", None) or "its answer is cut off, or is not NTRIP's"


class Connection(io.RawIOBase):
    """While it waits for bytes it calls `tick`, which may send, or raise to end the wait."""

    def __init__(self, address: Address, tick: Callable[["Connection"], None]) -> None:
        self._address, self._tick = address, tick
        self.is_open_for_data = self._is_chunked = False
        host = address.host.strip("[]")
        self._socket = socket.create_connection((host, address.port), CONNECT_WITHIN_S)
        if address.scheme == "ntrips":
            self._socket = ssl.create_default_context().wrap_socket(
                self._socket, server_hostname=host
            )

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        deadline = time.monotonic() + LONGEST_SILENCE_S
        while True:
            self._tick(self)
            self._socket.settimeout(_POLL_S)
            try:
                return self._socket.recv_into(buffer)
            except TimeoutError:
                if time.monotonic() > deadline:
                    raise

    def send(self, data: bytes) -> None:
        self._socket.settimeout(LONGEST_SILENCE_S)
        self._socket.sendall(b"%x\r\n%s\r\n" % (len(data), data) if self._is_chunked else data)

    def close(self) -> None:
        if hasattr(self, "_socket"):
            self._socket.close()
        super().close()

    def subscribe(self) -> Callable[[], bytes]:
        """Returns what gives the next bytes of the stream, and none at its end."""
        if self._address.scheme == "tcp":
            stream: Any = io.BufferedReader(self)
        else:
            # A caster of version 1 ignores what it does not know.
            self._request("GET")
            stream = self._answer()
            self.is_open_for_data = True
        return lambda: bytes(stream.read1(1 << 16))

    def publish(self, version: int) -> None:
        address = self._address
        if version == 1:
            self.send(
                f"SOURCE {address.password} /{address.mount}\r\n"
                f"Source-Agent: {_agent()}\r\n\r\n".encode()
            )
        else:
            self._request("POST", "Transfer-Encoding: chunked")
        self._response = self._answer()
        self._is_chunked = version == 2

    def _request(self, method: str, *more: str) -> None:
        own = self._address
        lines = [f"{method} /{own.mount} HTTP/1.1", f"Host: {own.host}:{own.port}", *more]
        lines += ["Ntrip-Version: Ntrip/2.0", f"User-Agent: {_agent()}", "Connection: close"]
        if own.user or own.password:
            secret = base64.b64encode(f"{own.user}:{own.password}".encode()).decode()
            lines.append(f"Authorization: Basic {secret}")
        self.send("\r\n".join([*lines, "", ""]).encode())

    def _answer(self) -> Any:
        reader, unknown = io.BufferedReader(self), f"it has no mount point {self._address.mount}"
        if not reader.peek(1).startswith(b"H"):
            line = reader.readline(200).upper()
            if line.startswith((b"ICY 200", b"OK")):
                return reader
            is_listing, is_denial = line.startswith(b"SOURCETABLE"), b"PASSWORD" in line
            raise RefusalError(unknown if is_listing else _DENIED if is_denial else "it refuses")
        holder: Any = types.SimpleNamespace(makefile=lambda mode: reader)
        (response := http.client.HTTPResponse(holder)).begin()
        if response.status == 404 or "sourcetable" in response.getheader("Content-Type", ""):
            raise RefusalError(unknown)
        if response.status != 200:
            is_denial = response.status in (401, 403)
            raise RefusalError(
                _DENIED if is_denial else f"it answers with status {response.status}"
            )
        return response


_DENIED = "it does not accept the user and the password"
FAILURES = OSError, http.client.HTTPException, ValueError


def _agent() -> str:
    return f"NTRIP gnss-icd/{gnss_icd.__version__}"
