# SPDX-License-Identifier: GPL-3.0-or-later
"""The subframes of D1 and D2 (BDS-SIS-ICD 2.0, 5): 224 bits, in ten words with their parity.

A term that two subframes or pages share is there as the whole numbers `_msbs` and `_lsbs`.
The almanacs beyond PRN 30 are of version 3.0.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.hamming import HammingCode
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.messages.items import SEMICIRCLE, Angle, Item, Mask, Raw, Repeated, Signed, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout, Packets, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import Pdu
from gnss_icd.systems.beidou import fields as common

BITS = 300
PREAMBLE = to_bits(0b11100010010, 11)
_DATA_BITS = 224
_SUBFRAME = Unsigned("subframe", 3)
_HEADER = Layout(
    Fixed(len(PREAMBLE), to_int(PREAMBLE)),
    Raw("reserved0", 4),
    _SUBFRAME,
    Unsigned("sow", 20, unit="s"),
)
_SPARE = Raw("reserved1", 1)
_PAGE = Unsigned("page", 7)

DELTA_N = Signed("delta_n", 16, 2**-43 * SEMICIRCLE, "rad/s")
DATA_SET = Layout(  # Tables 5-7 and 5-10
    Unsigned("health", 1),
    Unsigned("aodc", 5),
    Unsigned("ura_index", 4),
    Unsigned("t_oc", 17, 8, "s"),
    Signed("t_gd", 10, 1e-10, "s"),
    Signed("t_gd2", 10, 1e-10, "s"),
    Signed("af0", 24, 2**-33, "s"),
    Signed("af1", 22, 2**-50, "s/s"),
    Signed("af2", 11, 2**-66, "s/s^2"),
    Unsigned("aode", 5),
    Unsigned("t_oe", 17, 8, "s"),
    Unsigned("sqrt_a", 32, 2**-19, "m^0.5"),
    Unsigned("e", 32, 2**-33),
    *(Angle(name, 32) for name in ("omega", "m0", "omega0", "i0")),
    DELTA_N,
    Signed("omega_dot", 24, 2**-43 * SEMICIRCLE, "rad/s"),
    Signed("i_dot", 14, 2**-43 * SEMICIRCLE, "rad/s"),
    *(Signed(name, 18, 2**-31, "rad") for name in ("cuc", "cus", "cic", "cis")),
    *(Signed(name, 18, 2**-6, "m") for name in ("crc", "crs")),
)
ALMANAC = Layout(  # Table 5-13
    Unsigned("sqrt_a", 24, 2**-11, "m^0.5"),
    Signed("af1", 11, 2**-38, "s/s"),
    Signed("af0", 11, 2**-20, "s"),
    Angle("omega0", 24),
    Unsigned("e", 17, 2**-21),
    Signed("delta_i", 16, 2**-19 * SEMICIRCLE, "rad"),
    Unsigned("t_oa", 8, 2**12, "s"),
    Signed("omega_dot", 17, 2**-38 * SEMICIRCLE, "rad/s"),
    Angle("omega", 24),
    Angle("m0", 24),
)
HAS_MORE_ALMANACS = 0b11
"""The `am_ep_id` which says that the pages with an `am_id` are in use."""
_AM_ID = Unsigned("am_id", 2)
OTHER_SYSTEMS = {"gps": "gps", "gal": "galileo", "glo": "glonass"}


def _healths(count: int) -> Repeated:
    return Repeated(Unsigned("healths", 9), count)


def _grid_points(count: int) -> Layout:
    point = Layout(Unsigned("delay", 9, 0.125, "m", missing=511), Unsigned("givei", 4, default=15))
    return Layout(Packets("grid_points", point, count))


def _correction(number: int) -> Layout:
    clock = Signed(f"delta_t{number}", 13, 0.1, "m", missing=0x1000)
    return Layout(Unsigned(f"rurai{number}", 4, default=15), clock)


_PAGES = {
    "almanac": Layout(ALMANAC, Unsigned("am_ep_id", 2)),
    "further almanac": Layout(ALMANAC, _AM_ID),
    "health of PRN 1-19": Layout(_healths(19)),
    "health of PRN 20-30": Layout(
        _healths(11), Unsigned("wn_a", 8, unit="weeks"), ALMANAC.items["t_oa"]
    ),
    "further health": Layout(_healths(13), _AM_ID),
    "time offsets": Layout(
        Raw("reserved2", 30),
        *(
            Signed(f"a{n}_{name}", 14 + 2 * n, 1e-10, ("s", "s/s")[n], default=0)
            for name in OTHER_SYSTEMS
            for n in range(2)
        ),
    ),
    "UTC": Layout(
        Signed("delta_t_ls", 8, unit="s"),
        Signed("delta_t_lsf", 8, unit="s"),
        Unsigned("wn_lsf", 8, unit="weeks"),
        Signed("a0", 32, 2**-30, "s"),
        Signed("a1", 24, 2**-50, "s/s"),
        Unsigned("dn", 8, unit="days"),
    ),
    "ionosphere grid": _grid_points(13),
    "end of the grid": _grid_points(4),
    "reserved": Layout(),
}


def _subframe(*entries: Item | Layout) -> Layout:
    return Layout(_HEADER, *entries).padded(_DATA_BITS)


def _terms(names: str) -> Layout:
    """`name:n` is a run of n bits that is not a whole term."""
    known = DATA_SET.items | KLOBUCHAR.items | {"week": common.WEEK}
    return Layout(
        *(
            (Raw if "reserved" in name else Unsigned)(name, int(bits)) if bits else known[name]
            for name, _, bits in (each.partition(":") for each in names.split())
        )
    )


@dataclass(frozen=True, eq=False)
class Format:
    title: str
    frame_s: int
    plain: Mapping[int, Layout]
    """By subframe, those that have one layout."""
    paged: Mapping[int, tuple[Layout, Mapping[int, Layout]]]
    """For the others: what follows the header up to the end of the page's number, and the pages."""
    data_set_parts: tuple[int, ...]
    """The subframes of D1, or the pages of D2's first, that hold the data set."""
    almanac_prns: Mapping[tuple[int, int], int]
    """By subframe and page. A further almanac's grows by 13 with each `am_id` above 1."""

    def layout_for(self, fields: Mapping[str, Any]) -> Layout:
        if (number := selector(fields, _SUBFRAME)) not in self.paged:
            return self.plain.get(number, _OTHER)
        head, pages = self.paged[number]
        return pages[selector(fields, head.items["page"])]

    def build(self, fields: Mapping[str, Any]) -> Bits:
        return to_bits(self.layout_for(fields).build(fields), _DATA_BITS)

    def parse(self, bits: Bits) -> Fields | None:
        if not passes(bits):
            return None
        fields = _HEADER.parse(to_int(bits[: _HEADER.width]))
        if paged := self.paged.get(fields["subframe"]):
            fields |= paged[0].parse(to_int(bits[_HEADER.width :][: paged[0].width]))
        return self.layout_for(fields).parse(to_int(bits))

    def end_tow(self, fields: Fields) -> int | None:
        """D1's SOW gives the start of its subframe. D2's gives that of its frame, of 3 s."""
        if fields["sow"] >= WEEK_S or (self is D2 and fields["subframe"] != 5):
            return None
        return int(fields["sow"] + (self.frame_s if self is D2 else self.frame_s // 5)) % WEEK_S


def _paged(head: Layout, contents: Mapping[int, Layout]) -> tuple[Layout, Mapping[int, Layout]]:
    layouts = {each: _subframe(head, each) for each in {*contents.values(), _PAGES["reserved"]}}
    numbers = range(1 << head.items["page"].width)
    return head, {n: layouts[contents.get(n, _PAGES["reserved"])] for n in numbers}


def _numbered(spans: Mapping[int, str]) -> tuple[Layout, Mapping[int, Layout]]:
    """Each kind of page lasts until the next that is listed."""
    kinds = {n: spans[max(e for e in spans if e <= n)] for n in range(min(spans), max(spans))}
    return _paged(Layout(_SPARE, _PAGE), {n: _PAGES[kind] for n, kind in kinds.items()})


_OTHER = _subframe()
_IONOSPHERE = " ".join(KLOBUCHAR.items)
_STATUS = "health aodc ura_index week t_oc t_gd t_gd2"
_HEALTH = "health of PRN 1-19", "health of PRN 20-30"
D1 = Format(
    "D1",
    30,
    {  # Figures 5-8 to 5-11
        1: _subframe(_terms(f"{_STATUS} {_IONOSPHERE} af2 af0 af1 aode")),
        2: _subframe(_terms("delta_n cuc m0 e cus crc crs sqrt_a t_oe_msbs:2")),
        3: _subframe(_terms("t_oe_lsbs:15 i0 cic omega_dot cis i_dot omega0 omega")),
    },
    {
        4: _numbered({1: "almanac", 25: "reserved"}),
        5: _numbered(
            {1: "almanac", 7: _HEALTH[0], 8: _HEALTH[1], 9: "time offsets", 10: "UTC"}
            | {11: "further almanac", 24: "further health", 25: "reserved"}
        ),
    },
    (1, 2, 3),
    {(4, n): n for n in range(1, 25)}
    | {(5, n): n + 24 for n in range(1, 7)}
    | {(5, n): n + 20 for n in range(11, 24)},
)
_D2_FIRST_PAGES = (  # Figure 5-14
    _STATUS,
    _IONOSPHERE,
    "reserved1:38 af0 af1_msbs:4",
    "af1_lsbs:18 af2 aode delta_n cuc_msbs:14",
    "cuc_lsbs:4 m0 cus e_msbs:10",
    "e_lsbs:22 sqrt_a cic_msbs:10",
    "cic_lsbs:8 cis t_oe i0_msbs:21",
    "i0_lsbs:11 crc crs omega_dot_msbs:19",
    "omega_dot_lsbs:5 omega0 omega_msbs:27",
    "omega_lsbs:5 i_dot",
)
_GRID = "ionosphere grid", "end of the grid"
D2 = Format(
    "D2",
    3,
    {  # Figures 5-15 to 5-18
        2: _subframe(
            _SPARE,
            Unsigned("page", 4),
            Unsigned("sat_h2", 2, default=0b11),
            Mask("corrected_prns", 30),
            Raw("reserved2", 60),
            Repeated(Unsigned("udreis", 4, default=15), 18),
            _correction(1),
        ),
        3: _subframe(_SPARE, _correction(2), _correction(3)),
    },
    {
        1: _paged(Layout(Unsigned("page", 4)), dict(enumerate(map(_terms, _D2_FIRST_PAGES), 1))),
        5: _numbered(
            {1: _GRID[0], 13: _GRID[1], 14: "reserved", 35: _HEALTH[0], 36: _HEALTH[1]}
            | {37: "almanac", 61: _GRID[0], 73: _GRID[1], 74: "reserved", 95: "almanac"}
            | {101: "time offsets", 102: "UTC", 103: "further almanac", 116: "further health"}
            | {117: "reserved"}
        ),
    },
    (1, *range(3, 11)),
    {(5, n): n - 36 for n in range(37, 61)}
    | {(5, n): n - 70 for n in range(95, 101)}
    | {(5, n): n - 72 for n in range(103, 116)},
)


def joined(fields: Fields) -> Fields:
    """With each term whose two parts are there."""
    whole = {}
    for name, item in DATA_SET.items.items():
        if f"{name}_msbs" in fields:
            raw = fields[f"{name}_msbs"] << _LOW_BITS[name] | fields[f"{name}_lsbs"]
            whole[name] = item.decode(raw)
    return fields | whole


def split(fields: Fields) -> Fields:
    """With the two parts of each term that has them."""
    parts = {}
    for name, low_bits in _LOW_BITS.items():
        raw = DATA_SET.items[name].encode(fields[name])
        parts[f"{name}_msbs"], parts[f"{name}_lsbs"] = divmod(raw, 1 << low_bits)
    return fields | parts


_LOW_BITS = {
    name.removesuffix("_lsbs"): item.width
    for layout in (*D1.plain.values(), *D2.paged[1][1].values())
    for name, item in layout.items.items()
    if name.endswith("_lsbs")
}


def passes(bits: Bits) -> bool:
    number = to_int(bits[len(PREAMBLE) + 4 :][: _SUBFRAME.width])
    return np.array_equal(bits[: len(PREAMBLE)], PREAMBLE) and 1 <= number <= 5


# 5.1.3. The generator is X^4 + X + 1. The first 15 bits have no parity.
_BCH = HammingCode((9, 13, 15, 14, 7, 10, 5, 11, 12, 6, 3, 8, 4, 2, 1), 3, least_log_odds=12)
_BARE = 15
_PAIRS = np.arange(2 * _BARE, BITS, 30)[:, None, None]
_IN_WORD = np.array([[*range(11), *range(22, 26)], [*range(11, 22), *range(26, 30)]])
_CODEWORDS = np.vstack((np.arange(_BARE, 2 * _BARE), (_PAIRS + _IN_WORD).reshape(-1, 15)))
_SENT = np.append(np.arange(2 * _BARE), _PAIRS + _IN_WORD.T)


def _add_parity(bits: Bits) -> Bits:
    subframe = np.resize(bits[:_BARE], BITS)
    subframe[_CODEWORDS] = _BCH.encode(bits[_BARE:].reshape(-1, _BCH.data_bits))
    return subframe


def _check(symbols: Soft) -> Pdu:
    bits, is_sure = _BCH.decode(symbols[_CODEWORDS])
    return {"payload": np.concatenate((to_hard(symbols[:_BARE]), bits.ravel())), "valid": is_sure}


_deinterleave = memoryless(lambda symbols: {"payload": symbols[np.argsort(_SENT)]})
CODINGS = (
    CodingStage("bch", _DATA_BITS, BITS, _add_parity, memoryless(_check), is_check=True),
    CodingStage("interleaver", BITS, BITS, lambda bits: bits[_SENT], _deinterleave),
)


def titled_layouts(own: Format) -> Iterator[tuple[str, Layout]]:
    yield from ((f"{own.title} subframe {n}", layout) for n, layout in own.plain.items())
    if own is D2:
        pages = own.paged[1][1]
        yield from ((f"D2 subframe 1, page {n}", pages[n]) for n in range(1, 11))
        yield "D2 subframe 4", _OTHER
    for kind in _GRID if own is D2 else (each for each in _PAGES if each not in _GRID):
        title = "D2 subframe 5" if own is D2 else "The pages of D1 and D2"
        yield f"{title}: {kind}", _subframe(_SPARE, _PAGE, _PAGES[kind])
