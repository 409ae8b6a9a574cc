# SPDX-License-Identifier: GPL-3.0-or-later
"""Bit layouts that are declared once and both build and parse.

Bits are held in integers, first bit on top.
"""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.messages.items import Item, Raw, Unsigned, alternating_bits

Fields = dict[str, Any]


class Part(NamedTuple):
    """`width` bits of an item that is sent in pieces, the most significant first."""

    item: Item
    width: int


@dataclass(frozen=True)
class Fixed:
    """Bits that are not a field, such as a preamble. Parsing skips them."""

    width: int
    value: int = 0


@dataclass(frozen=True)
class Implied:
    """A flag that is always true, because the layout's fixed bits say so."""

    name: str
    width: int = 0

    def decode(self, raw: int) -> bool:
        return True

    def encode(self, value: Any) -> int:
        if not (value is None or value is True):
            raise InputError(f"{self.name} must be true here, or left out, not {value!r}")
        return 0


class Layout:
    def __init__(self, *entries: "Item | Part | Fixed | Layout") -> None:
        self._entries: list[Part | Fixed] = []
        for entry in entries:
            if isinstance(entry, Layout):
                self._entries += entry._entries
            elif isinstance(entry, Part | Fixed):
                self._entries.append(entry)
            else:
                self._entries.append(Part(entry, entry.width))
        self.width = sum(entry.width for entry in self._entries)

    @functools.cached_property
    def items(self) -> dict[str, Item]:
        return {part.item.name: part.item for _, part in self.parts()}

    def padded(self, width: int) -> "Layout":
        """With reserved bits at the end, if it is narrower than `width`."""
        return Layout(self, Raw("reserved", width - self.width)) if width != self.width else self

    def parts(self) -> Iterator[tuple[int, Part]]:
        """Each run of a field's bits, with the number of bits before it."""
        offset = 0
        for entry in self._entries:
            if isinstance(entry, Part):
                yield offset, entry
            offset += entry.width

    def parse(self, bits: int) -> Fields:
        fields: Fields = {}
        for name, shift, mask, more, decode in self._readings:
            raw = bits >> shift & mask
            for lower, width in more:
                raw = raw << width | bits >> lower & (1 << width) - 1
            fields[name] = decode(raw) if decode else raw
        return fields

    @functools.cached_property
    def _readings(self) -> list[tuple[str, int, int, list[tuple[int, int]], Any]]:
        """For each field: its first piece, any further ones, and what gives its value."""
        pieces: dict[str, list[tuple[int, int]]] = {name: [] for name in self.items}
        for offset, part in self.parts():
            pieces[part.item.name].append((self.width - offset - part.width, part.width))
        readings = []
        for name, ((shift, width), *more) in pieces.items():
            item = self.items[name]
            is_count = type(item) is Unsigned and item.scale == 1 and item.missing is None
            is_count = is_count and type(item.decode(0)) is int
            readings.append(
                (name, shift, (1 << width) - 1, more, None if is_count else item.decode)
            )
        return readings

    def build(self, fields: Mapping[str, Any]) -> int:
        if unknown := as_fields(fields).keys() - self.items.keys():
            raise InputError(
                f"this message has no field {', '.join(sorted(map(str, unknown)))}; "
                f"its fields are {', '.join(self.items)}"
            )
        raws = {name: item.encode(fields.get(name)) for name, item in self.items.items()}
        unsent = {name: item.width for name, item in self.items.items()}
        bits = 0
        for entry in self._entries:
            if isinstance(entry, Fixed):
                piece = entry.value
            else:
                unsent[entry.item.name] -= entry.width
                piece = raws[entry.item.name] >> unsent[entry.item.name] & (1 << entry.width) - 1
            bits = bits << entry.width | piece
        return bits

    def pick(self, values: Mapping[str, Any]) -> Fields:
        """The entries of `values` that are fields of this layout."""
        return {name: values[name] for name in self.items if name in values}

    def quantize(self, values: Mapping[str, Any]) -> Fields:
        """The picked values as a receiver would read them."""
        return {
            name: self.items[name].decode(self.items[name].encode(value))
            for name, value in self.pick(values).items()
        }


@dataclass(frozen=True)
class Packets:
    """A list of up to `count` dictionaries.

    Where there are fewer, the next one's "prn" is `no_prn` and filler follows. Bits that break this
    rule parse as a full list, so that nothing is lost.
    """

    name: str
    layout: Layout
    count: int
    no_prn: int | None = None

    @property
    def width(self) -> int:
        return self.count * self.layout.width

    def decode(self, raw: int) -> list[Fields]:
        packets = []
        for left in range(self.count, 0, -1):
            raw &= (1 << left * self.layout.width) - 1
            if self.no_prn is not None and raw == self._filler(left):
                break
            packets.append(self.layout.parse(raw >> (left - 1) * self.layout.width))
        return packets

    def encode(self, value: Any) -> int:
        packets = ([{}] * self.count if self.no_prn is None else []) if value is None else value
        least = self.count if self.no_prn is None else 0
        if not isinstance(packets, list | tuple) or not least <= len(packets) <= self.count:
            amount = self.count if least else f"up to {self.count}"
            raise InputError(f"{self.name} must be a list of {amount} dictionaries")
        raw = 0
        for packet in packets:
            raw = raw << self.layout.width | self.layout.build(packet)
        left = self.count - len(packets)
        return raw << left * self.layout.width | self._filler(left) if left else raw

    def _filler(self, packets: int) -> int:
        assert self.no_prn is not None
        offset, prn = next(each for each in self.layout.parts() if each[1].item.name == "prn")
        rest = packets * self.layout.width - offset - prn.width
        return self.no_prn << rest | alternating_bits(rest)


@dataclass(frozen=True)
class Either:
    """A dictionary in one of two layouts, which both begin with the bit that chooses."""

    name: str
    layouts: tuple[Layout, Layout]

    @property
    def width(self) -> int:
        return self.layouts[0].width

    def decode(self, raw: int) -> Fields:
        return self.layouts[raw >> self.width - 1].parse(raw)

    def encode(self, value: Any) -> int:
        if value is None:
            return 0
        choice = next(iter(self.layouts[0].items.values()))
        return self.layouts[selector(value, choice)].build(value)


def as_fields(fields: Any) -> Mapping[str, Any]:
    if not isinstance(fields, Mapping):
        raise InputError(f"the fields must be a dictionary, not {fields!r}")
    return fields


def selector(fields: Any, item: Item) -> int:
    """The checked bits of a field that chooses the layout."""
    return item.encode(as_fields(fields).get(item.name))
