# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals by the names that users give them."""

from collections.abc import Iterable, Sequence

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import SIGNALS, Signal, cheapest_to_search

LONGEST_WHOLE_CODE = 1 << 20
ALL = "all"


def find_signal(signal: str | Signal) -> Signal:
    return signal if isinstance(signal, Signal) else SIGNALS.find(signal)


def usual_signals() -> list[Signal]:
    """The signals that are received when the user names none."""
    return [each for each in SIGNALS.values() if each.is_usual]


def find_signals(
    signals: str | Iterable[str | Signal], bands: Sequence[Band] = ()
) -> tuple[Signal, ...]:
    """From a comma-separated list or a sequence, each once.

    "all" stands for those on the air that the bands hold, band by band; without bands, for all.
    """
    found: list[Signal] = []
    for name in signals.split(",") if isinstance(signals, str) else signals:
        found += _on_air_in(bands) if is_all(name) else [find_signal(name)]
    if not found:
        raise InputError(f"no signal was named; choose from {', '.join(SIGNALS)}")
    return tuple(dict.fromkeys(found))


def is_all(name: str | Signal) -> bool:
    return isinstance(name, str) and name.strip().lower() == ALL


def tuned_band(
    sample_rate: float, center_hz: float | None, real: bool = False, kind: type[Band] = Band
) -> Band:
    """For "all". Without a centre it is at the carrier of the first usual signal."""
    return kind(float(sample_rate), float(center_hz or usual_signals()[0].carrier_hz), bool(real))


def likeliest(signals: Sequence[Signal]) -> Signal:
    """The one to look for when only one is: a usual signal is on the air everywhere."""
    return cheapest_to_search([each for each in signals if each.is_usual] or signals)


def _on_air_in(bands: Sequence[Band]) -> list[Signal]:
    on_air = [each for each in SIGNALS.values() if each.is_on_air]
    for band in bands:
        if not any(map(band.holds, on_air)):
            # This raises, and says what would hold the nearest.
            nearest = min(on_air, key=lambda e: (abs(band.offset_hz(e)), e.needed_hz))
            band.holding(nearest, band.sample_rate, band.center_hz, band.real)
    return [each for band in bands for each in _held(band, on_air)] if bands else on_air


def _held(band: Band, signals: Sequence[Signal]) -> list[Signal]:
    """A front end passes one Nyquist zone, and the lowest that has a signal is the likeliest."""
    held = [*filter(band.holds, signals)]
    return [each for each in held if band.nyquist_zone(each) == min(map(band.nyquist_zone, held))]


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
