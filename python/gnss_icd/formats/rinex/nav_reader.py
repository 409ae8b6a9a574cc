# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads RINEX 2, 3 and 4 navigation files."""

import contextlib
import dataclasses
import functools
import logging
import os
import re
import tempfile
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.almanacs import is_almanac, read_almanacs
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.navigation_file import DataSet, NavigationFile, merged
from gnss_icd.formats.rinex.lines import Line, numbered_lines, old_letter, peek, read_version
from gnss_icd.formats.rinex.model_reader import HeaderModels, read_model_record
from gnss_icd.formats.rinex.nav_records import NUMBER_WIDTH, RINEX_RECORDS, RinexRecord
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.rtcm.recording import is_rtcm, rtcm_ephemerides
from gnss_icd.formats.text import lines_of
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.orbits.ephemeris import EPHEMERIS_KINDS, Ephemeris
from gnss_icd.navigation.orbits.screening import find_strays
from gnss_icd.navigation.systems import (
    SYSTEMS,
    SystemConstants,
    reference_system,
    system_with_letter,
)

_log = logging.getLogger(__name__)

_TAGGED = re.compile(r">\s+(\w+)\s+([A-Z])[ \d]*(\w+)")


NavigationPaths = Pathname | Sequence[Pathname]


def paths_of(nav: NavigationPaths | None) -> list[Pathname]:
    return [nav] if isinstance(nav, str | os.PathLike) else [*(nav or ())]


def read_navigation(
    nav: NavigationPaths, hosts: Collection[str] | None = None, date: str | None = None
) -> NavigationFile:
    """Takes the known messages' ephemerides, ionosphere models and time offsets, from all files.

    A YUMA or SEM file gives only almanacs. A receiver's log gives what `decode` would keep of it.
    With `hosts`, other systems' ephemerides may be passed over, if the file has any of theirs. A
    rough `date` tells the week of RTCM that has only ten bits of it.
    """
    return merged([_read_file(each, hosts, date) for each in dict.fromkeys(paths_of(nav))])


def _read_file(path: Pathname, hosts: Collection[str] | None, date: str | None) -> NavigationFile:
    navigation = NavigationFile(input_name(path))
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(open_unpacked(path))
        if is_rtcm(file):
            found = rtcm_ephemerides(file, navigation.name, date)
            return dataclasses.replace(navigation, data_sets=[DataSet(e, None) for e in found])
        if receiver_log(file):
            rinex = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "nav")
            with contextlib.closing(NavigationWriter(rinex, 4)) as writer:
                for records in decoded(frames_in(file, navigation.name, None)):
                    writer.add(records)
            file = stack.enter_context(open_unpacked(rinex))
        first, lines = peek(navigation.name, numbered_lines(navigation.name, lines_of(file)))
        if is_almanac(first):
            return dataclasses.replace(navigation, almanacs=read_almanacs(lines))
        version = _read_header(lines, navigation)
        letters = {e.letter for e in SYSTEMS.values() if hosts is not None and e.host not in hosts}
        unwanted: list[list[Line]] = []
        for record in _records(lines, version):
            if record[-1].is_open:
                record[-1] = _whole_numbers(record[-1], version)
            if version > 2 and record[0].text.removeprefix("> EPH ")[:1] in letters:
                unwanted += [record] * (not navigation.data_sets)
            else:
                _read_record(record, version, first, navigation)
        for record in () if navigation.data_sets else unwanted:
            _read_record(record, version, first, navigation)
    if not navigation.data_sets:
        *others, last = (each.title for each in SYSTEMS.values() if _messages(each))
        titles = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"{navigation.name} holds no ephemeris of {titles}")
    _drop_strays(navigation)
    return navigation


def _messages(system: SystemConstants) -> list[tuple[type[Ephemeris], RinexRecord]]:
    return _messages_of(system.host, len(RINEX_RECORDS))


@functools.cache
def _messages_of(host: str, known: int) -> list[tuple[type[Ephemeris], RinexRecord]]:
    """The count is in the key, so that a record that is registered later is seen."""
    records = ((EPHEMERIS_KINDS[name], each) for name, each in RINEX_RECORDS.items())
    return [(kind, record) for kind, record in records if kind.host == host]


def _read_record(record: list[Line], version: int, first: Line, navigation: NavigationFile) -> None:
    """One of an unknown system is skipped. `first` is the file's first line."""
    if version == 4:
        _read_tagged_record(record, navigation)
        return
    letter = record[0].text[0] if version == 3 else old_letter(first)
    system = system_with_letter(letter) if letter else reference_system()
    if system and (known := [each for each in _messages(system) if each[1].is_in_version_3]):
        _read_ephemeris(system, known, record, version, navigation)


