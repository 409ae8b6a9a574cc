# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes our own observables through the position engine, an epoch at a time."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from gnss_icd import _kernels
from gnss_icd.errors import InputError
from gnss_icd.formats.receiver_state import ReceiverState
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.base_feed import BaseFeed
from gnss_icd.reception.pvt.base_sources import PortSource
from gnss_icd.reception.pvt.epoch_time import DatedRanges, EpochTime
from gnss_icd.reception.pvt.input_watch import InputWatch
from gnss_icd.reception.pvt.links import Channel, Link, NoSolutionError
from gnss_icd.reception.pvt.model import Table
from gnss_icd.reception.pvt.selection import select_links
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.pvt.solver import Solver
from gnss_icd.records import Authentication, Observables, Observed, Record, time_of

_LEAST_FOR_A_ROUGH_TIME = 6
_PULL_IN_M = 6.0
_IN_DOUBT = "the time is in doubt until the next message"


class Navigator(Solver):
    def __init__(self, settings: PvtSettings, assistance: Assistance) -> None:
        super().__init__(settings, assistance)
        self._inputs, self._saved = InputWatch(), assistance.state
        self._time = EpochTime(assistance, self.store, self._links)

    def change(self, **settings: Any) -> None:
        self._settings = dataclasses.replace(self._settings, **settings)
        self._planner.change(self._settings)

    def add_message(self, record: Record) -> list[Authentication]:
        """Takes a parser's record, and returns what that has proved."""
        proofs = self._store(record)
        for each in (record, *proofs):
            self._monitor.add(time_of(record) or 0.0, each)
        return proofs

    def add_base(self, record: Record) -> None:
        """From the port: another receiver's observables, or a PDU with bytes of RTCM."""
        self.base = self.base or BaseFeed(PortSource(), self._settings.base_position)
        if not isinstance(source := self.base.source, PortSource):
            raise InputError("the base is given as a parameter, and is also connected to its port")
        if "payload" in record:
            source.add_bytes(np.asarray(record["payload"]).tobytes())
        elif "satellites" in record and "signal" in record:
            if self._settings.base_position is None:
                raise InputError("observables on the port base need a base position")
            source.add_observables(cast(Observables, record))

    def solve_epoch(self, observables: Sequence[Observables]) -> list[Record]:
        """From the observables records of one instant, returns events and at most one fix."""
        t, reporter = observables[-1]["t"], self._reporter
        records: list[Record] = [*self._inputs.events(observables)]
        reporter.diagnosis.note_observables(observables)
        self._monitor.add_observables(observables)
        self._planner.modeller.inputs = {e["signal"]: e.get("center_hz") for e in observables}
        if not (dated := self._time.date(observables)):
            reason = "too few code phases agree, and no message has given the time"
            return records + reporter.lose_fix(t, reason)
        measurements = self._measurements(dated.ranged.ranges)
        try:
            time = self._settled_time(t, dated, measurements) if dated.rough_place else dated.time
        except NoSolutionError as error:
            reporter.diagnosis.note_ranges(len({prn for _, prn in dated.ranged.ranges}), [])
            reporter.diagnosis.note_failure(str(error))
            return records + reporter.lose_fix(t, str(error))
        self._planner.prepare(dated.ranged.ranges, t, time)
        starts = np.array([0, len(measurements)])
        batch = self._solve([t], [time], starts, measurements, bool(dated.rough_place))
        batch.host_time_s = observables[0].get("host_time_s")
        if dated.rough_place:
            batch.doubt = _IN_DOUBT
        elif not observables[-1].get("week") and self.store.broadcast_week is None:
            batch.doubt = "4 satellites cannot show that the given orbits fit"
        records += reporter.records(batch, dated.ranged)
        if (fix := reporter.last_fix) and records and records[-1] is fix:
            self._time.note_fix(dated.state, Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"]))
        return records

    def state(self) -> ReceiverState | None:
        """As of the last fix. Of a run that may be counterfeit, only the keys are kept."""
        if (fix := self._reporter.last_fix) is None or self._monitor.is_alarmed:
            keys = self.store.saved_keys()
            return dataclasses.replace(self._saved, keys=keys) if keys else None
        place = Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"])
        time = GpsTime(fix["week"], fix["tow"])
        self._saved = self.store.state(time, place, fix["clock_drift"] or 0)
        return self._saved

    def _links(self, channels: Sequence[Channel], t: float, time: GpsTime) -> list[Link]:
        return select_links(channels, t, time, None, self.store, self._settings).links

    def _measurements(self, ranges: Mapping[Channel, Observed]) -> Table:
        number = self._planner.modeller.number
        rows = [
            (
                each["pseudorange_m"],
                each["smoothed_pseudorange_m"],
                _sigma_m(each),
                each.get("carrier_phase_cycles") if each["phase_locked"] else math.nan,
                each["doppler_hz"],
                each["cn0_dbhz"],
                number(channel),
                each.get("slipped", True),
                each.get("half_cycle_resolved", False),
            )
            for channel, each in ranges.items()
        ]
        return np.array(rows, _kernels.MEASUREMENT)

    def _settled_time(self, t: float, dated: DatedRanges, measurements: Table) -> GpsTime:
        """Near enough for the ranges to be linear in it (van Diggelen's coarse-time method)."""
        assert dated.rough_place
        time, position_m = dated.time, dated.rough_place.ecef_m
        for _ in range(8):
            plan = self._planner.prepare(dated.ranged.ranges, t, time)
            links = [e for e in plan.selection.links if e.channel in dated.ranged.ranges]
            if len({each.satellite for each in links}) < _LEAST_FOR_A_ROUGH_TIME:
                raise NoSolutionError(_IN_DOUBT)
            time_s = self._planner.modeller.seconds(time)
            found = plan.model.kernel.approach_with_time(measurements, time_s, position_m)
            if not found or abs(found[1]) > 3600:
                break
            if abs(found[1]) < 0.1:
                return time
            position_m, time = found[0], time + found[1]
        raise NoSolutionError("the ranges do not meet in one place")


def _sigma_m(observed: Observed) -> float:
    """A DLL that has only just locked is still pulling in."""
    lock_s = observed["lock_time_s"] if observed["phase_locked"] else math.inf
    return math.hypot(
        observed["smoothed_sigma_m"], _PULL_IN_M * math.exp(-lock_s / _kernels.DLL_MEMORY_S)
    )
