# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a file of RTCM 3."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.rtcm.frames import Framer, rtcm_share
from gnss_icd.formats.rtcm.reader import MSM, RtcmReader
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.signals.description import Signal

_CHUNK_BYTES = 1 << 16
# A data set from so early in a week may have been sent in the week before.
_EARLY_S = 4 * 3600


def is_rtcm(file: io.BufferedReader) -> bool:
    """A receiver's log may have some RTCM between its own messages."""
    share = rtcm_share(file)
    return share > 0.5 or (share > 0 and not receiver_log(file))


def rtcm_tables(
    file: io.BufferedReader,
    name: str,
    prns: Mapping[Signal, Sequence[int]],
    near: GpsTime | None,
    is_due: Callable[[int], bool],
) -> Iterator[ObservationTable]:
    """`near` must lie within three days of the first epoch."""
    reader, held, marker, is_empty = RtcmReader(prns, near), [], None, True
    for message in _messages(file):
        held += (new := reader.take(message))
        has_moved: bool = marker is not None and reader.marker != marker
        if held and (has_moved or (new and is_due(len(held)))):
            yield ObservationTable.of(held, [*prns], marker)
            held, is_empty = [], False
        marker = reader.marker
    if not (held := held + reader.flush()) and is_empty:
        raise InputError(f"{name} has none of these signals in MSM4 to 7, 1002, 1004, 1010 or 1012")
    yield ObservationTable.of(held, [*prns], marker)


def rtcm_ephemerides(file: io.BufferedReader, name: str, date: str | None) -> list[Ephemeris]:
    """A message with all of its week dates those that have only ten bits of it, or none."""
    messages, scout = [*_messages(file, heads_only=True)], RtcmReader({}, None)
    scout.weeks = guess = _NotingGuess(date)
    dated: list[tuple[bool, bool, int, Ephemeris]] = []
    for message in dict.fromkeys(messages):
        guess.was_asked, count = False, len(scout.ephemerides)
        scout.take(message)
        if len(scout.ephemerides) > count:
            own = scout.ephemerides[message]
            dated.append((guess.was_asked, own.t_oe < _EARLY_S, len(dated), own))
    if not dated:
        raise InputError(f"{name} holds no ephemeris that tells its week")
    is_guessed, _, _, first = min(dated)
    # The latest of the first data sets, since a receiver may still send stale ones.
    near = max(
        [first.reference_time, *(e.reference_time for *_, e in dated[:30] if e.week == first.week)]
    )
    reader = RtcmReader({}, near)
    reader.weeks = WeekGuess(date if is_guessed else str(near))
    for message in messages:
        reader.take(message)
    return [*dict.fromkeys(reader.ephemerides.values())]


class _NotingGuess(WeekGuess):
    def __init__(self, date: str | None) -> None:
        super().__init__(date)
        self.was_asked = self._must_warn = False

    def resolve(self, truncated: int, bits: int) -> int:
        self.was_asked = True
        return super().resolve(truncated, bits)


def _messages(file: io.BufferedReader, heads_only: bool = False) -> Iterator[bytes]:
    """With `heads_only`, an MSM is cut after its time, so that a long file takes little memory."""
    framer = Framer()
    while True:
        chunk = file.read1(_CHUNK_BYTES)
        for each in framer.push(chunk, not chunk):
            yield each[:7] if heads_only and int.from_bytes(each[:2], "big") >> 4 in MSM else each
        if not chunk:
            return
