# SPDX-License-Identifier: GPL-3.0-or-later
"""The monitor's web server. The receiver only adds records; clients' own threads do the rest."""

import contextlib
import http.server
import ipaddress
import logging
import socket
import socketserver
import threading
import time
import urllib.parse
from collections.abc import Callable, Sequence
from http import HTTPStatus
from typing import Any

from gnss_icd.display.overview import Overview
from gnss_icd.display.status_page import StatusPage
from gnss_icd.errors import InputError
from gnss_icd.formats.streams import MOST_CLIENTS, listen, read_address
from gnss_icd.records import Record

_log = logging.getLogger(__name__)

# However many clients ask, the page is drawn no more often than this.
_REDRAW_S = 0.5
_CLIENT_PATIENCE_S = 10.0
_POLL_S = 0.1


class Monitor:
    def __init__(self, address: str | int) -> None:
        if not (own := read_address(f"tcp:{str(address).strip()}")):
            raise InputError(
                f"cannot read the monitor's address {address!r}; write 8080, or 0.0.0.0:8080 to "
                "serve other machines too"
            )
        self._address = own
        self._overview, self._lock = Overview(), threading.Lock()
        self._page, self._drawn_s, self._is_stale = StatusPage(self._overview), 0.0, False
        self._server: _Server | None = _Server(listen(*own), self._latest)
        self.url = "http://{}:{}/".format(f"[{own[0]}]" if ":" in own[0] else own[0], own[1])

    def add(self, records: Sequence[Record]) -> None:
        # A flowgraph may be started again.
        self._server = self._server or _Server(listen(*self._address), self._latest)
        with self._lock:
            self._overview.add(records)
            self._is_stale = True

    def close(self) -> None:
        if self._server:
            self._server.shutdown()
            self._server.server_close()
            self._server = None

    def _latest(self) -> StatusPage:
        with self._lock:
            if self._is_stale and time.monotonic() > self._drawn_s + _REDRAW_S:
                self._page, self._is_stale = StatusPage(self._overview), False
                self._drawn_s = time.monotonic()
            return self._page


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, listening: socket.socket, latest: Callable[[], StatusPage]) -> None:
        super().__init__(listening.getsockname(), _Handler, bind_and_activate=False)
        self.socket.close()
        self.socket, self.latest = listening, latest
        self.is_private = ipaddress.ip_address(listening.getsockname()[0]).is_loopback
        self._seats = threading.Semaphore(MOST_CLIENTS)
        threading.Thread(target=self.serve_forever, args=[_POLL_S], daemon=True).start()

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return self._seats.acquire(blocking=False)

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            with contextlib.suppress(OSError):
                super().finish_request(request, client_address)
        finally:
            self._seats.release()


class _Handler(http.server.BaseHTTPRequestHandler):
    server: _Server
    timeout = _CLIENT_PATIENCE_S

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        # Or any site could read the position, by pointing a name of its own at this machine.
        if self.server.is_private and not _is_local(self.headers.get("Host", "localhost")):
            self.send_error(HTTPStatus.FORBIDDEN, "Ask for localhost, or for an IP address")
        elif path == "/":
            chosen = urllib.parse.parse_qs(query).get("peak", [""])[0]
            self._send("text/html; charset=utf-8", self.server.latest().html(chosen))
        elif path == "/status.json":
            self._send("application/json", self.server.latest().json)
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def _send(self, kind: str, body: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *arguments: Any) -> None:
        _log.debug(format, *arguments)


def _is_local(host: str) -> bool:
    with contextlib.suppress(ValueError):
        name = urllib.parse.urlsplit(f"//{host}").hostname or ""
        return name == "localhost" or bool(ipaddress.ip_address(name))
    return False
