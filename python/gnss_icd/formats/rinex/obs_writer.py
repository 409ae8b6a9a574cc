# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes RINEX 3 and 4 observation files."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import gnss_icd
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.observations import EpochBuilder, Observation, ObservationEpoch
from gnss_icd.formats.rinex import lines as rinex_lines
from gnss_icd.formats.streams import open_stream
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import Record
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_KINDS = "CLDS"
_TYPES_ON_A_LINE, _CHANNELS_ON_A_LINE = 13, 8
_FIELD_WIDTH = 16


@dataclass(frozen=True)
class Station:
    marker: str = ""
    antenna: str = ""
    """Its type, as the IGS names it: 16 columns, and four for the radome."""
    antenna_height_m: float = 0.0
    """Of the antenna's reference point above the marker."""

    def __post_init__(self) -> None:
        for name, text, width in (("marker", self.marker, 60), ("antenna", self.antenna, 20)):
            if not (text.isascii() and text.isprintable() and len(text) <= width):
                raise InputError(
                    f"RINEX takes up to {width} ASCII characters for the {name}, so not {text!r}"
                )
        if not abs(self.antenna_height_m) < 1000:
            raise InputError(
                f"the antenna's height above the marker must be under 1000 m, "
                f"not {self.antenna_height_m:g}"
            )


