# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads RINEX 2, 3 and 4 navigation files."""

import contextlib
import dataclasses
import os
import tempfile
from collections.abc import Collection, Iterator, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.almanacs import is_almanac, read_almanacs
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.navigation_file import NavigationFile, merged
from gnss_icd.formats.rinex.lines import Line, numbered_lines, old_letter, peek, read_version
from gnss_icd.formats.rinex.model_reader import HeaderModels
from gnss_icd.formats.rinex.nav_body import NavigationBody, messages_of
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.rtcm.recording import is_rtcm, rtcm_ephemerides
from gnss_icd.formats.text import lines_of
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.systems import SYSTEMS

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
            return NavigationFile.of(navigation.name, rtcm_ephemerides(file, navigation.name, date))
        if receiver_log(file):
            rinex = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "nav")
            with contextlib.closing(NavigationWriter(rinex, 4)) as writer:
                for records in decoded(frames_in(file, navigation.name, None)):
                    writer.add(records)
            file = stack.enter_context(open_unpacked(rinex))
        texts = lines_of(file)
        first, lines = peek(navigation.name, numbered_lines(navigation.name, texts))
        if is_almanac(first):
            return dataclasses.replace(navigation, almanacs=read_almanacs(lines))
        version = read_version(navigation.name, lines, "N")
        last = _read_header(lines, navigation)
        NavigationBody(navigation, version, old_letter(first)).read(last, texts, hosts)
    if not any(map(navigation.sets_of_satellite, navigation.makers)):
        *others, last_title = (each.title for each in SYSTEMS.values() if messages_of(each))
        titles = f"{', '.join(others)} or {last_title}" if others else last_title
        raise InputError(f"{navigation.name} holds no ephemeris of {titles}")
    return navigation


def _read_header(lines: Iterator[Line], navigation: NavigationFile) -> Line:
    """Returns its last line."""
    models = HeaderModels(navigation)
    for line in lines:
        if line.label == "END OF HEADER":
            models.finish()
            return line
        models.add(line)
    raise InputError(f"{navigation.name} ends before END OF HEADER")
