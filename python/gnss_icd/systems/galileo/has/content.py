# SPDX-License-Identifier: GPL-3.0-or-later
"""The HAS message of type 1: a header, and blocks whose lengths follow from a mask."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.messages.items import (
    Choice,
    Flag,
    Item,
    Mask,
    Raw,
    Signed,
    Unsigned,
    alternating_bits,
)
from gnss_icd.messages.layout import Fields, Layout, as_fields
from gnss_icd.systems.galileo.has.pages import OCTETS


class Served(NamedTuple):
    system: str
    letter: str
    issue_bits: int
    message: str
    issue: str
    """The field by which that message's data sets are named."""
    codes: Sequence[str]
    """RINEX's, for each bit of the signal mask."""


_GPS_CODES = "1C - - 1S 1L 1X 2S 2L 2X 2P - 5I 5Q 5X - -"
_GALILEO_CODES = "1B 1C 1X 5I 5Q 5X 7I 7Q 7X 8I 8Q 8X 6B 6C 6X -"
SERVED = {
    0: Served("gps", "G", 8, "lnav", "iode", _GPS_CODES.split()),
    2: Served("galileo", "E", 10, "inav", "iod_nav", _GALILEO_CODES.split()),
}
BLOCKS = ("mask", "orbits", "clocks", "clock_subset", "code_biases", "phase_biases")
HEADER = Layout(
    Unsigned("toh", 12, unit="s"),
    *map(Flag, BLOCKS),
    Raw("reserved", 4),
    Unsigned("mask_id", 5),
    Unsigned("iod_set_id", 5),
)
VALIDITY = Choice(
    "validity_s", (5, 10, 15, 20, 30, 60, 90, 120, 180, 240, 300, 600, 900, 1800, 3600, None), "s"
)
_COUNT, _GNSS_ID = Unsigned("count", 4), Unsigned("gnss_id", 4)
_SYSTEM_MASK = Layout(_GNSS_ID, Mask("prns", 40), Mask("signals", 16))
_NAV_MESSAGE, _AFTER_MASK = Unsigned("nav_message", 3, default=0), Raw("reserved_mask", 6)
_MULTIPLIER = Choice("multiplier", (1, 2, 3, 4))


def _correction(name: str, width: int, scale: float, unit: str = "m") -> Signed:
    return Signed(name, width, scale, unit, missing=1 << width - 1)


OFFSETS = Layout(
    _correction("radial_m", 13, 0.0025),
    _correction("in_track_m", 12, 0.008),
    _correction("cross_track_m", 12, 0.008),
)
CLOCK_STEP_M, _CLOCK_BITS = 0.0025, 13
DO_NOT_USE_STEPS = (1 << _CLOCK_BITS - 1) - 1
_BIASES = {
    "code_biases": Layout(_correction("bias_m", 11, 0.02)),
    "phase_biases": Layout(
        _correction("bias_cycles", 11, 0.01, "cycles"), Unsigned("discontinuity", 2, default=0)
    ),
}
_PAGE_BITS = 8 * OCTETS

Masks = Sequence[Mapping[str, Any]]


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield "HAS message: header, with a flag for each block", HEADER
    yield "HAS message: each system of `mask`, before any `cells`", _SYSTEM_MASK
    yield "HAS message: the start of each other block", Layout(VALIDITY)
    yield "HAS message: each satellite of `orbits`, after its `iod`", OFFSETS
    for name, layout in _BIASES.items():
        yield f"HAS message: each signal of `{name}`", layout


class _Walk:
    """One walk through a message both reads and writes it. In reading, `fields` are filled."""

    def __init__(self, octets: bytes | None) -> None:
        self.is_reading = octets is not None
        self.bits, self.width = int.from_bytes(octets or b"", "big"), 8 * len(octets or b"")

    def step(self, fields: Fields, *items: Item | Layout) -> None:
        layout = items[0] if isinstance(items[0], Layout) else Layout(*items)
        if not self.is_reading:
            self.bits = self.bits << layout.width | layout.build(layout.pick(as_fields(fields)))
            self.width += layout.width
        elif layout.width > self.width:
            raise InputError("the HAS message ends within a block")
        else:
            self.width -= layout.width
            fields |= layout.parse(self.bits >> self.width & (1 << layout.width) - 1)

    def value(self, item: Item, given: Any) -> Any:
        self.step(own := {item.name: given}, item)
        return own[item.name]

    def entries(self, fields: Fields, name: str) -> list[Fields]:
        """A list with its count before it."""
        count = self.value(_COUNT, len(fields.get(name, ())))
        own: list[Fields] = fields.setdefault(name, [{} for _ in range(count)])
        return own

    def within(self, fields: Fields, name: str) -> Fields:
        """What is not given is sent as not available."""
        own: Fields = fields.setdefault(name, {}) if self.is_reading else fields.get(name, {})
        return dict(as_fields(own)) if not self.is_reading else own