def _read_tagged_record(record: list[Line], navigation: NavigationFile) -> None:
    """A record of version 4. One of an unknown system or message is skipped."""
    match = _TAGGED.match(record[0].text)
    if not (match and len(record) > 1 and (system := system_with_letter(match[2]))):
        return
    kind, tag, messages = match[1], match[3], _messages(system)
    if kind == "EPH":
        if tagged := [(message, rinex) for message, rinex in messages if tag == rinex.tag]:
            _read_ephemeris(system, tagged, record[1:], 4, navigation)
    elif own := [e for _, e in messages if e.has_models and tag in (e.tag, e.model_tag)]:
        lines = [line for line in record[1:] if line.text]
        read_model_record(kind, system, own[0], lines, navigation)


def _drop_strays(navigation: NavigationFile) -> None:
    strays = find_strays(each.ephemeris for each in navigation.data_sets)
    for ephemeris, gap_m in strays.items():
        _log.warning(
            "%s: the ephemeris of %s PRN %d for %s lies %.0f km from those before and after it, "
            "and is left out",
            *(navigation.name, ephemeris.system, ephemeris.prn, ephemeris.reference_time),
            gap_m / 1000,
        )
    if strays:
        navigation.data_sets = [e for e in navigation.data_sets if e.ephemeris not in strays]


def _read_header(lines: Iterator[Line], navigation: NavigationFile) -> int:
    """Returns the major version."""
    version = read_version(navigation.name, lines, "N")
    models = HeaderModels(navigation)
    for line in lines:
        if line.label == "END OF HEADER":
            models.finish()
            return version
        models.add(line)
    raise InputError(f"{navigation.name} ends before END OF HEADER")


def _records(lines: Iterator[Line], version: int) -> Iterator[list[Line]]:
    record: list[Line] = []
    for line in lines:
        starts = line.text.startswith(">") if version == 4 else bool(line.text[:3].strip())
        if starts and record:
            yield record
            record = []
        if line.text or record:
            record.append(line)
    if record:
        yield record


def _whole_numbers(line: Line, version: int) -> Line:
    """Without a last one that the end of the file has cut through."""
    indent = 3 if version == 2 else 4
    whole = len(line.text) - (len(line.text) - indent) % NUMBER_WIDTH
    return line._replace(text=line.text[: max(whole, 0)].rstrip())


def _read_ephemeris(
    system: SystemConstants,
    messages: Sequence[tuple[type[Ephemeris], RinexRecord]],
    record: list[Line],
    version: int,
    navigation: NavigationFile,
) -> None:
    """The record is of one of these messages, which share its layout."""
    first = next((line for line in record if line.text), record[0])
    rinex = messages[0][1]
    names = rinex.names
    filled = [line for line in record if line.text]
    # A line of group delays that are all unknown is blank. Any other blank line is spacing.
    if len(filled) >= len(names) or rinex.is_in_version_3:
        record = filled
    least = len(names) - rinex.newer_lines
    if len(record) < least or not record[least - 1].text:
        _log.warning("%s", first.error("this ephemeris is cut short, and is left out"))
        return
    indent = 3 if version == 2 else 4
    if first.text[indent:].startswith("1970 "):  # RTKLIB's, for a log that gave it no date
        _log.warning("%s", first.error("this ephemeris has no date, and is left out"))
        return
    numbers: dict[str, Any] = {}
    for line, on_line in zip(record, names, strict=False):
        start = indent + NUMBER_WIDTH * (line is first)
        numbers.update(zip(on_line, line.values_or_blanks(start, len(on_line)), strict=True))

    prn = int(first.value(indent - 3, 2)) + system.prn_offset
    clock_time = first.epoch(indent - 1, indent + NUMBER_WIDTH)
    numbers["prn"] = prn
    kind, rinex = next((e for e in messages if e[1].is_own(numbers)), messages[0])
    ephemeris = kind.from_fields(rinex.to_fields(prn, clock_time, numbers))
    if not ephemeris.is_orbit():
        _log.warning("%s", first.error("this ephemeris describes no orbit, and is left out"))
        return
    sent_tow = numbers["sent_tow"] or 0.0
    sent = rinex.sent(ephemeris, sent_tow)
    known = abs(sent_tow) < 1e7 and ephemeris.covers(sent)
    navigation.data_sets.append(DataSet(ephemeris, sent if known else None))
