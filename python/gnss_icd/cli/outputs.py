# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that ask for standard formats, and the writers that they make."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable

from gnss_icd.cli import arguments
from gnss_icd.display import terminal
from gnss_icd.errors import InputError
from gnss_icd.formats.files import STANDARD_ERROR, Pathname, check_distinct
from gnss_icd.formats.outputs.chrony import ChronyWriter
from gnss_icd.formats.outputs.nmea import NmeaWriter
from gnss_icd.formats.outputs.records import RecordWriter, Writer
from gnss_icd.formats.outputs.rtcm import RtcmWriter
from gnss_icd.formats.outputs.tracks import GPX, KML, TrackWriter
from gnss_icd.formats.rinex.nav_records import RINEX_RECORDS
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.rinex.obs_writer import ObservationWriter, Station
from gnss_icd.navigation.geodesy import given_place
from gnss_icd.signals.catalog import find_signals

_FOR_DISPLAYS = ("observables", "spectrum")
_WHERE = "a file, - or tcp:[ADDRESS:]PORT"


def add_fix_outputs(parser: argparse.ArgumentParser) -> None:
    for flag, name in (("--nmea", "NMEA 0183"), ("--gpx", "a GPX track"), ("--kml", "KML")):
        parser.add_argument(flag, metavar="OUT", help=f"write the fixes as {name} to {_WHERE}")
    parser.add_argument("--report", metavar="OUT.html", help="write one page that shows the run")
    parser.add_argument(
        "--truth", metavar="FILE", help="from `simulate --truth`; the report then shows the errors"
    )


def add_measurement_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--rinex-obs", metavar="OUT", help="write the observations as RINEX")
    add("--rinex-nav", metavar="OUT", help="write the ephemerides as RINEX")
    add_rinex_version(parser, "3 if that has all the signals and one of their messages, else 4")
    add("--rtcm", metavar="OUT", help="write RTCM 3: MSM7 and ephemerides")
    arguments.add_position(parser, "--rtcm-station", "a base station's surveyed place, for RTCM")
    add("--marker", default="", metavar="NAME", help="for the RINEX header")
    add("--antenna", default="", metavar="TYPE", help="for the same, as the IGS names it")
    add(
        "--antenna-height",
        type=arguments.number,
        default=0.0,
        metavar="METRES",
        help="for the same, above the marker",
    )


def add_rinex_version(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--rinex-version", type=int, choices=(3, 4), help=f"(default: {default})")


def rinex_version(options: argparse.Namespace) -> int:
    """More programs read version 3, but it lacks the newer messages and signals."""
    signals = find_signals(options.signals)
    records = (RINEX_RECORDS.get(each.message) for each in signals)
    has_orbits = any(each and each.is_in_version_3 for each in records)
    least = max(each.rinex_version for each in signals) if has_orbits else 4
    return int(options.rinex_version or least)


def _is_aligned(options: argparse.Namespace) -> bool:
    return getattr(options, "epochs", None) != "samples"


def _rtcm(target: str, options: argparse.Namespace) -> Writer:
    station = options.rtcm_station and given_place(options.rtcm_station)
    return RtcmWriter(target, station, _is_aligned(options))


def _rinex_obs(target: str, options: argparse.Namespace) -> Writer:
    station = Station(options.marker, options.antenna, options.antenna_height)
    return ObservationWriter(target, rinex_version(options), station, _is_aligned(options))


def _report(target: str, options: argparse.Namespace) -> Writer:
    from gnss_icd.display.report import ReportWriter

    named = [getattr(options, name, None) for name in ("device", "obs", "file")]
    sources = filter(None, [*named, *getattr(options, "files", ())])
    return ReportWriter(
        target, f"{options.signals} from {', '.join(map(os.path.basename, sources))}", options.truth
    )


def is_watched(options: argparse.Namespace) -> bool:
    """Whether the channels' state is shown to someone."""
    return bool(options.report) or terminal.is_terminal()


_WRITERS: dict[str, Callable[[str, argparse.Namespace], Writer]] = {
    "nmea": lambda target, _: NmeaWriter(target),
    "gpx": lambda target, _: TrackWriter(target, GPX),
    "kml": lambda target, _: TrackWriter(target, KML),
    "rinex_obs": _rinex_obs,
    "rinex_nav": lambda target, options: NavigationWriter(target, rinex_version(options)),
    "rtcm": _rtcm,
    "report": _report,
    "chrony": lambda target, _: ChronyWriter(target),
}


def open_writers(
    options: argparse.Namespace,
    inputs: Iterable[Pathname | None],
    other_outputs: Iterable[Pathname | None] = (),
    seconds: float | None = None,
    is_live: bool = True,
) -> dict[str, Writer]:
    """By flag. The "records" go to standard output, or to standard error if a format takes that."""
    targets = {name: target for name in _WRITERS if (target := getattr(options, name, None))}
    if options.truth and not options.report:
        raise InputError("--truth is for the --report, and the receiver never sees it")
    check_distinct([*inputs, options.truth], [*targets.values(), *other_outputs])
    if options.json and "-" in targets.values():
        raise InputError("--json and a format cannot share standard output; give one a file")
    writers = {name: _WRITERS[name](target, options) for name, target in targets.items()}
    results = STANDARD_ERROR if "-" in targets.values() else "-"
    records: Writer = RecordWriter(results, "json" if options.json else "text", _FOR_DISPLAYS)
    shares_terminal = results != "-" or sys.stdout.isatty()
    if (
        is_live
        and terminal.is_terminal()
        and not (shares_terminal and (options.json or results != "-"))
    ):
        records = terminal.LiveStatus(None if shares_terminal else records, seconds)
    return writers | {"records": records}