def build(fields: Mapping[str, Any], mask: Masks = ()) -> bytes:
    """In whole pages. `mask` is needed unless the message has its own."""
    walk, own = _Walk(None), dict(as_fields(fields))
    walk.step(own | {name: name in own for name in BLOCKS}, HEADER)
    _blocks(walk, own, [name for name in BLOCKS if name in own], mask)
    padding = -walk.width % _PAGE_BITS
    bits = walk.bits << padding | alternating_bits(padding, 0)
    return bits.to_bytes((walk.width + padding) // 8, "big")


def parse(octets: bytes, masks: Mapping[int, Masks]) -> Fields:
    """`masks` are those that are known, by their ID. Without its own, it gives the header alone."""
    walk, fields = _Walk(octets), Fields()
    walk.step(fields, HEADER)
    present = [name for name in BLOCKS if fields.pop(name)]
    if "mask" in present or fields["mask_id"] in masks:
        _blocks(walk, fields, present, masks.get(fields["mask_id"], ()))
        # The pages have a CRC, but the message has none that would show a mixture of two.
        if walk.bits & (1 << walk.width) - 1 != alternating_bits(walk.width, 0):
            raise InputError("the HAS message does not end in its padding")
    return fields


def _blocks(walk: _Walk, fields: Fields, present: Sequence[str], mask: Masks) -> None:
    for name in present:
        if name == "mask":
            mask = [_mask(walk, each) for each in walk.entries(fields, name)]
            walk.step(fields, _AFTER_MASK)
            continue
        walk.step(block := walk.within(fields, name), VALIDITY)
        satellites = walk.within(block, "satellites")
        if name == "orbits":
            for system in mask:
                layout = Layout(Unsigned("iod", _served(system).issue_bits, default=0), OFFSETS)
                for each in names_in(system):
                    walk.step(walk.within(satellites, each), layout)
        elif name in _BIASES:
            for each, code in (cell for system in mask for cell in _cells(system)):
                walk.step(walk.within(walk.within(satellites, each), code), _BIASES[name])
        elif name == "clocks":
            systems = block.setdefault("systems", [{"gnss_id": e["gnss_id"]} for e in mask])
            for own in systems:
                walk.step(own, _MULTIPLIER)
            for own, system in zip(systems, mask, strict=True):
                _clocks(walk, satellites, names_in(system), own["multiplier"])
        else:
            _clock_subset(walk, block, satellites, mask)


def _mask(walk: _Walk, system: Fields) -> Fields:
    walk.step(system, _SYSTEM_MASK)
    if walk.value(Flag("cells"), "cells" in system):
        item = Mask("cells", len(system["signals"]))
        given = system.get("cells") or [None] * len(system["prns"])
        system["cells"] = [walk.value(item, each) for each in given]
    walk.step(system, _NAV_MESSAGE)
    return system


def _clock_subset(walk: _Walk, block: Fields, satellites: Fields, mask: Masks) -> None:
    for own in walk.entries(block, "systems"):
        walk.step(own, _GNSS_ID, _MULTIPLIER)
        names = [
            e for system in mask if system["gnss_id"] == own["gnss_id"] for e in names_in(system)
        ]
        given = [n for n, each in enumerate(names, 1) if each in satellites]
        places = walk.value(Mask("subset", len(names)), given)
        _clocks(walk, satellites, [names[n - 1] for n in places], own["multiplier"])


def _clocks(walk: _Walk, satellites: Fields, names: Sequence[str], multiplier: int) -> None:
    layout = Layout(item := _correction("clock_m", _CLOCK_BITS, CLOCK_STEP_M * multiplier))
    banned_m = item.decode(DO_NOT_USE_STEPS)
    for each in (walk.within(satellites, name) for name in names):
        if each.get("do_not_use"):
            each["clock_m"] = banned_m
        walk.step(each, layout)
        if each.get("clock_m") == banned_m:
            each |= {"clock_m": None, "do_not_use": True}


def _served(system: Mapping[str, Any]) -> Served:
    if system["gnss_id"] not in SERVED:
        raise InputError(f"HAS has no system with the GNSS ID {system['gnss_id']}")
    return SERVED[system["gnss_id"]]


def names_in(system: Mapping[str, Any]) -> list[str]:
    return [f"{_served(system).letter}{prn:02}" for prn in system["prns"]]


def _cells(system: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """A reserved signal goes by its place in the mask."""
    codes = [_served(system).codes[n - 1].replace("-", str(n)) for n in system["signals"]]
    every = [range(1, len(codes) + 1)] * len(system["prns"])
    for name, places in zip(names_in(system), system.get("cells", every), strict=True):
        yield from ((name, codes[n - 1]) for n in places)
