"""What the engines need to know about a navigation message."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from gnss_icd.datatypes import Bits, Record, Soft
from gnss_icd.fec.coding_stage import CodingStage
from gnss_icd.fec.page_coding import PageCoding
from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.facts import Fact
from gnss_icd.messages.framer import Framer, Preamble
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.signals.description import Signal

if TYPE_CHECKING:
    from gnss_icd.formats.rinex.nav_records import RinexRecord
    from gnss_icd.messages.long_frame import LongFrame
    from gnss_icd.simulation.orbits.constellation import Constellation
    from gnss_icd.simulation.synthesis.broadcast import Broadcast


@dataclass(frozen=True, kw_only=True, eq=False)
class Message:
    name: str
    length: int
    """The bits of one frame, or its symbols if the decoder needs them soft."""
    build: Callable[[Mapping[str, Any]], Bits]
    parse: Callable[[Soft], Fields | None]
    """Takes `length` values, positive for logic 0. Returns None if a check fails."""
    ephemeris: type[Ephemeris]
    assembler: type[Assembler]
    broadcast: Callable[[Constellation, int, Signal], Broadcast]
    """The symbols that a PRN sends on a signal."""

    preamble: Preamble | None = None
    """How its frames are found, unless it has a `framer` of its own."""
    is_convolutional: bool = False
    """Whether its bits go through the rate 1/2, K = 7 code."""
    framer: Callable[[], Framer] | None = None
    long_frame: LongFrame | None = None
    """Its BCH and LDPC codes, if it has the 18 s frame."""
    page: PageCoding | None = None
    """Its sync pattern, convolutional code and interleaver, if each frame is coded by itself."""
    codings: Mapping[str, CodingStage] = field(default_factory=dict)
    """Any other channel code: its steps "ldpc", "bch" and "interleaver", in the order of sending.
    `parse` then also takes the bits that go into the first step."""
    stages: Callable[[Signal, str | DateHint | None], list[Any]] | None = None
    """Makes the blocks from symbols to records. By default, frame sync and the message parser,
    with the deinterleaver and the page decoder between them if it has a `page`, or the
    decoders of its `codings`."""
    describe_failure: Callable[[Record], Record] = lambda pdu: {}
    """More keys for the record of a frame that has failed its checks."""

    end_tow: Callable[[Fields], int | None] = lambda fields: fields.get("tow")
    """The time of week at which a frame ends, on its system's scale, if the frame tells."""
    week_bits: int | None = None
    """The bits of the week number, if they are too few to settle the date."""
    parts: Callable[[int, Fields], list[Fields]] = lambda prn, fields: [fields]
    """The groups of fields in one frame from a PRN."""
    facts: Callable[[int, Fields, GpsTime | None], Iterable[Fact]] = lambda prn, part, time: ()
    """What one of the parts says. The time is given once the receiver knows the week."""
    health: type[HealthWatch] = HealthWatch
    rinex: RinexRecord | None = None
    layouts: Callable[[], Iterable[tuple[str, Layout]]] = tuple
    """Each with its title, for docs/fields.md."""

    @property
    def system(self) -> str:
        return self.ephemeris.host

    @property
    def symbols(self) -> int:
        """Of one frame on the air."""
        plain = self.page.symbols if self.page else self.length * (1 + self.is_convolutional)
        return max([plain, *(each.coded for each in self.codings.values())])

    def facts_in(self, prn: int, fields: Fields, time: GpsTime | None = None) -> list[Fact]:
        """The facts of a whole frame. Some need the time."""
        return [fact for part in self.parts(prn, fields) for fact in self.facts(prn, part, time)]


def hard_decisions(parse: Callable[[Bits], Fields | None]) -> Callable[[Soft], Fields | None]:
    """Makes a message's `parse` from a function of bits."""
    return lambda symbols: parse((symbols < 0).astype(np.uint8))
