"""Writes the choices of signals and messages into Companion's block definitions.

python3 -m gnss_icd.blocks.companion_lists grc
"""

import itertools
import re
import sys
from collections.abc import Callable
from pathlib import Path

from gnss_icd.registry import MESSAGES, SIGNALS
from gnss_icd.signals.catalog import ALL, demo_bands
from gnss_icd.signals.description import Signal

_LIST = re.compile(r"(^- id: (?:signals?|message)\n(?:  .*\n)*?  options: ).*", re.MULTILINE)


def choices(block: str) -> list[str]:
    def signals(suits: Callable[[Signal], object]) -> list[str]:
        return [name for name, each in SIGNALS.items() if suits(each)]

    match block.split("_"):
        case ["bch" | "ldpc" as step, _]:
            return [name for name, e in MESSAGES.items() if e.long_frame or step in e.codings]
        case ["page", _]:
            return [name for name, each in MESSAGES.items() if each.page]
        case ["interleaver" | "deinterleaver"]:
            return [
                name
                for name, each in MESSAGES.items()
                if each.long_frame or each.page or "interleaver" in each.codings
            ]
        case ["message", "parser" | "builder"]:
            return [*MESSAGES]
        case ["bit", "sync"]:
            return signals(lambda each: each.periods_per_symbol > 1)
        case ["bpsk", "modulator"]:
            return signals(lambda each: not each.pilot)
        case ["overlay", "wipeoff"]:
            return signals(lambda each: each.pilot)
        case ["preamble", "sync"]:
            return signals(lambda each: MESSAGES[each.message].preamble)
        case ["viterbi", "decoder"]:
            return ["", *signals(lambda each: MESSAGES[each.message].is_convolutional)]
        case ["constellation", "source"]:
            return [*SIGNALS, *_mixes(), ALL]
        case ["tracking"]:
            return [*SIGNALS, *_handovers(), *_mixes()]
        case ["receiver"] | ["search", "plot"]:
            return [*signals(lambda each: not each.has_long_code), *_handovers(), *_mixes(), ALL]
        case ["snapshot", "receiver"]:
            return [ALL, *signals(lambda each: each.is_for_ranging and not each.has_long_code)]
    return [*SIGNALS]


def _handovers() -> list[str]:
    """Each long code, after a signal on its carrier that can give it the time."""
    return [
        f"{first.name},{long.name}"
        for first, long in itertools.permutations(SIGNALS.values(), 2)
        if long.has_long_code and not first.has_long_code
        if (first.carrier_hz, first.message) == (long.carrier_hz, long.message)
    ]


def _mixes() -> list[str]:
    return [names for names in demo_bands() if "," in names]


def with_current_lists(path: Path) -> str:
    names = choices(path.name.removeprefix("gnss_icd_").removesuffix(".block.yml"))
    listed = ", ".join(each if re.fullmatch(r"[\w-]+", each) else f"'{each}'" for each in names)
    return _LIST.sub(lambda match: f"{match[1]}[{listed}]", path.read_text())


if __name__ == "__main__":
    for definition in Path(sys.argv[1]).glob("*.block.yml"):
        definition.write_text(with_current_lists(definition))
