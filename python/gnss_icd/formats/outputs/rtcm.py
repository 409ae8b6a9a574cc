# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes RTCM 3: MSM7 observations, ephemerides and a base station's position."""

import logging
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gnss_icd.formats.files import Pathname
from gnss_icd.formats.observations import EpochBuilder, Observation, ObservationEpoch
from gnss_icd.formats.rtcm import messages as rtcm_messages
from gnss_icd.formats.rtcm.messages import Cell
from gnss_icd.formats.streams import open_stream
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import EphemerisRecord, Record, is_a

_log = logging.getLogger(__name__)

# For the clients that connect later.
_REPEAT_S = 10.0
# The phase must stay within 1171 m of the rough range, which lies within 293 m of the range.
_LARGEST_DIVERGENCE_M = 800.0


class _Arc(NamedTuple):
    start: GpsTime
    whole_cycles: int


class RtcmWriter:
    def __init__(
        self, target: Pathname, station: Place | None = None, aligned: bool = True
    ) -> None:
        self._output = open_stream(target, is_verbatim=True)
        self._station = station
        self._builder = EpochBuilder(aligned)
        self._ephemerides: dict[tuple[str, Satellite], Ephemeris] = {}
        self._arcs: dict[tuple[str, int], _Arc] = {}
        self._repeated: GpsTime | None = None
        self._warned: set[str] = set()

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            if is_a(record, EphemerisRecord):
                self._add_ephemeris(ephemeris_in(record))
        self.add_epochs(self._builder.add(records))

    def close(self) -> None:
        self.add_epochs(self._builder.finish())
        self._output.close()

    def _add_ephemeris(self, ephemeris: Ephemeris) -> None:
        if message := rtcm_messages.ephemeris_message(ephemeris):
            if self._ephemerides.get(key := (ephemeris.message, ephemeris.satellite)) != ephemeris:
                self._output.write(message)
            self._ephemerides[key] = ephemeris
        else:
            self._warn(f"the ephemerides of {ephemeris.message}")

    def add_epochs(self, epochs: Iterable[ObservationEpoch]) -> None:
        for epoch in epochs:
            messages = []
            if self._repeated is None or abs(epoch.time - self._repeated) >= _REPEAT_S:
                self._repeated = epoch.time
                current = (each for each in self._ephemerides.values() if each.covers(epoch.time))
                messages += [rtcm_messages.ephemeris_message(each) for each in current]
                if self._station:
                    systems = (each.satellite.system for each in epoch.observations)
                    messages.append(rtcm_messages.station_message(self._station, systems))
            arcs, cells = self._arcs, []
            self._arcs = {}
            for each in epoch.observations:
                if rtcm_messages.has_cell(each):
                    cells.append(
                        self._cell(each, epoch.time, arcs.get((each.signal.name, each.prn)))
                    )
                else:
                    self._warn(f"the observations of {each.signal.name} on {each.satellite.system}")
            self._output.write(b"".join([*messages, *rtcm_messages.msm7(epoch.time, cells)]))

    def _cell(self, observed: Observation, time: GpsTime, arc: _Arc | None) -> Cell:
        """When code and carrier have drifted too far apart, the arc begins again."""
        if observed.phase_cycles is None:
            return Cell(observed, None, 0.0)
        wavelength_m = SPEED_OF_LIGHT / observed.carrier_hz
        lead = observed.phase_cycles - observed.pseudorange_m / wavelength_m
        if (
            arc is None
            or observed.slipped
            or abs(lead - arc.whole_cycles) * wavelength_m > _LARGEST_DIVERGENCE_M
        ):
            arc = _Arc(time, round(lead))
        self._arcs[observed.signal.name, observed.prn] = arc
        phase_m = (observed.phase_cycles - arc.whole_cycles) * wavelength_m
        return Cell(observed, phase_m, time - arc.start)

    def _warn(self, what: str) -> None:
        if what not in self._warned:
            self._warned.add(what)
            _log.warning("RTCM 3 has no message for %s, which are left out", what)
