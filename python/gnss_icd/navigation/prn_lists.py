# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists of satellites as users write them: 1-32,193 or G05,J01-04."""

import logging
import re
from collections.abc import Iterable, Sequence

from gnss_icd.errors import InputError
from gnss_icd.navigation.systems import SYSTEMS, Satellite, system_with_letter
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

Prns = str | int | Iterable[int | str | Satellite] | None

_ITEM = re.compile(r"\s*([A-Z]?)([0-9]{1,4})\s*(?:-\s*\1?([0-9]{1,4})\s*)?")


def is_unnamed(prns: Prns) -> bool:
    return prns is None or (isinstance(prns, str) and not prns.strip())


def select_prns(signal: Signal, prns: Prns) -> tuple[int, ...]:
    """None or "" gives the signal's usual PRNs."""
    return share_prns([signal], prns)[signal]


def share_prns(signals: Sequence[Signal], prns: Prns) -> dict[Signal, tuple[int, ...]]:
    """Each signal's part of one list. A bare number is a PRN of every signal that has it."""
    if prns is None or is_unnamed(prns):
        return {signal: tuple(signal.default_prns) for signal in signals}
    shares: dict[Signal, set[int]] = {signal: set() for signal in signals}
    unused = None
    for item in read_prns(prns):
        if isinstance(item, Satellite):
            system, prn = SYSTEMS[item.system], item.prn
            owners = [each for each in signals if system.sends(each) and prn in each.prns]
            if not owners:
                names = ", ".join(each.name for each in signals)
                unused = f"{item} is a {system.title} satellite that does not send {names}"
        else:
            owners = [each for each in signals if item in each.prns]
            prn = (owners or [max(signals, key=lambda each: len(each.prns))])[0].check_prn(item)
        for signal in owners:
            shares[signal].add(prn)
    if not any(shares.values()):
        raise InputError(unused or "the PRN list is empty; leave it out to get the usual PRNs")
    if unused:
        # It is no error, since one list may serve the bands of a scenario in turn.
        _log.warning("%s", unused)
    return {signal: tuple(sorted(own)) for signal, own in shares.items()}


def read_prns(prns: str | int | Iterable[int | str | Satellite]) -> list[int | Satellite]:
    items: list[int | Satellite] = []
    listed = prns if isinstance(prns, Iterable) else [prns]
    for item in prns.split(",") if isinstance(prns, str) else listed:
        items += _read_span(item) if isinstance(item, str) else [item]
    return items


def _read_span(text: str) -> Sequence[int | Satellite]:
    match = _ITEM.fullmatch(text.upper())
    span = range(int(match[2]), int(match[3] or match[2]) + 1) if match else range(0)
    if not match or not span:
        raise InputError(f"cannot read {text!r} in the PRN list; write it like 1-32,193 or G05,J01")
    if not match[1]:
        return span
    if (system := system_with_letter(match[1])) is None:
        known = ", ".join(f"{each.letter} ({each.title})" for each in SYSTEMS.values())
        raise InputError(f"no system has the letter of {text.strip()!r}; choose from {known}")
    first, last = (prn - system.prn_offset for prn in (system.prns[0], system.prns[-1]))
    if span[0] < first or span[-1] > last:
        raise InputError(
            f"there is no {text.strip()}; {system.title} has "
            f"{system.letter}{first:02} to {system.letter}{last:02}"
        )
    return [Satellite(system.name, system.prn_offset + number) for number in span]
