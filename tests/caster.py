# SPDX-License-Identifier: GPL-3.0-or-later
"""An NTRIP caster on loopback, which answers each connection as the test says."""

import contextlib
import queue
import socket
import threading

from support import HANG_S

VERSION_1 = b"ICY 200 OK\r\n\r\n"
VERSION_2 = b"HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\nTransfer-Encoding: chunked\r\n\r\n"


def chunked(data, size=777):
    pieces = (data[n : n + size] for n in range(0, len(data), size))
    return b"".join(b"%x\r\n%s\r\n" % (len(each), each) for each in pieces)


class Caster:
    """An answer is bytes, or a function of the stream. The last connection stays open."""

    def __init__(self, *answers, tls=None, has_request=True):
        self._server = socket.create_server(("127.0.0.1", 0))
        self.place = f"127.0.0.1:{self._server.getsockname()[1]}"
        self.requests, self._rest = [], queue.Queue()
        threading.Thread(target=self._run, args=(answers, tls, has_request), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()

    def received(self):
        """What followed the last request, until the client hung up."""
        return self._rest.get(timeout=HANG_S)

    def _run(self, answers, tls, has_request):
        for n, answer in enumerate(answers, 1):
            with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
                link = stack.enter_context(self._server.accept()[0])
                link = stack.enter_context(tls.wrap_socket(link, True)) if tls else link
                stream = stack.enter_context(link.makefile("rwb"))
                if has_request:
                    self.requests.append([*iter(lambda s=stream: s.readline().strip(), b"")])
                answer(stream) if callable(answer) else stream.write(answer)
                stream.flush()
                if n == len(answers):
                    self._rest.put(stream.read())
