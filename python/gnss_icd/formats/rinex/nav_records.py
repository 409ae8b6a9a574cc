# SPDX-License-Identifier: GPL-3.0-or-later
"""What each number of a RINEX ephemeris record is, for the reader and the writer."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar

from gnss_icd.datatypes import Values
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.registry import Registry

NUMBER_WIDTH = 19


def orbit_lines(second: str, fourth: str) -> tuple[str, ...]:
    """The first five lines of a Keplerian record. Lines 2 and 4 begin with the given terms."""
    return (
        "af0 af1 af2",
        f"{second} crs delta_n m0",
        "cuc e cus sqrt_a",
        f"{fourth} cic omega0 cis",
        "i0 crc omega omega_dot",
    )


class RinexRecord:
    """A message describes its record in a subclass. Names are those of its ephemeris's fields."""

    tag: ClassVar[str]
    """The message's name in version 4."""
    lines: ClassVar[tuple[str, ...]]
    """The names on each line; "-" is a spare."""
    newer_lines: ClassVar[int] = 0
    """So many of the last lines came with version 3.05."""
    whole_numbers: ClassVar[tuple[str, ...]] = ()
    optional: ClassVar[tuple[str, ...]] = ()
    """The terms for which a blank means unknown, and not zero."""
    model_tag: ClassVar[str] = ""
    """The message's name in ionosphere and time offset records, if that is another."""
    has_models: ClassVar[bool] = True
    """Whether those records are read and written for it."""
    is_in_version_3: ClassVar[bool] = False

    @cached_property
    def names(self) -> list[list[str]]:
        return [line.split() for line in self.lines]

    @cached_property
    def columns(self) -> list[str]:
        """Four for each line. The epoch's name is empty, as are those beyond the end of a line."""
        lines = [["", *self.names[0]], *self.names[1:]]
        return [name for line in lines for name in (*line, "", "", "")[:4]]

    def is_own(self, numbers: Values) -> bool:
        """Whether a record of version 3 is of this message, where two share the layout."""
        return True

    def ionosphere(self, system: SystemConstants, terms: Sequence[float]) -> IonosphereModel | None:
        """From the numbers of a record of version 4, with its spares."""
        return system.ionosphere(terms) if system.ionosphere else None

    def epoch(self, ephemeris: Ephemeris) -> GpsTime:
        """On the time scale of the record."""
        return GpsTime(ephemeris.week, ephemeris.t_oe).nearest(ephemeris.t_oc)

    def sent(self, ephemeris: Ephemeris, sent_tow: float) -> GpsTime:
        """In GPS time."""
        return ephemeris.reference_time.nearest(sent_tow) + SYSTEMS[ephemeris.host].behind_gps_s

    def more_numbers(self, ephemeris: Any) -> Values:
        """The record's numbers that are not simply fields of the ephemeris."""
        return {}

    def more_fields(self, values: Values) -> Values:
        """The reverse of `more_numbers`."""
        return {}

    def is_complete(self, record: Values) -> bool:
        """Whether an ephemeris record can be written without waiting for `late_terms`."""
        return True

    def late_terms(self, waiting: Values, fields: Values) -> Values | None:
        """What a later message adds to an ephemeris record, if it completes it."""
        return None

    def to_numbers(self, ephemeris: Ephemeris, sent_tow: float) -> Values:
        # It counts from the start of the week of t_oe, and may be negative.
        sent = GpsTime(ephemeris.week, ephemeris.t_oe).nearest(sent_tow)
        numbers = ephemeris.to_fields() | {"sent_tow": sent - GpsTime(ephemeris.week, 0)}
        return numbers | self.more_numbers(ephemeris)

    def to_fields(self, prn: int, clock_time: GpsTime, numbers: dict[str, float | None]) -> Values:
        """A blank is None in `numbers`."""
        whole = {"t_oe", "health", "ura_index", *self.whole_numbers}
        values: Values = {
            name: round(value or 0) if name in whole else value or 0.0
            for name, value in numbers.items()
            if value is not None or name not in self.optional
        }
        # Writers disagree on the week: some truncate it, and some give that of the transmission.
        reference = clock_time.nearest(values.setdefault("t_oe", round(clock_time.tow)))
        values |= {"prn": prn, "week": reference.week, "t_oc": round(clock_time.tow)}
        return values | self.more_fields(values)


RINEX_RECORDS = Registry[RinexRecord]("message")


def epoch_text(time: GpsTime) -> str:
    return f"{time.to_datetime():%Y %m %d %H %M %S}"


def numbers_text(values: Iterable[float | None]) -> str:
    return "".join(
        " " * NUMBER_WIDTH if value is None else f"{value:{NUMBER_WIDTH}.12E}" for value in values
    )
