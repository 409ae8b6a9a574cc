# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known about one band of a recording."""

import logging
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import IO

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.navigation.time.gps_time import parse_time

_log = logging.getLogger(__name__)

LARGEST_METADATA_BYTES = 20_000_000
LONGEST_FILL_S = 10.0
"""A declared gap up to this long is filled with zeros, so that time runs on."""

Unpacker = Callable[[], AbstractContextManager[IO[bytes]]]


@dataclass(frozen=True)
class Recording:
    path: Pathname
    """The file that holds the samples."""
    format: SampleFormat | None = None
    sample_rate: float | None = None
    center_hz: float | None = None
    conjugate: bool = False
    start: str | None = None
    offset_bytes: int = 0
    size_bytes: int | None = None
    """None is to the end of the file."""
    described_in: Pathname | None = None
    gaps: tuple[tuple[int, int], ...] = ()
    """The stored sample before which some were lost, and how many."""
    unpacker: Unpacker | None = None
    """Opens the samples, if they lie compressed in the file."""

    def inverted(self, carriers_hz: Sequence[float] = ()) -> "Recording":
        """With its spectrum the other way round. That mirrors real samples' centre."""
        if not (self.format and self.format.real):
            return replace(self, conjugate=True)
        if not carriers_hz:
            raise InputError(
                "real samples cannot be conjugated; if their spectrum is inverted, give the "
                "receiver a centre of the carrier plus the IF, in place of the carrier less it"
            )
        if not (center_hz := self.center_hz):
            return self
        return replace(
            self, center_hz=2 * min(carriers_hz, key=lambda e: abs(e - center_hz)) - center_hz
        )


def readable_time(text: object) -> str | None:
    """A recording is of use even if its time is not."""
    if not text:
        return None
    try:
        parse_time(str(text))
    except InputError as error:
        _log.warning("the recording's own time is ignored: %s", error)
        return None
    return str(text).strip()
