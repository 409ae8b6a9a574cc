"""Ties each track's count of code periods to the time of week that its messages give."""

from dataclasses import dataclass
from fractions import Fraction

from gnss_icd.datatypes import Record
from gnss_icd.signals.description import Signal


@dataclass(frozen=True)
class _Anchor:
    """The satellite's time of week at the start of a period of one track."""

    track: int
    period: int
    tow: int


class SatelliteClocks:
    def __init__(self) -> None:
        self._anchors: dict[tuple[str, int], _Anchor] = {}

    def add_message(self, message: Record) -> None:
        if "track" in message and "tow" in message:
            anchor = _Anchor(message["track"], message["period"] + 1, message["tow"])
            self._anchors[message["signal"], message["prn"]] = anchor

    def time_sent(self, signal: Signal, tracked: Record) -> Fraction | None:
        """What the satellite's clock read when it sent what a measurement shows."""
        anchor = self._anchors.get((signal.name, tracked["prn"]))
        if signal.has_long_code:
            # It can only be tracked at the right time, so its periods count from the week's start.
            anchor = _Anchor(tracked["track"], 0, 0)
        if not anchor or anchor.track != tracked["track"]:
            return None
        periods: Fraction = tracked["period"] - anchor.period + Fraction(tracked["period_fraction"])
        return anchor.tow + periods * signal.period_s
