# SPDX-License-Identifier: GPL-3.0-or-later
"""The strings of the navigation message (4.3 to 4.7): 85 bits, in 2 s with their time mark."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.hamming import HammingCode
from gnss_icd.messages.items import SEMICIRCLE, Flag, Item, Raw, SignMagnitude, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout, as_fields, selector
from gnss_icd.records import Pdu

BITS, STRING_S, FRAME_S, SUPERFRAME_S = 85, 2, 30, 150
TIME_MARK = to_bits(0b111110001101110101000010010110, 30)
_DATA_BITS = 77
_STRING = Unsigned("string", 4)
_UNHEALTHY = Flag("l_n")


def _string(*entries: Item | Layout) -> Layout:
    return Layout(Fixed(1), _STRING, *entries).padded(_DATA_BITS)


def axis(name: str) -> Layout:
    return Layout(
        SignMagnitude(f"v{name}", 24, 1000 * 2**-20, "m/s"),
        SignMagnitude(f"a{name}", 5, 1000 * 2**-30, "m/s^2"),
        SignMagnitude(name, 27, 1000 * 2**-11, "m"),
    )


FRAME_TIME = Layout(
    Unsigned("t_k_hours", 5, unit="h"),
    Unsigned("t_k_minutes", 6, unit="min"),
    Unsigned("t_k_seconds", 1, 30, "s"),
)
TYPES = {  # Tables 4.5, 4.6, 4.9 and 4.11
    1: _string(Raw("reserved", 2), Unsigned("p1", 2), FRAME_TIME, axis("x")),
    2: _string(
        Unsigned("b_n", 3), Flag("p2"), Unsigned("t_b", 7, 900, "s"), Raw("reserved", 5), axis("y")
    ),
    3: _string(
        Flag("p3"),
        SignMagnitude("gamma_n", 11, 2**-40, "s/s"),
        Raw("reserved", 1),
        Unsigned("p", 2),
        _UNHEALTHY,
        axis("z"),
    ),
    4: _string(
        SignMagnitude("tau_n", 22, 2**-30, "s"),
        SignMagnitude("delta_tau_n", 5, 2**-30, "s"),
        Unsigned("e_n", 5, unit="days"),
        Raw("reserved", 14),
        Flag("p4"),
        Unsigned("f_t", 4),
        Raw("reserved2", 3),
        Unsigned("n_t", 11, unit="days"),
        Unsigned("n", 5),
        Unsigned("m", 2),
    ),
    5: _string(
        Unsigned("n_a", 11, unit="days"),
        SignMagnitude("tau_c", 32, 2**-31, "s"),
        Raw("reserved", 1),
        Unsigned("n4", 5),
        SignMagnitude("tau_gps", 22, 2**-30, "s"),
        _UNHEALTHY,
    ),
}
FIRST_OF_ALMANAC = _string(
    Flag("c_a"),
    Unsigned("m_a", 2),
    Unsigned("slot_a", 5),
    SignMagnitude("tau_a", 10, 2**-18, "s"),
    SignMagnitude("lambda_a", 21, 2**-20 * SEMICIRCLE, "rad"),
    SignMagnitude("delta_i_a", 18, 2**-20 * SEMICIRCLE, "rad"),
    Unsigned("e_a", 15, 2**-20),
)
SECOND_OF_ALMANAC = _string(
    SignMagnitude("omega_a", 16, 2**-15 * SEMICIRCLE, "rad"),
    Unsigned("t_lambda_a", 21, 2**-5, "s"),
    SignMagnitude("delta_t_a", 22, 2**-9, "s"),
    SignMagnitude("delta_t_dot_a", 7, 2**-14, "s/orbit"),
    Unsigned("h_a", 5),
    _UNHEALTHY,
)
TYPES |= {n: SECOND_OF_ALMANAC if n % 2 else FIRST_OF_ALMANAC for n in range(6, 16)}
EARTH_ROTATION_STRING = _string(
    SignMagnitude("b1", 11, 2**-10, "s"),
    SignMagnitude("b2", 10, 2**-16, "s/day"),
    Unsigned("kp", 2),
)
"""String 14 of a superframe's last frame. By itself it cannot be told from an almanac's."""
_OTHER = _string(Raw("bits", _DATA_BITS - 5))


def layout_for(fields: Mapping[str, Any]) -> Layout:
    if "kp" in as_fields(fields):
        return EARTH_ROTATION_STRING
    return TYPES.get(selector(fields, _STRING), _OTHER)


def build(fields: Mapping[str, Any]) -> Bits:
    return to_bits(layout_for(fields).build(fields), _DATA_BITS)


def passes(bits: Bits) -> bool:
    return not bits[0] and bool(bits[1:5].any())


def parse(bits: Bits) -> Fields | None:
    return TYPES[to_int(bits[:5])].parse(to_int(bits)) if passes(bits) else None


def _syndromes() -> list[int]:
    """Table 4.13 is Hamming's numbering from the last data bit on, and then the whole's parity."""
    numbers = [n for n in range(3, BITS) if n & n - 1]
    return [0x80 | n for n in (*numbers[::-1], 0, *(1 << n for n in reversed(range(7))))]


# The relative code doubles each error, and so the odds of the two that would pass the check.
_HAMMING = HammingCode(_syndromes(), distance=4, least_log_odds=24)


def _check(symbols: Soft) -> Pdu:
    bits, is_sure = _HAMMING.decode(symbols[None])
    return {"payload": bits[0], "valid": is_sure}


def _add_meander(bits: Bits) -> Bits:
    relative = np.bitwise_xor.accumulate(bits)
    return np.append(np.column_stack((relative, 1 - relative)), TIME_MARK)


def _remove_meander(symbols: Soft) -> Pdu:
    relative = symbols[: 2 * BITS : 2] - symbols[1 : 2 * BITS : 2]
    # The first bit is always 0, whichever way round the meander is.
    before = np.append(relative[0], relative[:-1])
    return {"payload": np.sign(relative * before) * np.minimum(abs(relative), abs(before))}


CODINGS = (
    CodingStage(
        "hamming",
        _DATA_BITS,
        BITS,
        lambda bits: _HAMMING.encode(bits[None])[0],
        memoryless(_check),
        is_check=True,
    ),
    CodingStage(
        "meander", BITS, 2 * BITS + len(TIME_MARK), _add_meander, memoryless(_remove_meander)
    ),
)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield from ((f"GLONASS string {number}", TYPES[number]) for number in range(1, 6))
    yield "GLONASS strings 6, 8, 10, 12 and 14", FIRST_OF_ALMANAC
    yield "GLONASS strings 7, 9, 11, 13 and 15", SECOND_OF_ALMANAC
    yield "GLONASS string 14 of frame 5", EARTH_ROTATION_STRING
