# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a wrong format, rate or centre, or an inverted spectrum."""

import contextlib
import dataclasses
import statistics
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.diagnostics import packing
from gnss_icd.diagnostics.findings import finding
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.navigation.time.gps_time import wrap
from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.tracking.code_carrier import HARMLESS_HZ
from gnss_icd.records import Finding
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_COMMON_MSPS = (
    2, 2.046, 2.048, 2.4, 2.5, 2.56, 2.6, 3, 3.2, 4, 4.092, 4.096, 5, 6, 8, 8.184, 10, 10.23, 12,
    12.5, 16, 16.368, 20, 20.46, 24, 25, 30, 32, 40, 50,
)  # fmt: skip
_TRIAL_S = 0.004
# On a usual sky, one of so many is in view with a probability of 99.8 %.
_MOST_COSTLY_PRNS = 16
_WINDOW_S = 0.02
_COMPARED = 4
_SKY_HZ = 7e3
_SIGMAS = 5.0
_MEASURING_ERROR = 0.1
_SIGNEDNESS_BYTES = 1 << 16

_INVERTED = finding("inverted_spectrum", "The spectrum is inverted.")


def decode(data: bytes, recording: Recording) -> Samples:
    own = recording.format
    assert own
    units = len(data) // own.unit_bytes
    samples = np.empty(units * own.unit_samples, np.complex64)
    own.decode(memoryview(data)[: units * own.unit_bytes], samples)
    return samples.conj() if recording.conjugate else samples


def try_other_descriptions(
    data: bytes, recording: Recording, band: Band, signal: Signal, prns: Sequence[int]
) -> Finding | None:
    """For samples in which nothing was found."""
    data = data[: round(16 * 2 * max(_TRIAL_S, 2 * float(signal.period_s)) * 50e6)]
    is_costly = new_acquirer(signal, band).is_costly
    prns = prns[:_MOST_COSTLY_PRNS] if is_costly else prns
    for verdict, changes in _guesses(recording, band, signal, is_costly):
        with contextlib.suppress(InputError):
            tuned = dataclasses.replace(recording, center_hz=band.center_hz)
            other = dataclasses.replace(tuned, **changes)
            assert other.format and other.sample_rate
            own = Band.holding(signal, other.sample_rate, other.center_hz, other.format.real)
            acquirer = new_acquirer(signal, own)
            count = acquirer.samples_for(_TRIAL_S)
            samples = _first_samples(data, other, count)
            if len(samples) < count:
                continue
            if found := acquirer.find(
                samples, [*map(acquirer.everywhere, own.tracked_prns(signal, prns))]
            ):
                is_reread = "format" in changes
                return (is_reread and compare_packings(data, other, own, signal, found)) or verdict
    return None


def compare_packings(
    data: bytes, recording: Recording, band: Band, signal: Signal, found: Sequence[Detection]
) -> Finding | None:
    """For packed samples in which these satellites were found."""
    if not isinstance(given := recording.format, BitFields):
        return None
    acquirer = new_acquirer(signal, band)
    count = acquirer.samples_for(_WINDOW_S)
    # Another bit order may mirror the spectrum.
    requests = [
        Request(each.prn, -abs(each.doppler_hz) - 500, abs(each.doppler_hz) + 500)
        for each in sorted(found, key=lambda each: -each.cn0_dbhz)[:_COMPARED]
    ]

    def search(reading: BitFields) -> list[Detection]:
        samples = _first_samples(data, dataclasses.replace(recording, format=reading), count)
        return acquirer.find(samples, requests)

    best = packing.strongest_reading(given, search)
    return None if best == given else _wrong_format(best, "The satellites are strongest")


