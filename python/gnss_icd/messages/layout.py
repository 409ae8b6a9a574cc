"""Bit layouts that are declared once and both build and parse.

Bits are held in integers, first bit on top. Values are in SI units and radians.
"""

import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, cast

from gnss_icd.errors import InputError

SEMICIRCLE = 3.1415926535898
"""Radians, with the value of pi that the documents prescribe (IS-GPS-200D, 20.3.3.4.3.2)."""

Fields = dict[str, Any]


class Item(Protocol):
    """A named run of bits."""

    @property
    def name(self) -> str: ...
    @property
    def width(self) -> int: ...
    def decode(self, raw: int) -> Any: ...
    def encode(self, value: Any) -> int:
        """Takes None for a value that was not given."""


@dataclass(frozen=True)
class Unsigned:
    """A number. It is an int if the scale is one, and is rounded to the nearest step if not."""

    name: str
    width: int
    scale: float = 1
    unit: str = ""
    default: float | None = None
    missing: int | None = None
    """The bits that stand for "not available", whose value is None."""

    @property
    def steps(self) -> range:
        return range(1 << self.width)

    def decode(self, raw: int) -> float | None:
        if raw == self.missing:
            return None
        return (raw if raw in self.steps else raw - (1 << self.width)) * self.scale

    def encode(self, value: Any) -> int:
        if value is None:
            if self.missing is not None:
                return self.missing
            if self.default is None:
                raise InputError(f"the field {self.name} needs a value")
            value = self.default
        if not isinstance(value, numbers.Real) or not -1e100 < cast(float, value) < 1e100:
            raise InputError(f"{self.name} must be a finite number, not {value!r}")
        step = self._nearest_step(value)
        raw = step % (1 << self.width)
        if step not in self.steps or raw == self.missing:
            limits = f"{self.steps[0] * self.scale:.10g} to {self.steps[-1] * self.scale:.10g}"
            reason = 'its bits mean "not available"' if step in self.steps else f"it holds {limits}"
            cause = f"{self.name} = {value} does not fit its {self.width} bits: {reason}"
            raise InputError(f"{cause} {self.unit}".strip())
        return raw

    def _nearest_step(self, value: Any) -> int:
        step = round(float(value) / self.scale)
        if isinstance(self.scale, int) and step * self.scale != value:
            multiple = "a whole number" if self.scale == 1 else f"a multiple of {self.scale}"
            raise InputError(f"{self.name} must be {multiple}, not {value}")
        return step


class Signed(Unsigned):
    """A number in two's complement."""

    @property
    def steps(self) -> range:
        return range(-1 << self.width - 1, 1 << self.width - 1)


class Angle(Signed):
    """An angle whose bits span the circle, from -pi to pi."""

    def __init__(self, name: str, width: int) -> None:
        super().__init__(name, width, SEMICIRCLE / (1 << width - 1), "rad")

    def _nearest_step(self, value: Any) -> int:
        step = super()._nearest_step(value)
        # An angle that rounds to +pi is sent as -pi, which is the same direction.
        return self.steps[0] if step == self.steps.stop else step


@dataclass(frozen=True)
class Flag:
    name: str
    width: int = 1

    def decode(self, raw: int) -> bool:
        return bool(raw)

    def encode(self, value: Any) -> int:
        if value not in (None, 0, 1):
            raise InputError(f"{self.name} must be true or false, not {value!r}")
        return int(bool(value))


@dataclass(frozen=True)
class Raw:
    """Bits with no public meaning, as hexadecimal digits padded on the left."""

    name: str
    width: int
    alternating: bool = False
    """Whether the default is ones and zeros in turn, and not zeros."""

    def decode(self, raw: int) -> str:
        return f"{raw:0{math.ceil(self.width / 4)}x}"

    def encode(self, value: Any) -> int:
        if value is None:
            return (2 << self.width) // 3 if self.alternating else 0
        is_hex = isinstance(value, str) and re.fullmatch("[0-9a-fA-F]+", value)
        if not is_hex or int(value, 16) >> self.width:
            raise InputError(f"{self.name} must be {self.width} bits in hexadecimal, not {value!r}")
        return int(value, 16)


@dataclass(frozen=True)
class Text:
    """Eight-bit characters, padded with spaces."""

    name: str
    length: int

    # The only character beyond ASCII, the degree sign, is octal 370 (IS-GPS-200D, 20.3.3.5.1.8).
    _ENCODING = "cp437"

    @property
    def width(self) -> int:
        return 8 * self.length

    def decode(self, raw: int) -> str:
        return raw.to_bytes(self.length, "big").decode(self._ENCODING)

    def encode(self, value: Any) -> int:
        text = "" if value is None else value
        if not isinstance(text, str) or len(text) > self.length:
            raise InputError(f"{self.name} must be up to {self.length} characters, not {value!r}")
        try:
            return int.from_bytes(text.ljust(self.length).encode(self._ENCODING), "big")
        except UnicodeEncodeError as error:
            raise InputError(f"{self.name} cannot hold {text[error.start]!r}") from None


@dataclass(frozen=True)
class Repeated:
    """A list of `count` values."""

    item: Item
    count: int

    @property
    def name(self) -> str:
        return self.item.name

    @property
    def width(self) -> int:
        return self.item.width * self.count

    def decode(self, raw: int) -> list[Any]:
        width = self.item.width
        mask = (1 << width) - 1
        return [self.item.decode(raw >> width * n & mask) for n in reversed(range(self.count))]

    def encode(self, value: Any) -> int:
        values = [None] * self.count if value is None else value
        if not isinstance(values, Sequence) or len(values) != self.count:
            raise InputError(f"{self.name} must be a list of {self.count} values")
        raw = 0
        for element in values:
            raw = raw << self.item.width | self.item.encode(element)
        return raw


@dataclass(frozen=True)
class Part:
    """`width` bits of an item that is sent in pieces, the most significant first."""

    item: Item
    width: int


@dataclass(frozen=True)
class Fixed:
    """Bits that are not a field, such as a preamble. Parsing skips them."""

    width: int
    value: int = 0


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
        self.items = {part.item.name: part.item for _, part in self.parts()}

    def parts(self) -> Iterator[tuple[int, Part]]:
        """Each run of a field's bits, with the number of bits before it."""
        offset = 0
        for entry in self._entries:
            if isinstance(entry, Part):
                yield offset, entry
            offset += entry.width

    def parse(self, bits: int) -> Fields:
        raws = dict.fromkeys(self.items, 0)
        for offset, part in self.parts():
            piece = bits >> (self.width - offset - part.width) & (1 << part.width) - 1
            raws[part.item.name] = raws[part.item.name] << part.width | piece
        return {name: self.items[name].decode(raw) for name, raw in raws.items()}

    def build(self, fields: Mapping[str, Any]) -> int:
        if unknown := fields.keys() - self.items.keys():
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
        """Those of `values` that are fields of this layout."""
        return {name: values[name] for name in self.items if name in values}

    def quantize(self, values: Mapping[str, Any]) -> Fields:
        """The picked values as a receiver would read them."""
        return {
            name: self.items[name].decode(self.items[name].encode(value))
            for name, value in self.pick(values).items()
        }
