"""Writes RINEX 4 navigation files from message and ephemeris records."""

import logging
from collections.abc import Iterable
from typing import Any

import gnss_icd
from gnss_icd.datatypes import Record
from gnss_icd.formats import rinex_records
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.rinex_records import NUMBER_WIDTH
from gnss_icd.navigation.atmosphere import Klobuchar
from gnss_icd.navigation.data_sets import CNAV_LATE_FIELDS, ephemeris_in
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime, nearest_week

_log = logging.getLogger(__name__)

# The date of creation is left blank, so that the same input gives the same file.
_HEADER = (
    (f"{4.02:9.2f}{'':11}{'NAVIGATION DATA':20}M", "RINEX VERSION / TYPE"),
    (f"gnss-icd {gnss_icd.__version__}", "PGM / RUN BY / DATE"),
    ("", "END OF HEADER"),
)


class NavigationWriter:
    """A CNAV or CNAV-2 set waits for the message with its group delays, or for `close`."""

    def __init__(self, path: Pathname) -> None:
        self._output = Output(path)
        self._waiting: dict[tuple[str, int], Record] = {}
        self._latest: dict[tuple[str, int], Ephemeris] = {}
        self._written_models: set[tuple[Any, ...]] = set()
        self._write(f"{text:60}{label}" for text, label in _HEADER)

    def add(self, record: Record) -> None:
        if record.get("type") == "ephemeris":
            self._add_ephemeris(record)
        elif record.get("type") == "message" and "tow" in record:
            fields = record["fields"].get("subframe3") or record["fields"]
            self._add_delays(record, fields)
            self._add_models(record, fields)

    def close(self) -> None:
        for key in list(self._waiting):
            self._write_ephemeris(key)

    def _add_ephemeris(self, record: Record) -> None:
        key = record["message"], record["prn"]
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
        numbers = rinex_records.to_numbers(ephemeris, record["tow"])
        first, *rest = (
            _numbers(numbers.get(name) for name in line) for line in rinex_records.NAMES[key[0]]
        )
        epoch = _epoch(ephemeris.reference_time.nearest(ephemeris.t_oc))
        self._write(
            (
                f"> EPH {satellite} {rinex_records.TAGS[key[0]]}",
                f"{satellite} {epoch}{first}",
                *(f"    {line}" for line in rest),
            )
        )

    def _add_models(self, message: Record, fields: Record) -> None:
        """The ionosphere and UTC of GPS, once an ephemeris has told the week."""
        ephemeris = self._latest.get((message["message"], message["prn"]))
        if not ephemeris or not (satellite := _satellite(ephemeris)).startswith("G"):
            return
        sent = ephemeris.reference_time.nearest(message["tow"])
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

    def _is_new(self, *model: Any) -> bool:
        is_new = model not in self._written_models
        self._written_models.add(model)
        return is_new

    def _write(self, lines: Iterable[str]) -> None:
        self._output.write("".join(f"{line}\n" for line in lines).encode())


def _satellite(ephemeris: Ephemeris) -> str:
    """Empty if it does not fit two digits."""
    letter = rinex_records.SYSTEM_LETTERS[ephemeris.system]
    number = ephemeris.prn - rinex_records.PRN_OFFSETS[letter]
    return f"{letter}{number:02}" if number < 100 else ""


def _epoch(time: GpsTime) -> str:
    return f"{time.to_datetime():%Y %m %d %H %M %S}"


def _numbers(values: Iterable[float | None]) -> str:
    return "".join(
        " " * NUMBER_WIDTH if value is None else f"{value:{NUMBER_WIDTH}.12E}" for value in values
    )
