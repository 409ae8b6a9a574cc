# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends the time of each fix to chrony's SOCK reference clock."""

import datetime
import logging
import os
import socket
import struct
from collections.abc import Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.records import Fix, Record, of_type

_log = logging.getLogger(__name__)

# `struct sock_sample` of chrony's refclock_sock.c: the host's time, the offset of true time from
# it, whether it is a pulse, the leap second, padding and the magic number.
_SAMPLE = struct.Struct("@lldiiii")
_MAGIC = 0x534F434B


class ChronyWriter:
    def __init__(self, path: Pathname) -> None:
        self._path, self._has_failed = os.fspath(path), False
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as trial:
                trial.connect(self._path)
        except OSError as error:
            raise InputError(
                f"cannot reach chrony at {input_name(path)}: {error.strerror or error}; it needs "
                "`refclock SOCK` with this path in chrony.conf, and the right to write there"
            ) from None

    def add(self, records: Sequence[Record]) -> None:
        for fix in of_type(records, Fix):
            is_doubtful = fix.get("time_is_rough") or fix["utc_is_assumed"] or fix.get("suspect")
            if "host_time_s" not in fix:
                self._warn("these fixes lack the host's time, which only a live radio gives")
            elif not is_doubtful and (true_s := _unix_s(fix)) is not None:
                whole, micro = divmod(round(1e6 * fix["host_time_s"]), 1_000_000)
                self._send(
                    _SAMPLE.pack(whole, micro, true_s - whole - micro / 1e6, 0, 0, 0, _MAGIC)
                )

    def close(self) -> None:
        pass

    def _send(self, sample: bytes) -> None:
        """By its path each time, so that chrony may be restarted."""
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                sender.sendto(sample, socket.MSG_DONTWAIT, self._path)
            self._has_failed = False
        except OSError as error:
            self._warn(error.strerror or str(error))

    def _warn(self, cause: str) -> None:
        if not self._has_failed:
            _log.warning("chrony gets no time: %s", cause)
        self._has_failed = True


def _unix_s(fix: Fix) -> float | None:
    """None within a leap second. `utc` is rounded, and `tow` has the rest."""
    minute, _, seconds = fix["utc"].rstrip("Z").rpartition(":")
    if float(seconds) >= 60:
        return None
    start = datetime.datetime.fromisoformat(minute).replace(tzinfo=datetime.timezone.utc)
    return start.timestamp() + round(float(seconds) - fix["tow"] % 1) + fix["tow"] % 1
