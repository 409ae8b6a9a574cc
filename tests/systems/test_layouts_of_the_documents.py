# SPDX-License-Identifier: GPL-3.0-or-later
import collections

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gnss_icd import InputError, build_message, parse_message
from gnss_icd.fec.bits import to_int
from gnss_icd.generating import field_reference
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Packets
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.navic import layout as navic
from support import shared_table

LAYOUTS = dict(field_reference.sections())


def runs(layout, start=0):
    """(first bit, width, signed) of each field, with packets spelt out."""
    for offset, part in layout.parts():
        item = part.item
        if isinstance(item, Packets):
            for n in range(item.count):
                yield from runs(item.layout, start + offset + n * item.layout.width)
        else:
            yield start + offset + 1, part.width, isinstance(item, Unsigned) and item.steps[0] < 0


def test_cnav_and_cnav2_fields_lie_where_the_checked_table_has_them():
    theirs = collections.defaultdict(list)
    for row in shared_table("icd/tables/cnav-layouts.csv"):
        if row["field"] not in ("preamble", "crc"):
            theirs[row["message"]].append(
                (int(row["first_bit"]), int(row["bits"]), row["signed"] == "1")
            )
    ours = {f"cnav-{n}": layout for n, layout in cnav.TYPES.items() if n >= 10}
    ours |= {f"cnav2-page{n}": layout for n, layout in cnav2.PAGES.items()}
    ours["cnav2-subframe2"] = cnav2.SUBFRAME2
    assert {name: list(runs(layout)) for name, layout in ours.items()} == theirs


@pytest.mark.parametrize(
    ("layout", "first_bits"),
    [  # NavIC L1 SPS ICD, Tables 13 and 15-18; IS-GPS-705 of 2003, 20.3.3
        (navic.SUBFRAME2, {"iodec": 24, "m0": 138, "i0": 295, "af0": 465, "rsf": 567, "prn": 571}),
        (navic.TYPES[5], {"region_id": 18, "points": 22, "iodi": 217, "reserved": 220}),
        (navic.TYPES[6], {"t_oa": 41, "sqrt_a": 100, "af0": 196, "prn_a": 221, "reserved": 227}),
        (navic.TYPES[10], {"ut1_minus_utc": 96, "alpha0": 146, "beta3": 211, "iodk": 247}),
        (navic.TYPES[17], {"dn": 53, "a0": 65, "a0_npli": 102, "gnss_offsets": 138}),
        (cnav.TYPES[1], {"week": 39, "l5_health": 54, "ura_index": 56, "iodc": 210}),
        (cnav.TYPES[3], {"t_gd": 207, "isc_l5i5": 231, "l5_health": 263, "l1_l2_health": 268}),
    ],
)
def test_other_fields_lie_where_the_text_has_them(layout, first_bits):
    places = {part.item.name: offset + 1 for offset, part in layout.parts()}
    assert {name: places[name] for name in first_bits} == first_bits


