# SPDX-License-Identifier: GPL-3.0-or-later
"""The kinds of field, each between its bits and its value. Angles are in radians."""

import functools
import math
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, cast

import numpy as np

from gnss_icd.errors import InputError

SEMICIRCLE = 3.1415926535898
"""Radians, with the value of pi that the documents prescribe (IS-GPS-200D, 20.3.3.4.3.2)."""


def alternating_bits(width: int, first_bit: int = 1) -> int:
    return (1 << width + first_bit) // 3


class Item(Protocol):
    """A named run of bits."""

    @property
    def name(self) -> str: ...
    @property
    def width(self) -> int: ...
    def decode(self, raw: int) -> Any: ...
    def encode(self, value: Any) -> int:
        """Takes None for a value that was not given."""


# The abstract type is slow to check, so it comes last.
_REAL = float, int, numbers.Real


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

    @functools.cached_property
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
        if not isinstance(value, _REAL) or not -1e100 < cast(float, value) < 1e100:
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

    @functools.cached_property
    def steps(self) -> range:
        return range(-1 << self.width - 1, 1 << self.width - 1)


class SignMagnitude(Unsigned):
    """A sign bit and a magnitude. Both zeros are kept, so that any bits build again."""

    @functools.cached_property
    def steps(self) -> range:
        return range(1 - (1 << self.width - 1), 1 << self.width - 1)

    def decode(self, raw: int) -> float:
        sign, magnitude = divmod(raw, 1 << self.width - 1)
        return math.copysign(magnitude * self.scale, -sign or 1)

    def encode(self, value: Any) -> int:
        raw, value = super().encode(value), self.default if value is None else value
        is_negative = math.copysign(1, value) < 0
        return is_negative << self.width - 1 | (-raw % (1 << self.width) if is_negative else raw)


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
        if not (value is None or np.isscalar(value)) or value not in (None, 0, 1):
            raise InputError(f"{self.name} must be true or false, not {value!r}")
        return int(bool(value))


@dataclass(frozen=True)
class Raw:
    """Bits with no public meaning, as hexadecimal digits padded on the left."""

    name: str
    width: int
    alternating: bool = False
    """Whether the default is ones and zeros in turn, and not zeros."""
    first_bit: int = 1

    def decode(self, raw: int) -> str:
        return f"{raw:x}".zfill((self.width + 3) // 4)

    def encode(self, value: Any) -> int:
        if value is None:
            return alternating_bits(self.width, self.first_bit) if self.alternating else 0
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
        if not isinstance(values, Sequence | np.ndarray) or len(values) != self.count:
            raise InputError(f"{self.name} must be a list of {self.count} values")
        raw = 0
        for element in values:
            raw = raw << self.item.width | self.item.encode(element)
        return raw


@dataclass(frozen=True)
class Mask:
    """The numbers of the bits that are set, counted from 1."""

    name: str
    width: int

    def decode(self, raw: int) -> list[int]:
        return [n for n in range(1, self.width + 1) if raw >> self.width - n & 1]

    def encode(self, value: Any) -> int:
        listed, known = [] if value is None else value, range(1, self.width + 1)
        if not isinstance(listed, Sequence) or not all(
            isinstance(each, numbers.Integral) and int(each) in known for each in listed
        ):
            raise InputError(f"{self.name} must be a list of numbers from 1 to {self.width}")
        return sum(1 << self.width - int(each) for each in set(listed))


@dataclass(frozen=True)
class Choice:
    """An index into a table of values. A reserved entry is None."""

    name: str
    values: tuple[float | None, ...]
    unit: str = ""

    @property
    def width(self) -> int:
        return (len(self.values) - 1).bit_length()

    def decode(self, raw: int) -> float | None:
        return self.values[raw]

    def encode(self, value: Any) -> int:
        if not (value is None or isinstance(value, numbers.Real)) or value not in self.values:
            raise InputError(f"{self.name} must be one of {list(self.values)}, not {value!r}")
        return self.values.index(value)
