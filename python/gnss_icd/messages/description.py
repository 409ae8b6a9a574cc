# SPDX-License-Identifier: GPL-3.0-or-later
"""What the engines need to know about a navigation message."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import as_soft, to_bits, to_hard, to_soft
from gnss_icd.fec.coding_stage import CodingStage, decode_all, encode_all
from gnss_icd.messages.assembler import Assembler, Combiner, NoDataSets
from gnss_icd.messages.authentication import AuthenticationScheme
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import SymbolStream, UnitStream
from gnss_icd.messages.facts import Fact
from gnss_icd.messages.framer import Framer, Preamble
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import Pdu
from gnss_icd.registry import Registry
from gnss_icd.signals.description import Signal


@dataclass(frozen=True, kw_only=True, eq=False)
class Message:
    name: str
    length: int
    """Of a whole frame, as logs and `build_message` have it: after the `codings` that fit."""
    build: Callable[[Mapping[str, Any]], Bits]
    """Gives the bits that go into the first of the `codings`."""
    parse: Callable[[Soft], Fields | None]
    """Takes those bits, positive for logic 0 and zero if unknown. None means a failed check."""
    ephemeris: type[Ephemeris] | None = None
    host: str = ""
    """The system of a message that has no ephemeris."""
    assembler: type[Assembler] = NoDataSets
    combiner: Callable[[], Combiner] | None = None
    """For a message of corrections, whose frames from all satellites are pieces of one whole."""
    authentication: AuthenticationScheme | None = None
    broadcast: Callable[[Constellation, int, Signal], UnitStream]
    """The frames that a PRN sends on a signal, with their checks but before any other coding."""

    preamble: Preamble | None = None
    """How its frames are found, unless it has a `framer` of its own."""
    framer: Callable[[], Framer] | None = None
    codings: Sequence[CodingStage] = ()
    """In the order of sending."""
    sent_by: Callable[[int], str] | None = None
    """Where a signal has two messages of one coding: the name of the one that a PRN sends."""
    toi_bits: int = 0
    """The bits at its head that the first of the `codings` protects, and gives as "toi"."""

    end_tow: Callable[[Fields], int | None] = lambda fields: fields.get("tow")
    """The time of week at which a frame ends, on its system's scale, if the frame tells."""
    timed_frames: int = 1
    """The most frames in a row that the assembler needs to tell the time."""
    week_bits: int | None = None
    """The bits of the week number, if they are too few to settle the date."""
    parts: Callable[[int, Fields], list[Fields]] = lambda prn, fields: [fields]
    """The groups of fields in one frame from a PRN."""
    facts: Callable[[int, Fields, GpsTime | None], Iterable[Fact]] = lambda prn, part, time: ()
    """What one of the parts says. The time is given once the receiver knows the week."""
    health: type[HealthWatch] = HealthWatch
    former_names: Mapping[str, str] = field(default_factory=dict)
    """Of fields, by the name that a stored scenario of version 1 may have for them."""
    layouts: Callable[[], Iterable[tuple[str, Layout]]] = tuple
    """Each with its title, for docs/fields.md."""

    def of(self, prn: int) -> "Message":
        return MESSAGES[self.sent_by(prn)] if self.sent_by else self

    @property
    def system(self) -> str:
        return self.ephemeris.host if self.ephemeris else self.host

    @property
    def is_convolutional(self) -> bool:
        return bool(self.preamble and self.preamble.is_convolutional)

    @property
    def symbols(self) -> int:
        """Of one frame on the air."""
        coded = self.codings[-1].coded if self.codings else self.length
        return coded * (1 + self.is_convolutional)

    @functools.cached_property
    def decodings(self) -> list[CodingStage]:
        """The codings in reverse. But the TOI helps to decode the body, and so comes before it."""
        stages = [*reversed(self.codings)]
        if self.toi_bits:
            stages.insert(-1, stages.pop())
        return stages

    @functools.cached_property
    def checks(self) -> list[CodingStage]:
        return [each for each in self.codings if each.is_check]

    @functools.cached_property
    def _in_a_frame(self) -> Sequence[CodingStage]:
        """Logs hold frames with their check, but without what the channel's coding adds to it."""
        return self.checks or [each for each in self.codings if each.coded <= self.length]

    @functools.cached_property
    def _frame_decodings(self) -> list[CodingStage]:
        return [each for each in self.decodings if each in self._in_a_frame]

    def build_frame(self, fields: Mapping[str, Any]) -> Bits:
        return encode_all(self._in_a_frame, self.build(fields))

    def parse_frame(self, symbols: Soft) -> Fields | None:
        return self.parse_decoded(decode_all(self._frame_decodings, symbols))

    def parse_sent(self, frame: Bits) -> Fields | None:
        """From a frame of a `broadcast`."""
        pdu = decode_all(reversed(self.checks), to_soft(frame))
        return self.parse(as_soft(pdu["payload"])) if pdu.get("valid", True) else None

    def parse_decoded(self, pdu: Pdu) -> Fields | None:
        """From what the last decoder gives."""
        last = self.codings[0] if self.codings else None
        symbols = as_soft(pdu.get("payload"), (last.plain if last else self.length) - self.toi_bits)
        if last and last.is_check and pdu.get("valid", True) is not True:
            return None
        if self.toi_bits:
            head = np.zeros(self.toi_bits, np.float32)
            if (toi := pdu.get("toi")) is not None and not toi >> self.toi_bits:
                head = to_soft(to_bits(toi, self.toi_bits))
            symbols = np.append(head, symbols)
        return self.parse(symbols)

    def encoded(self, frames: UnitStream) -> SymbolStream:
        """The symbols on the air, from a `broadcast`."""
        stages = [each for each in self.codings if not each.is_check]
        length = stages[-1].coded if stages else frames.length
        symbols: SymbolStream = UnitStream(lambda n: encode_all(stages, frames.frame(n)), length)
        if self.is_convolutional:
            symbols = functools.partial(convolutional.encode_stream, symbols)

        def on_air(first: int, count: int) -> Bits:
            zero, half = frames.first_symbol_near(first), count // 2
            if not half or zero == frames.first_symbol_near(first + count - 1):
                return symbols(first - zero, count)
            return np.append(on_air(first, half), on_air(first + half, count - half))

        return on_air

    def facts_in(self, prn: int, fields: Fields, time: GpsTime | None = None) -> list[Fact]:
        """The facts of a whole frame. Some need the time."""
        return [fact for part in self.parts(prn, fields) for fact in self.facts(prn, part, time)]


MESSAGES = Registry[Message]("message")


def hard_decisions(parse: Callable[[Bits], Fields | None]) -> Callable[[Soft], Fields | None]:
    """Makes a message's `parse` from a function of bits."""
    return lambda symbols: parse(to_hard(symbols))
