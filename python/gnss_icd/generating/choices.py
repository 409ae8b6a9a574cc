# SPDX-License-Identifier: GPL-3.0-or-later
"""The signals, messages and formats that a block's dialog offers."""

import itertools
from collections.abc import Callable

from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.messages.catalog import messages_with
from gnss_icd.messages.description import MESSAGES
from gnss_icd.signals.catalog import ALL, find_signals, tuned_band
from gnss_icd.signals.description import SIGNALS, Signal


def choices(block: str, argument: str) -> list[str]:
    if argument == "message":
        stage = block.removeprefix("de").removesuffix("_encoder").removesuffix("_decoder")
        return [*(MESSAGES if block.startswith("message_") else messages_with(stage))]
    if argument in ("signal", "signals"):
        return _signals(block)
    return [*FORMATS] if argument == "sample_format" else []


def _signals(block: str) -> list[str]:
    def those(suits: Callable[[Signal], object]) -> list[str]:
        return [name for name, each in SIGNALS.items() if suits(each)]

    def is_convolutional(signal: Signal) -> bool:
        preamble = MESSAGES[signal.message].preamble
        return preamble is not None and preamble.is_convolutional

    on_l1 = find_signals(ALL, [tuned_band(4e6, None)])
    mixes = [",".join(each.name for each in on_l1 if not each.has_own_satellites)]
    match block:
        case "bit_sync":
            return those(lambda each: each.periods_per_symbol > 1 or not each.pilot)
        case "bpsk_modulator":
            return those(lambda each: not (each.pilot or each.data.overlay))
        case "d1_modulator" | "d2_modulator":
            return those(lambda each: each.other_form)
        case "glonass_modulator":
            return those(lambda each: each.channels)
        case "overlay_wipeoff":
            return those(lambda each: each.pilot)
        case "preamble_sync" | "viterbi_decoder":
            return those(is_convolutional)
        case "frame_sync":
            return those(lambda each: not is_convolutional(each))
        case "constellation_source":
            return [*SIGNALS, *mixes, ALL]
        case "tracking":
            return [*SIGNALS, *_handovers(), *mixes]
        case "receiver" | "search_plot":
            return [*those(lambda each: not each.has_long_code), *_handovers(), *mixes, ALL]
        case "snapshot_receiver":
            return [ALL, *those(lambda each: each.is_for_ranging and not each.has_long_code)]
    return [*SIGNALS]


def _handovers() -> list[str]:
    """Each long code, after a signal on its carrier that can give it the time."""
    return [
        f"{first.name},{long.name}"
        for first, long in itertools.permutations(SIGNALS.values(), 2)
        if long.has_long_code and not (first.has_long_code or first.has_own_satellites)
        if (first.carrier_hz, first.message) == (long.carrier_hz, long.message)
    ]
