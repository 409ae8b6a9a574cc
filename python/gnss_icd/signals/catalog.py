"""Signals and PRNs by the names that users give them."""

import re
from collections.abc import Iterable

from gnss_icd.errors import InputError
from gnss_icd.signals.description import Signal
from gnss_icd.signals.gps_ca import GPS_L1CA

SIGNALS = {signal.name: signal for signal in (GPS_L1CA,)}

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


def select_prns(signal: Signal, prns: Prns) -> tuple[int, ...]:
    """From a list such as "1-32,193" or a sequence. None or "" gives the signal's usual PRNs."""
    if prns is None or (isinstance(prns, str) and not prns.strip()):
        return tuple(signal.default_prns)
    numbers = _parse_prns(prns) if isinstance(prns, str) else prns
    selected = tuple(sorted({signal.check_prn(prn) for prn in numbers}))
    if not selected:
        raise InputError("the PRN list is empty; leave it out to get the usual PRNs")
    return selected


def _parse_prns(text: str) -> list[int]:
    prns: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", item)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span:
            raise InputError(f"cannot read {item!r} in the PRN list; write it like 1-32,193")
        prns.extend(span)
    return prns
