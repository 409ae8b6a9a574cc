"""Writes RINEX 3 and 4 navigation files from message and ephemeris records."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.datatypes import Record
from gnss_icd.formats import rinex_lines, rinex_records
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex_records import NUMBER_WIDTH
from gnss_icd.formats.streams import open_stream
from gnss_icd.navigation.data_sets import CNAV_LATE_FIELDS, ephemeris_in
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime, nearest_week
from gnss_icd.navigation.ionosphere import Klobuchar
from gnss_icd.navigation.utc import has_arbitrary_bits

_log = logging.getLogger(__name__)

# Version 3 has the models in its header, where comments keep their place until they come.
_MODEL_LINES = ("alpha", "beta", "utc", "leap")


class NavigationWriter:
    """A CNAV or CNAV-2 set waits for the message with its group delays, or for `close`."""

    def __init__(self, target: Pathname, version: int = 4) -> None:
        self._version = rinex_lines.check_version(version)
        self._output = open_stream(target)
        self._waiting: dict[tuple[str, int], Record] = {}
        self._latest: dict[tuple[str, int], Ephemeris] = {}
        self._said: set[tuple[Any, ...]] = set()
        self._header = dict.fromkeys(_MODEL_LINES if version == 3 else (), ("", "COMMENT"))

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            if record.get("type") == "ephemeris":
                self._add_ephemeris(record)
            elif record.get("type") == "message" and "tow" in record:
                fields = record["fields"].get("subframe3") or record["fields"]
                if not has_arbitrary_bits(fields):
                    self._add_delays(record, fields)
                    self._add_models(record, fields)

    def close(self) -> None:
        for key in list(self._waiting):
            self._write_ephemeris(key)
        self._write(())
        self._output.close()

    def _add_ephemeris(self, record: Record) -> None:
        key = record["message"], record["prn"]
        if self._latest.get(key) == ephemeris_in(record):  # Two signals may bring one message.
            return
        if key in self._waiting:
            self._write_ephemeris(key)
        self._latest[key], self._waiting[key] = ephemeris_in(record), record
        if "isc_l1ca" not in record or (key[0] == "cnav" and record["wn_op"] is not None):
            self._write_ephemeris(key)

    def _add_delays(self, message: Record, fields: Record) -> None:
        key = message["message"], message["prn"]
        waiting = self._waiting.get(key)
        if not waiting or not {"isc_l1ca", "alpha0"} <= fields.keys():
            return
        issue = message["fields"].get("subframe2") or fields
        if (issue.get("t_oc", issue.get("t_oe")), issue["t_op"]) == (
            waiting["t_oe"],
            waiting["t_op"],
        ):
            late = {name: fields[name] for name in CNAV_LATE_FIELDS if name in fields}
            late["wn_op"] = nearest_week(issue["wn_op"], 8, waiting["week"])
            self._waiting[key] = waiting | late
            self._write_ephemeris(key)

    def _write_ephemeris(self, key: tuple[str, int]) -> None:
        record = self._waiting.pop(key)
        ephemeris = ephemeris_in(record)
        if not (satellite := _satellite(ephemeris)):
            _log.warning("RINEX has no name for PRN %d, so its ephemeris is left out", key[1])
            return
        if self._version == 3 and key[0] != "lnav":
            if self._is_new(key[0]):
                _log.warning(
                    "RINEX 3 has no record for %s; version 4 keeps its ephemerides", key[0]
                )
            return
        numbers = rinex_records.to_numbers(ephemeris, record["tow"])
        first, *rest = (
            _numbers(numbers.get(name) for name in line) for line in rinex_records.NAMES[key[0]]
        )
        epoch = _epoch(ephemeris.reference_time.nearest(ephemeris.t_oc))
        tag = [f"> EPH {satellite} {rinex_records.TAGS[key[0]]}"] * (self._version == 4)
        self._write((*tag, f"{satellite} {epoch}{first}", *(f"    {line}" for line in rest)))

    def _add_models(self, message: Record, fields: Record) -> None:
        """The ionosphere and UTC of GPS, once an ephemeris has told the week."""
        ephemeris = self._latest.get((message["message"], message["prn"]))
        if not ephemeris or not (satellite := _satellite(ephemeris)).startswith("G"):
            return
        sent = ephemeris.reference_time.nearest(message["tow"])
        if self._version == 3:
            self._add_header_models(fields, sent)
            return
        tag = "LNAV" if message["message"] == "lnav" else "CNVX"
        if "alpha0" in fields:
            terms = tuple(Klobuchar.from_fields(fields).to_fields().values())
            if self._is_new(tag, terms):
                head = f"> ION {satellite} {tag}"
                lines = [
                    _epoch(sent) + _numbers(terms[:3]),
                    _numbers(terms[3:7]),
                    _numbers(terms[7:]),
                ]
                self._write((head, *(f"    {line}" for line in lines)))
        if "t_ot" in fields:
            reference = GpsTime(nearest_week(fields["wn_ot"], 8, sent.week), fields["t_ot"])
            terms = (fields["a0"], fields["a1"], fields.get("a2", 0.0))
            if self._is_new(tag, reference, terms):
                lines = [
                    f"{_epoch(reference)} {'GPUT':38}UTC(USNO)",
                    _numbers((sent - GpsTime(reference.week, 0), *terms)),
                ]
                self._write((f"> STO {satellite} {tag}", *(f"    {line}" for line in lines)))

    def _add_header_models(self, fields: Record, sent: GpsTime) -> None:
        for name in ("alpha", "beta") if "alpha0" in fields else ():
            terms = "".join(f"{fields[f'{name}{n}']:12.4E}" for n in range(4))
            self._header[name] = f"GPS{name[0].upper()} {terms}", "IONOSPHERIC CORR"
        if "t_ot" in fields:
            reference = f"{fields['t_ot']:7}{nearest_week(fields['wn_ot'], 8, sent.week):5}"
            drift = f"GPUT {fields['a0']:17.10E}{fields['a1']:16.9E}{reference}"
            self._header["utc"] = drift, "TIME SYSTEM CORR"
            self._header["leap"] = f"{fields['delta_t_ls']:6}", "LEAP SECONDS"
        if "alpha0" in fields or "t_ot" in fields:
            self._write(())

    def _is_new(self, *news: Any) -> bool:
        is_new = news not in self._said
        self._said.add(news)
        return is_new

    def _write(self, lines: Iterable[str]) -> None:
        header = rinex_lines.header(self._version, "NAVIGATION DATA", self._header.values())
        self._output.set_header(header)
        self._output.write("".join(f"{line}\n" for line in lines).encode())


def _satellite(ephemeris: Ephemeris) -> str:
    return rinex_lines.satellite_name(ephemeris.system, ephemeris.prn)


def _epoch(time: GpsTime) -> str:
    return f"{time.to_datetime():%Y %m %d %H %M %S}"


def _numbers(values: Iterable[float | None]) -> str:
    return "".join(
        " " * NUMBER_WIDTH if value is None else f"{value:{NUMBER_WIDTH}.12E}" for value in values
    )
