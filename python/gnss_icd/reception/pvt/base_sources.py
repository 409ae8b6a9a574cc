# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a base station's observations come from: a file, a stream, or a block's port."""

import collections
import itertools
import math
import os
import queue
import time as wall_clock
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.observation_file import observation_tables
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.formats.outputs.nmea import gga_sentence
from gnss_icd.formats.rtcm.frames import Framer
from gnss_icd.formats.rtcm.reader import RtcmReader
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.records import Observables
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import is_unidentified
from gnss_icd.signals.description import SIGNALS, Signal

SAME_EPOCH_S = 0.03
_LONGEST_WAIT_S = 5.0
# A stream's epoch that lies further ahead has a wrong time, and must not hold back those after it.
_FURTHEST_AHEAD_S = 3600.0
_MOST_MESSAGES_AN_EPOCH = 2000


def _every_signal() -> dict[Signal, Sequence[int]]:
    return {e: e.prns for e in SIGNALS.values() if e.rinex_codes and e.is_for_ranging}


class BaseSource(ABC):
    name = "the base"
    is_live = True

    @property
    def trouble(self) -> str:
        return ""

    @abstractmethod
    def next_table(self, t: float, time: GpsTime) -> ObservationTable | None:
        """Further epochs, if there are any now. The rover's are at this `t` and `time`."""

    def note_place(self, place: Place, time: GpsTime, satellites: int) -> None:  # noqa: B027
        pass

    def close(self) -> None:  # noqa: B027
        pass


class FileSource(BaseSource):
    is_live = False

    def __init__(self, path: Pathname) -> None:
        self._path, self.name = path, input_name(path)
        self._tables: Iterator[ObservationTable] | None = None

    def first_table(self) -> ObservationTable | None:
        """For the checks before a run. A pipe cannot be read twice."""
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            return None
        return next(self._read(GpsTime.now()), None) if self._path != "-" else None

    def next_table(self, t: float, time: GpsTime) -> ObservationTable | None:
        self._tables = self._tables or self._read(time)
        return next(self._tables, None)

    def _read(self, near: GpsTime) -> Iterator[ObservationTable]:
        with open_unpacked(self._path) as file:
            yield from filter(None, observation_tables(file, self.name, _every_signal(), near))


class _RtcmSource(BaseSource):
    def __init__(self) -> None:
        self._signals = _every_signal()
        self._reader = RtcmReader(self._signals, None)

    def _table(self, epochs: list[ObservationEpoch], time: GpsTime) -> ObservationTable | None:
        own = [each for each in epochs if each.time - time < _FURTHEST_AHEAD_S]
        return ObservationTable.of(own, [*self._signals], self._reader.marker) if own else None


class StreamSource(_RtcmSource):
    """A recording is received faster than real time, and waits for the stream with what it gains.

    A radio never gains any, and so never waits.
    """

    def __init__(self, address: str, head_start_s: float) -> None:
        from gnss_icd.formats.ntrip import Address
        from gnss_icd.formats.remote_streams import RtcmClient

        super().__init__()
        self._client = RtcmClient(Address.parse(address))
        self.name = str(self._client.address)
        self._began_at = wall_clock.monotonic() + head_start_s
        self._asked_t, self._deadline, self._taken = math.nan, 0.0, 0
        self._is_patient = True
        self._client.start()

    @property
    def trouble(self) -> str:
        return self._client.trouble

    def next_table(self, t: float, time: GpsTime) -> ObservationTable | None:
        if t != self._asked_t:
            self._client.start()
            now = wall_clock.monotonic()
            patience_s = min(t - (now - self._began_at), _LONGEST_WAIT_S) * self._is_patient
            self._asked_t, self._deadline, self._taken = t, now + patience_s, 0
        self._reader.near = time
        while self._taken < _MOST_MESSAGES_AN_EPOCH or wall_clock.monotonic() < self._deadline:
            try:
                epochs = self._reader.take(self._client.messages.get(timeout=self._wait_s()))
            except queue.Empty:
                if not self._wait_s():
                    break
                continue
            self._taken += 1
            epochs += self._reader.flush(True) if self._client.messages.empty() else []
            if table := self._table(epochs, time):
                self._is_patient |= table.times[-1] - time > -SAME_EPOCH_S
                return table
        # One wait in vain is enough, until the stream has caught up.
        self._is_patient = False
        return None

    def _wait_s(self) -> float:
        is_hopeless = bool(self._client.trouble)
        return 0.0 if is_hopeless else min(max(self._deadline - wall_clock.monotonic(), 0.0), 0.1)

    def note_place(self, place: Place, time: GpsTime, satellites: int) -> None:
        # A virtual station begins to send only once it has a position.
        self._is_patient |= not self._client.gga
        self._client.gga = gga_sentence(
            place, UtcParameters.from_table(time).to_iso(time), satellites
        )

    def close(self) -> None:
        self._client.close()


class PortSource(_RtcmSource):
    """Another receiver's observables, or the bytes of RTCM."""

    name = "the port base"

    def __init__(self) -> None:
        super().__init__()
        self._framer = Framer()
        self._waiting: collections.deque[bytes | Observables] = collections.deque(
            maxlen=_MOST_MESSAGES_AN_EPOCH
        )

    def add_bytes(self, data: bytes) -> None:
        self._waiting += self._framer.push(data)

    def add_observables(self, record: Observables) -> None:
        if record["tow"] is not None:
            self._waiting.append(record)

    def next_table(self, t: float, time: GpsTime) -> ObservationTable | None:
        self._reader.near, epochs = time, []
        for key, group in itertools.groupby(
            self._waiting, lambda e: isinstance(e, bytes) or e["tow"]
        ):
            own = [*group]
            epochs += [
                e for each in own if isinstance(each, bytes) for e in self._reader.take(each)
            ]
            if records := [each for each in own if not isinstance(each, bytes)]:
                observations = [each for record in records for each in _observations(record)]
                epochs.append(ObservationEpoch(time.nearest(key or 0.0), observations))
        self._waiting.clear()
        return self._table(epochs + self._reader.flush(True), time)


def _observations(record: Observables) -> Iterator[Observation]:
    signal = find_signal(record["signal"])
    for each in (record["satellites"] or ()) if signal in _every_signal() else ():
        if each["code_locked"] and each["pseudorange_m"] and not is_unidentified(each):
            cycles = each.get("carrier_phase_cycles") if each["phase_locked"] else None
            measured = each["pseudorange_m"], cycles, each["doppler_hz"], each["cn0_dbhz"]
            flags = each.get("slipped", True), each.get("half_cycle_resolved", False)
            yield Observation(signal, each["prn"], *measured, *flags, each.get("channel"))