def _first_samples(data: bytes, recording: Recording, count: int) -> Samples:
    assert recording.format
    units = -(-count // recording.format.unit_samples)
    return decode(data[: units * recording.format.unit_bytes], recording)[:count]


def _guesses(
    recording: Recording, band: Band, signal: Signal, is_costly: bool
) -> Iterator[tuple[Finding, dict[str, Any]]]:
    if band.offset_hz(signal) and not band.real:
        yield _INVERTED, {"conjugate": not recording.conjugate}
    given, packed = recording.format, [e for e in FORMATS.values() if isinstance(e, BitFields)]
    if not is_costly:
        # These move the sign bits. The other codings only weaken the satellites.
        packed += [e.with_options("lsb") for e in packed]
        packed += [e.with_options("magnitude-sign") for e in packed if e.bits > 1]
    plain = [each for each in FORMATS.values() if not isinstance(each, BitFields)]
    is_packed = isinstance(given, BitFields)
    yield from _other_formats(given, [*given.variants()] if isinstance(given, BitFields) else [])
    yield from _other_formats(given, plain + packed * is_packed)
    rates = sorted((1e6 * e for e in _COMMON_MSPS), key=lambda e: abs(np.log(e / band.sample_rate)))
    for rate in rates[: 5 if is_costly else None]:
        if rate != band.sample_rate:
            yield _wrong_rate(rate), {"sample_rate": rate}
    # Radios are tuned to the carrier, beside it by a round amount, or to a round frequency.
    offsets = [0.0, band.sample_rate / 4, -band.sample_rate / 4, signal.carrier_hz % 1e6]
    if not is_costly:
        steps = [n * 1e5 for n in range(1, 11)] + [n * 5e5 for n in range(1, 11)]
        offsets += [sign * each for each in (*steps, 2.5e5, 1.023e6, 4.092e6) for sign in (1, -1)]
        offsets += [signal.carrier_hz % 5e5 + n * 5e5 for n in range(-10, 10)]
    for offset_hz in dict.fromkeys(offsets):
        if (center_hz := signal.carrier_hz - offset_hz) != band.center_hz:
            yield _wrong_center(center_hz), {"center_hz": center_hz}
    # Last, since whole bytes at half the given rate show satellites as 4-bit samples too.
    yield from _other_formats(given, packed * (not is_packed))


def _other_formats(
    given: SampleFormat | None, formats: Sequence[SampleFormat]
) -> Iterator[tuple[Finding, dict[str, Any]]]:
    for each in (each for each in formats if each != given):
        yield _wrong_format(each, "Satellites appear"), {"format": each}


def check_signedness(data: bytes, recording: Recording) -> Finding | None:
    """The sign bit alone carries the signals, so satellites are found in either reading."""
    if isinstance(recording.format, BitFields):
        head = data[:_SIGNEDNESS_BYTES]
        return packing.coding_by_levels(
            lambda each: decode(head, dataclasses.replace(recording, format=each)), recording.format
        )
    name = {"ci8": "cu8", "cu8": "ci8"}.get(recording.format.name if recording.format else "")
    if name is None:
        return None
    readings = recording, dataclasses.replace(recording, format=FORMATS[name])
    given, other = (decode(data[:_SIGNEDNESS_BYTES], each).var() for each in readings)
    if other < given / 4:
        return _wrong_format(FORMATS[name], "The noise has its proper shape")
    return None


def _wrong_format(right: SampleFormat, sign: str) -> Finding:
    flags = right.flags if isinstance(right, BitFields) else f"--format {right.name}"
    text = f"{sign} if the samples are read as {right.name}."
    return finding("wrong_format", text, f"Give {flags}.")


def _wrong_rate(rate: float) -> Finding:
    text = f"The satellites' codes fit a rate of {rate / 1e6:.7g} Msps."
    return finding("wrong_rate", text, f"Give --rate {rate / 1e6:.7g}e6.")


def _wrong_center(center_hz: float) -> Finding:
    text = f"The satellites lie where they would with {center_hz / 1e6:.8g} MHz at 0 Hz."
    return finding("wrong_center", text, f"Give --center {center_hz / 1e6:.8g}e6.")


def compare_code_and_carrier(
    samples: Samples, band: Band, signal: Signal, found: Sequence[Detection]
) -> Finding | None:
    """In unbroken samples, each code is stretched by as much as its carrier's Doppler says."""
    acquirer = new_acquirer(signal, band, SearchSettings(max_doppler_hz=0))
    count = acquirer.samples_for(_WINDOW_S)
    if len(samples) < 2 * count:
        return None
    requests = [Request(e.prn, e.doppler_hz - 100, e.doppler_hz + 100) for e in found]
    firsts, lasts = (
        {e.prn: e for e in acquirer.find(part, requests)}
        for part in (samples[:count], samples[-count:])
    )
    seconds, period_s = (len(samples) - count) / band.sample_rate, float(signal.period_s)
    carriers_hz, excess_hz = [], []
    for prn in sorted(firsts.keys() & lasts.keys()):
        early_s = firsts[prn].later(signal, seconds).code_delay_s - lasts[prn].code_delay_s
        carriers_hz.append(firsts[prn].doppler_hz)
        excess_hz.append(wrap(early_s, period_s) / seconds * signal.carrier_hz)
    if len(carriers_hz) < 3:
        return None

    def sigma(values: Sequence[float]) -> float:
        return statistics.median(abs(each - statistics.median(values)) for each in values)

    mirrored_hz = [excess + 2 * own for excess, own in zip(excess_hz, carriers_hz, strict=True)]
    if np.std(carriers_hz) > 300 and np.std(mirrored_hz) < np.std(excess_hz) / 2:
        return _INVERTED
    excess, doppler_hz = statistics.median(excess_hz), statistics.median(carriers_hz)
    if abs(excess) < HARMLESS_HZ + _SIGMAS * sigma(excess_hz):
        return None
    return explain_divergence(excess, doppler_hz, band, signal)


def explain_divergence(excess_hz: float, doppler_hz: float, band: Band, signal: Signal) -> Finding:
    """For codes whose Doppler exceeds that of their carriers, which is about `doppler_hz`."""
    if abs(doppler_hz + excess_hz) < abs(doppler_hz) > _SKY_HZ:
        return _wrong_center(round(band.center_hz + excess_hz, -3))
    rate = band.sample_rate / (1 + excess_hz / signal.carrier_hz)
    common = min((1e6 * each for each in _COMMON_MSPS), key=lambda each: abs(each - rate))
    is_common = abs(common - rate) < _MEASURING_ERROR * abs(band.sample_rate - rate)
    return _wrong_rate(common if is_common else round(rate, -1))
