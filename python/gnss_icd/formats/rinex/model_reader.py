# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the ionosphere models and time offsets of a RINEX navigation file."""

from collections.abc import Sequence

from gnss_icd.formats.navigation_file import NavigationFile, UtcDrift
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.formats.rinex.nav_records import RinexRecord
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants, reference_system
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset

_VERSION_2_LABELS = ("ION ALPHA", "ION BETA")


class HeaderModels:
    """Versions 2 and 3 have them in the header."""

    def __init__(self, navigation: NavigationFile) -> None:
        self._navigation = navigation
        self._counts = {k: v for e in SYSTEMS.values() for k, v in e.rinex_ionosphere.items()}
        self._terms: dict[str, list[float]] = {}

    def add(self, line: Line) -> None:
        label, kind, navigation = line.label, line.text[:4].strip(), self._navigation
        if label in _VERSION_2_LABELS:
            kind = [*reference_system().rinex_ionosphere][_VERSION_2_LABELS.index(label)]
            self._terms[kind] = line.values(2, 4, 12)
        elif label == "IONOSPHERIC CORR" and kind in self._counts:
            self._terms[kind] = line.values(5, self._counts[kind], 12)
        elif label == "DELTA-UTC: A0,A1,T,W":
            reference = GpsTime(int(line.value(50, 9)), line.value(41, 9))
            navigation.utc_drifts.append(UtcDrift(line.value(3), line.value(22), reference))
        elif label == "TIME SYSTEM CORR" and _is_used(kind):
            reference = GpsTime(int(line.value(45, 5)), line.value(38, 7))
            _add_offset(kind, reference, (line.value(5, 17), line.value(22, 16)), navigation)
        elif label == "LEAP SECONDS" and line.text[24:27] != "BDS":
            navigation.leap_seconds = int(line.value(0, 6))

    def finish(self) -> None:
        for system in SYSTEMS.values():
            if system.ionosphere and system.rinex_ionosphere.keys() <= self._terms.keys():
                terms = [each for label in system.rinex_ionosphere for each in self._terms[label]]
                self._navigation.add_ionosphere(
                    system.name, GpsTime(0, 0), system.ionosphere(terms)
                )


def read_model_record(
    kind: str,
    system: SystemConstants,
    rinex: RinexRecord,
    record: Sequence[Line],
    navigation: NavigationFile,
) -> None:
    """Version 4 has them in records, which are given without their tag line."""
    if system.guest_of:
        return
    if kind == "ION" and record:
        terms = [*record[0].values(23, 3), *(e for line in record[1:3] for e in line.values(4, 4))]
        is_whole = len(terms) >= sum(system.rinex_ionosphere.values())
        if is_whole and (model := rinex.ionosphere(system, terms)):
            navigation.add_ionosphere(system.name, record[0].epoch(4, 23), model)
    elif kind == "STO" and len(record) >= 2 and _is_used(label := record[0].text[24:28]):
        _add_offset(label, record[0].epoch(4, 23), record[1].values(23, 3), navigation)


def _offset_labels() -> dict[str, str]:
    """The system of each label of an offset to the reference system's time, such as GAGP."""
    own = reference_system().rinex_time
    return {each.rinex_time + own: each.name for each in SYSTEMS.values() if each.rinex_time}


def _is_used(label: str) -> bool:
    return label == f"{reference_system().rinex_time}UT" or label in _offset_labels()


def _add_offset(
    label: str, reference: GpsTime, terms: Sequence[float], navigation: NavigationFile
) -> None:
    if system := _offset_labels().get(label):
        navigation.time_offsets.setdefault(system, []).append(TimeOffset(reference, *terms))
    else:
        navigation.utc_drifts.append(UtcDrift(terms[0], terms[1], reference))
