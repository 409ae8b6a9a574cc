"""Signals by the names that users give them."""

from collections.abc import Iterable

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.registry import SIGNALS
from gnss_icd.signals.description import Signal

LONGEST_WHOLE_CODE = 1 << 20


def find_signal(signal: str | Signal) -> Signal:
    return signal if isinstance(signal, Signal) else SIGNALS.find(signal)


def usual_signals() -> list[Signal]:
    """The signals that are received when the user names none."""
    return [each for each in SIGNALS.values() if each.is_usual]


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


def demo_bands() -> dict[str, float]:
    """The demo's signals on each carrier, and their sample rate."""
    carriers: dict[float, list[Signal]] = {}
    for signal in SIGNALS.values():
        if signal.demo_rate:
            carriers.setdefault(signal.carrier_hz, []).append(signal)
    return {
        ",".join(each.name for each in own): max(each.demo_rate for each in own)
        for own in carriers.values()
    }