def raw_values(item):
    top = 1 << item.width
    extremes = [0, top - 1, top // 2, max(top // 2 - 1, 0)]
    return st.sampled_from(extremes) | st.integers(0, top - 1)


@pytest.mark.parametrize("title", LAYOUTS)
@settings(max_examples=15)
@given(st.data())
def test_every_layout_gives_back_any_bits_of_its_fields(title, data):
    layout = LAYOUTS[title]
    widths = 240, 276, 576, 250, 204, 214, 262, 14, 264, 226, 474, 224, 77
    assert layout.width in ((462, 32, 60, 4, 37, 11, 13) if "HAS" in title else widths)
    raws = {name: data.draw(raw_values(item)) for name, item in layout.items.items()}
    fields = {name: layout.items[name].decode(raw) for name, raw in raws.items()}
    assert {name: layout.items[name].encode(value) for name, value in fields.items()} == raws
    assert layout.parse(layout.build(fields)) == fields


@pytest.mark.parametrize("title", LAYOUTS)
def test_every_number_takes_its_extremes_and_nothing_beyond(title):
    layout = LAYOUTS[title]
    fields = layout.parse(0)
    for name, item in layout.items.items():
        if isinstance(item, Unsigned):
            for step in (item.steps[0], item.steps[-1]):
                if step % (1 << item.width) != item.missing:
                    extreme = fields | {name: step * item.scale}
                    assert layout.parse(layout.build(extreme)) == extreme
            # An angle of +pi is sent as -pi.
            for step in (item.steps[0] - 1, item.steps[-1] + 2):
                with pytest.raises(InputError, match=f"{name} = .* does not fit"):
                    layout.build(fields | {name: step * item.scale})


def digits(bits):
    return "".join(map(str, bits))


HEADER = {"prn": 5, "tow": 6}


def test_the_default_message_and_empty_packets_have_the_documents_filler():
    assert digits(build_message("cnav", HEADER | {"message_type": 0})[38:276]) == "10" * 119
    almanac = {"prn": 9, "delta_a": 512, "omega0": 0, "phi0": 0}
    fields = HEADER | {"message_type": 12, "wn_a": 1, "t_oa": 0, "almanacs": [almanac]}
    bits = build_message("cnav", fields)
    assert digits(bits[90:276]) == "000000" + "10" * 90
    assert [each["prn"] for each in parse_message("cnav", bits)["almanacs"]] == [9]
    bits = build_message("cnav", HEADER | {"message_type": 13, "t_op_d": 0, "t_od": 0})
    assert digits(bits[61:270]) == "1" * 8 + "10" * 100 + "1"


@pytest.mark.parametrize(("name", "value"), [("ut1_minus_gps", -18.25), ("ut1_minus_utc", 0.125)])
def test_ut1_has_both_meanings_and_says_which(name, value):
    fields = dict.fromkeys(cnav.TYPES[32].items) | cnav.TYPES[32].parse(0)
    del fields["ut1_minus_gps"]
    fields |= {"message_type": 32, name: value}
    bits = build_message("cnav", fields)
    assert to_int(bits[215:246]) == value * 2 ** (23 if "gps" in name else 24) % 2**31
    assert parse_message("cnav", bits) == fields


def test_default_and_idle_frames_have_the_documents_patterns():
    default = {"toi": 511, "subframe2": {"default": True}, "subframe3": {"default": True}}
    bits = cnav2.FRAME.build(default)
    assert digits(bits[:585]) + digits(bits[609:859]) == "1" * 9 + "10" * 413
    assert parse_message("cnav2", build_message("cnav2", default)) == default

    second = {"week": 1300, "itow": 3, "idle": True, "alert": True, "prn": 4}
    idle = {"toi": 511, "subframe2": second, "subframe3": {"message_type": 5, "invalid": True}}
    bits = navic.FRAME.build(idle)
    assert digits(bits[30:579]) == "1" + "01" * 274
    assert digits(bits[615:859]) == "10" * 122
    parsed = parse_message("navic-l1", build_message("navic-l1", idle))
    assert parsed["subframe2"] == second
    assert "points" not in parsed["subframe3"]
    assert navic.FRAME.end_tow(parsed) is None


@pytest.mark.parametrize(
    ("frame", "toi", "itow", "tow"),
    [
        (cnav2.FRAME, 1, 2, 14418),
        (cnav2.FRAME, 0, 2, 21600),
        (cnav2.FRAME, 0, 83, 0),
        (cnav2.FRAME, 400, 2, None),
        (cnav2.FRAME, 5, 84, None),
        (navic.FRAME, 400, 2, 21600),
        (navic.FRAME, 0, 2, None),
        (navic.FRAME, 401, 2, None),
    ],
)
def test_toi_and_itow_give_the_end_of_the_frame(frame, toi, itow, tow):
    assert frame.end_tow({"toi": toi, "subframe2": {"itow": itow}}) == tow


@pytest.mark.parametrize("message", ["lnav", "cnav", "cnav2", "navic-l1"])
def test_constant_input_is_no_message(message):
    length = 300 if len(message) == 4 else 1800
    for symbols in (np.zeros(length, int), np.ones(length, int), np.full(length, np.nan)):
        assert parse_message(message, symbols) is None


@pytest.mark.parametrize(
    ("message", "fields", "cause"),
    [
        ("cnav", HEADER, "message_type needs a value"),
        ("cnav", HEADER | {"message_type": [1]}, "must be a finite number"),
        ("cnav", HEADER | {"message_type": 15, "txt": "A"}, "no field txt"),
        ("cnav", HEADER | {"message_type": 0, "tow": 7}, "multiple of 6"),
        (
            "cnav",
            HEADER | {"message_type": 14, "t_op_d": 0, "t_od": 0, "corrections": 3},
            "up to 2",
        ),
        ("lnav", [], "must be a dictionary"),
        ("cnav2", {"toi": 1}, "subframe2"),
        ("cnav2", {"toi": 512, "subframe2": {}, "subframe3": {}}, "does not fit"),
        ("navic-l1", {"toi": 1, "subframe2": None, "subframe3": {}}, "must be a dictionary"),
        ("xnav", {}, "unknown message"),
    ],
)
def test_bad_fields_are_refused_by_name(message, fields, cause):
    with pytest.raises(InputError, match=cause):
        build_message(message, fields)
