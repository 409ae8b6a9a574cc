"""Signals and PRNs by the names that users give them."""

import re
from collections.abc import Iterable, Sequence

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.signals.description import Signal
from gnss_icd.signals.gps_ca import GPS_L1CA, GPS_L2CA
from gnss_icd.signals.gps_l1c import GPS_L1C
from gnss_icd.signals.gps_l5 import GPS_L5
from gnss_icd.signals.gps_p import GPS_L1P, GPS_L2P
from gnss_icd.signals.navic_l1 import NAVIC_L1

SIGNALS = {
    signal.name: signal
    for signal in (GPS_L1CA, GPS_L1C, GPS_L5, NAVIC_L1, GPS_L1P, GPS_L2P, GPS_L2CA)
}

LONGEST_WHOLE_CODE = 1 << 20

Prns = str | Iterable[int] | None


def find_signal(signal: str | Signal) -> Signal:
    if isinstance(signal, Signal):
        return signal
    try:
        return SIGNALS[str(signal).strip().lower()]
    except KeyError:
        raise InputError(f"unknown signal {signal!r}; choose from {', '.join(SIGNALS)}") from None


def find_signals(signals: str | Iterable[str | Signal]) -> tuple[Signal, ...]:
    """From a comma-separated list or a sequence, each once."""
    names = signals.split(",") if isinstance(signals, str) else signals
    found = tuple(dict.fromkeys(find_signal(name) for name in names))
    if not found:
        raise InputError(f"no signal was named; choose from {', '.join(SIGNALS)}")
    return found


def code_chips(
    signal: str, prn: int, component: str = "data", first_chip: int = 0, length: int | None = None
) -> Bits:
    """Logic values of a code, which repeats in both directions. By default, one whole code."""
    code = find_signal(signal).code(component, prn)
    if length is None and code.length > LONGEST_WHOLE_CODE:
        raise InputError(f"this code has {code.length} chips; give the length that you want")
    if length is not None and length < 0:
        raise InputError(f"the length must not be negative, not {length}")
    return code.chips(first_chip % code.length, code.length if length is None else length)


def is_unnamed(prns: Prns) -> bool:
    return prns is None or (isinstance(prns, str) and not prns.strip())


def select_prns(signal: Signal, prns: Prns) -> tuple[int, ...]:
    """From a list such as "1-32,193" or a sequence. None or "" gives the signal's usual PRNs."""
    if prns is None or is_unnamed(prns):
        return tuple(signal.default_prns)
    numbers = _parse_prns(prns) if isinstance(prns, str) else prns
    selected = tuple(sorted({signal.check_prn(prn) for prn in numbers}))
    if not selected:
        raise InputError("the PRN list is empty; leave it out to get the usual PRNs")
    return selected


def share_prns(signals: Sequence[Signal], prns: Prns) -> dict[Signal, tuple[int, ...]]:
    """Each signal's part of one list. A PRN that none of them has is an error."""
    if is_unnamed(prns):
        return {signal: select_prns(signal, None) for signal in signals}
    numbers = select_prns(max(signals, key=lambda signal: len(signal.prns)), prns)
    return {signal: tuple(prn for prn in numbers if prn in signal.prns) for signal in signals}


def _parse_prns(text: str) -> list[int]:
    prns: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", item)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span:
            raise InputError(f"cannot read {item!r} in the PRN list; write it like 1-32,193")
        prns.extend(span)
    return prns
