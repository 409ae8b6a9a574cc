# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that choose a radio in place of files."""

import argparse
import datetime
import sys
from typing import Any

from gnss_icd.cli import arguments, band_arguments
from gnss_icd.cli.inputs import Input
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.recording import Recording, readable_time
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.radio.presets import choose_rate, parse_device
from gnss_icd.signals.band import Band, middle_of
from gnss_icd.signals.catalog import ALL, find_signals, tuned_band
from gnss_icd.signals.description import Signal

_WIDEST_RATE = 20e6
# Half of the widest main lobe has three quarters of the power.
_GOOD_REACH_HZ = 5e6
# A computer without a clock of its own starts in 1970, or at its last update.
_FIRST_LIKELY_YEAR = 2025


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--device",
        metavar="OSMOSDR_ARGS",
        help="a radio: rtl=0, rtl_tcp=HOST:PORT, hackrf, bladerf, airspy, uhd, pluto, lime, "
        "rsp (an SDRplay), and so on",
    )
    add("--gain", type=arguments.number, metavar="DB", help="of the radio (default: its preset's)")
    add("--bias-tee", action="store_true", help="power the antenna through its cable")


def check(options: argparse.Namespace) -> None:
    if bool(options.files) == (options.device is not None):
        raise InputError("give either a FILE or a --device")
    if options.files and (options.gain is not None or options.bias_tee):
        raise InputError("--gain and --bias-tee are for a --device")
    if options.device is not None and any(
        (options.format, options.bit_order, options.coding, options.conjugate)
    ):
        raise InputError("--format, --bit-order, --coding and --conjugate are for files")


def open_radio(options: argparse.Namespace, opener: Any) -> tuple[Any, Input]:
    """`opener` takes the device's text, the rate and the centre, and has what the radio reports."""
    options.signals = options.signals or ALL
    device = parse_device(options.device, options.bias_tee)
    (rate,), (center_hz,) = (
        band_arguments.for_each_file(options, e, 1) for e in ("rate", "center")
    )
    # Without a rate, "all" is what the radio can give of the signals near its centre.
    widest = rate or min(device.preset.most_rate, _WIDEST_RATE)
    signals = find_signals(options.signals, [tuned_band(widest, center_hz)])
    options.signals = ",".join(each.name for each in signals)
    center_hz = center_hz or middle_of(signals)
    needed = max(Band(0, center_hz).least_rate(each, center_hz) for each in signals)
    asked = (
        choose_rate(device, needed, max(_good_rate(each, center_hz) for each in signals))
        if rate is None
        else Band.holding(signals, rate, center_hz).sample_rate
    )
    radio = opener(device.arguments, asked, center_hz)
    band = Band.holding(signals, radio.sample_rate, radio.center_hz)
    print(
        f"{device.arguments}: {band.sample_rate / 1e6:.9g} Msps at {band.center_hz / 1e6:.10g} MHz",
        file=sys.stderr,
    )
    now = datetime.datetime.now(datetime.timezone.utc)
    is_live = device.driver != "file" and now.year >= _FIRST_LIKELY_YEAR
    start = readable_time(f"{now:%Y-%m-%dT%H:%M:%S}Z") if is_live else None
    recording = Recording(
        device.arguments, FORMATS["cf32"], band.sample_rate, band.center_hz, start=start
    )
    return radio, Input(recording, band, list(signals))


def _good_rate(signal: Signal, center_hz: float) -> float:
    """It holds the main lobes of every frequency channel, in whole Msps."""
    carriers_hz = [signal.on(each).carrier_hz for each in (None, *signal.channels.values())]
    reach_hz = max(abs(each - center_hz) for each in carriers_hz)
    return round(2 * (reach_hz + min(signal.main_lobe_hz, _GOOD_REACH_HZ)), -6)