class ObservationWriter:
    def __init__(
        self,
        target: Pathname,
        version: int = 3,
        station: Station | None = None,
        aligned: bool = True,
    ) -> None:
        self._station = station or Station()
        self._version = rinex_lines.check_version(version)
        self._output = open_stream(target)
        self._builder = EpochBuilder(aligned)
        self._signals: dict[str, list[Signal]] | None = None
        self._channels: dict[str, int] = {}
        """Those that the header lists: the usual ones, unless the first epoch has others."""

    def add(self, records: Sequence[Record]) -> None:
        for epoch in self._builder.add(records):
            self._write(epoch)

    def add_epochs(self, epochs: Iterable[ObservationEpoch], signals: Sequence[Signal]) -> None:
        """Another receiver's, as they are. `signals` are all that it may have."""
        self._builder.signals = [*signals]
        for epoch in epochs:
            self._write(epoch)

    def set_position(self, ecef_m: Sequence[float]) -> None:
        """For the header, where no fix will give one."""
        self._builder.position_m = ecef_m

    def close(self) -> None:
        for epoch in self._builder.finish():
            self._write(epoch)
        if self._signals is None:
            _log.warning("the RINEX file has no observations: no ephemeris came to give the week")
            # As a trailer, so that a flowgraph that is started again writes a better one.
            self._output.close(self._header(self._choose_signals(), None))
        self._output.close()

    def _write(self, epoch: ObservationEpoch) -> None:
        if (signals := self._signals) is None:
            signals = self._signals = self._choose_signals()
            self._channels = {
                str(Satellite(signal.system, prn)): channel
                for signal in self._builder.signals
                for prn, channel in signal.channels.items()
            } | {str(e.satellite): e.channel for e in epoch.observations if e.channel is not None}
            self._output.set_header(self._header(signals, epoch.time))
        satellites: dict[str, list[str]] = {}
        for each in epoch.observations:
            name, own = rinex_lines.satellite_name(each.satellite), signals[each.satellite.system]
            if each.channel != self._channels.get(name, each.channel):
                # A reader would take its phase and Doppler for those of another carrier.
                each = each._replace(phase_cycles=None, doppler_hz=None)
            if name and each.signal in own:
                fields = satellites.setdefault(name, [" " * len(_KINDS) * _FIELD_WIDTH] * len(own))
                fields[own.index(each.signal)] = _fields(each)
        moment = epoch.time.to_datetime()
        seconds = moment.second + moment.microsecond / 1e6
        lines = [f"> {moment:%Y %m %d %H %M} {seconds:010.7f}  0{len(satellites):3}"]
        lines += [(name + "".join(satellites[name])).rstrip() for name in sorted(satellites)]
        self._output.write("".join(f"{line}\n" for line in lines).encode())

    def _choose_signals(self) -> dict[str, list[Signal]]:
        signals = []
        for signal in self._builder.signals:
            if signal.rinex_codes and signal.rinex_version <= self._version:
                signals.append(signal)
            else:
                advice = "; version 4 keeps its observations" if signal.rinex_codes else ""
                _log.warning("RINEX %d has no code for %s%s", self._version, signal.name, advice)
        return {name: [*filter(system.sends, signals)] for name, system in SYSTEMS.items()}

    def _header(self, signals: dict[str, list[Signal]], first: GpsTime | None) -> bytes:
        lines = self._header_lines(signals, first)
        return rinex_lines.header(self._version, "OBSERVATION DATA", first, lines)

    def _header_lines(
        self, signals: dict[str, list[Signal]], first: GpsTime | None
    ) -> Iterator[tuple[str, str]]:
        station = self._station
        yield station.marker or "UNKNOWN", "MARKER NAME"
        yield "NON_GEODETIC", "MARKER TYPE"
        yield "", "OBSERVER / AGENCY"
        yield f"{'':20}{'gnss-icd':20}{gnss_icd.__version__}", "REC # / TYPE / VERS"
        yield f"{'':20}{station.antenna}", "ANT # / TYPE"
        yield "".join(f"{e:14.4f}" for e in self._builder.position_m), "APPROX POSITION XYZ"
        yield f"{station.antenna_height_m:14.4f}{0:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N"
        for system, own in signals.items():
            types = [f" {kind}{signal.rinex_codes[0]}" for signal in own for kind in _KINDS]
            for n in range(0, len(types), _TYPES_ON_A_LINE):
                head = "" if n else f"{SYSTEMS[system].letter}  {len(types):3}"
                yield f"{head:6}{''.join(types[n : n + _TYPES_ON_A_LINE])}", "SYS / # / OBS TYPES"
        if any(each.channels for own in signals.values() for each in own):
            yield from self._channel_lines()
        yield "DBHZ", "SIGNAL STRENGTH UNIT"
        if first:
            moment = first.to_datetime()
            whole = "".join(f"{part:6}" for part in moment.timetuple()[:5])
            seconds = moment.second + moment.microsecond / 1e6
            yield f"{whole}{seconds:13.7f}{'':5}GPS", "TIME OF FIRST OBS"
        # The phases are aligned already, and these lines say by how much that moved them.
        for system, own in signals.items() if self._version == 3 else ():
            for signal in own:
                cycles = SYSTEMS[system].alignment_cycles(signal)
                shift = f"{cycles:9.5f}" if cycles else ""
                code = f"{SYSTEMS[system].letter} L{signal.rinex_codes[0]}"
                yield code + shift, "SYS / PHASE SHIFT"

    def _channel_lines(self) -> Iterator[tuple[str, str]]:
        entries = [f"{name} {channel:2} " for name, channel in sorted(self._channels.items())]
        for n in range(0, max(len(entries), 1), _CHANNELS_ON_A_LINE):
            head = "" if n else len(entries)
            yield (
                f"{head:3} {''.join(entries[n : n + _CHANNELS_ON_A_LINE])}",
                rinex_lines.CHANNELS_LABEL,
            )
        if self._version == 3:
            yield "", "GLONASS COD/PHS/BIS"


def _fields(observed: Observation) -> str:
    strength = min(max(int((observed.cn0_dbhz or 0) / 6), 1), 9)
    lost_lock = observed.slipped + 2 * (not observed.half_cycle_resolved)
    return "".join(
        " " * _FIELD_WIDTH
        if value is None or not -1e9 < value < 1e10
        else f"{value:14.3f}{flags:2}"
        for value, flags in (
            (observed.pseudorange_m, f" {strength}"),
            (observed.phase_cycles, f"{lost_lock or ' '}{strength}"),
            (observed.doppler_hz, ""),
            (observed.cn0_dbhz, ""),
        )
    )
