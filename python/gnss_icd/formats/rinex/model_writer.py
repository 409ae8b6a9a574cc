# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the ionosphere models and time offsets of a RINEX navigation file."""

import itertools
from typing import Any, NamedTuple

from gnss_icd.formats.rinex.nav_records import epoch_text, numbers_text
from gnss_icd.messages.facts import Fact, TimeOffsets
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants, reference_system
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters

_LEAP = "LEAP SECONDS"


class Source(NamedTuple):
    system: SystemConstants
    satellite: str
    tag: str
    sent: GpsTime


class ModelWriter:
    def __init__(self, version: int) -> None:
        self._version = version
        self._written: set[tuple[Any, ...]] = set()
        # Version 3 has the models in its header, where comments keep their place until they come.
        labels = [*itertools.chain(*map(_labels, SYSTEMS.values())), _LEAP] if version == 3 else []
        self.header = dict.fromkeys(labels, ("", "COMMENT"))

    def add(self, source: Source, fact: Fact) -> list[str] | None:
        """The lines of a new record, which are none if only the header has changed."""
        system, reference = source.system, reference_system()
        if self._version < system.rinex_offsets_version and not isinstance(fact, IonosphereModel):
            return None
        match fact:
            case IonosphereModel() if self._has_place(system, fact):
                return self._ionosphere(source, fact.terms)
            case UtcParameters() if system.rinex_time:
                utc = fact.near(source.sent.week)
                if self._version == 3:
                    self.header[_LEAP] = f"{utc.delta_t_ls:6}", _LEAP
                offset = TimeOffset(GpsTime(utc.wn_ot, utc.t_ot), utc.a0, utc.a1, utc.a2)
                return self._offset(source, "UT", system.rinex_utc, offset)
            case TimeOffsets() if system.rinex_time and reference.name in fact.by_system:
                return self._offset(
                    source, reference.rinex_time, "", fact.by_system[reference.name]
                )
        return None

    def _has_place(self, system: SystemConstants, model: IonosphereModel) -> bool:
        """The header has room for one of a system's models."""
        if not (system.ionosphere and (count := sum(system.rinex_ionosphere.values()))):
            return False
        return self._version > 3 or isinstance(model, type(system.ionosphere(model.terms[:count])))

    def _ionosphere(self, source: Source, terms: tuple[float, ...]) -> list[str] | None:
        if self._version == 3:
            rest = iter(terms)
            for label, count in source.system.rinex_ionosphere.items():
                numbers = "".join(f"{each:12.4E}" for each in itertools.islice(rest, count))
                self.header[label] = f"{label:4} {numbers}", "IONOSPHERIC CORR"
            return []
        lines = [epoch_text(source.sent) + numbers_text(terms[:3])]
        lines += [numbers_text(terms[n : n + 4]) for n in range(3, len(terms), 4)]
        return self._record("ION", source, lines, terms)

    def _offset(self, source: Source, other: str, utc: str, offset: TimeOffset) -> list[str] | None:
        label, reference = source.system.rinex_time + other, offset.reference
        if self._version == 3:
            terms = f"{offset.a0:17.10E}{offset.a1:16.9E}{int(reference.tow):7}{reference.week:5}"
            self.header[label] = f"{label} {terms}", "TIME SYSTEM CORR"
            return []
        sent_s = source.sent - GpsTime(reference.week, 0)
        lines = [
            f"{epoch_text(reference)} {label:38}{utc}".rstrip(),
            numbers_text((sent_s, offset.a0, offset.a1, offset.a2)),
        ]
        return self._record("STO", source, lines, (label, offset))

    def _record(self, kind: str, source: Source, lines: list[str], news: Any) -> list[str] | None:
        if (key := (source.system.name, source.tag, news)) in self._written:
            return None
        self._written.add(key)
        return [f"> {kind} {source.satellite} {source.tag}", *(f"    {line}" for line in lines)]


def _labels(system: SystemConstants) -> list[str]:
    if system.rinex_offsets_version > 3:
        return [*system.rinex_ionosphere]
    others = (
        {"UT", reference_system().rinex_time} - {system.rinex_time} if system.rinex_time else ()
    )
    return [*system.rinex_ionosphere, *(system.rinex_time + each for each in sorted(others))]
