# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC's L5 message against its document and real RINEX records."""

import dataclasses

import numpy as np
import pytest

from gnss_icd import InputError, algorithms, build_message, code_chips, parse_message
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.navic.l5 import layout as l5
from gnss_icd.systems.navic.l5.ephemeris import NavicL5Assembler, NavicL5Ephemeris
from support import shared

L5, S = 1176.45e6, 2492.028e6


def real_set():
    return algorithms.read_ephemerides(shared("data/rinex/178a_rnx.nav"), "navic-l5")[0]


def message(kind, **values):
    fields = l5.TYPES[kind].parse(0) | {"subframe": 3, "tow": 36, "message_type": kind} | values
    return parse_message("navic-l5", build_message("navic-l5", fields))


def test_the_first_chips_of_navic_l5_are_those_that_the_document_prints():
    printed = "0130 1731 0713 1215 0117 1624 1753 1317 1547 0233 1663 0203 0455 1025"
    for prn, octal in enumerate(printed.split(), start=1):
        assert "".join(map(str, code_chips("navic-l5", prn, length=10))) == f"{int(octal, 8):010b}"


@pytest.mark.parametrize(
    ("layout", "first_bits"),
    [  # Figures 11 to 21
        (l5.DATA_SUBFRAMES[1], {"tow": 9, "subframe": 28, "af0": 41, "t_oc": 91, "delta_n": 115}),
        (
            l5.DATA_SUBFRAMES[1],
            {"iodec": 137, "s_health": 156, "cic": 187, "crs": 232, "i_dot": 247},
        ),
        (
            l5.DATA_SUBFRAMES[2],
            {"t_oe": 63, "sqrt_a": 111, "omega": 175, "i0": 229, "reserved": 261},
        ),
        (l5.TYPES[5], {"region_id": 47, "points": 51, "iodi": 246, "prn": 257}),
        (l5.TYPES[7], {"t_oa": 63, "omega_dot": 103, "m0": 191, "prn_a": 237, "isc": 243}),
        (l5.TYPES[9], {"t_ot": 81, "dn": 117, "a0_gnss": 129, "wn_gnss": 181, "gnss_id": 191}),
        (l5.TYPES[11], {"pm_y": 89, "ut1_minus_utc": 125, "alpha0": 175, "beta3": 231}),
        (
            l5.TYPES[14],
            {"prn_dc": 38, "delta_alpha": 70, "delta_a": 137, "iodec": 154, "t_od": 172},
        ),
        (l5.TYPES[18], {"block_count": 41, "text": 57, "prn": 257}),
    ],
)
def test_navic_l5_fields_lie_where_the_figures_have_them(layout, first_bits):
    places = {part.item.name: offset + 1 for offset, part in layout.parts()}
    assert {name: places[name] for name in first_bits} == first_bits


def test_real_navic_l5_records_fall_on_the_fields_steps_and_need_matching_times():
    for record in algorithms.read_ephemerides(shared("data/rinex/178a_rnx.nav"), "navic-l5"):
        values = NavicL5Ephemeris.from_fields(record).to_message() | {"week": record["week"] % 1024}
        first, second = (
            parse_message("navic-l5", build_message("navic-l5", layout.pick(values | head)))
            for n, layout in l5.DATA_SUBFRAMES.items()
            for head in [{"subframe": n, "tow": record["t_oe"] // 12 * 12 + 12 * n}]
        )
        assembler = NavicL5Assembler(record["prn"], WeekGuess("2025-06-27"))
        assert assembler.add(first, first["tow"]) is None
        assert assembler.add(second | {"t_oe": second["t_oe"] + 16}, second["tow"]) is None
        found = dataclasses.asdict(assembler.add(second, second["tow"]))
        assert found == pytest.approx({key: record[key] for key in found}, rel=1e-11, abs=1e-30)


def test_the_t_gd_of_navic_l5_is_that_of_the_s_band():
    ephemeris = real_set()
    assert algorithms.group_delay_s(ephemeris, "s") == ephemeris["t_gd"] != 0
    expected_s = (S / L5) ** 2 * ephemeris["t_gd"]
    assert algorithms.group_delay_s(ephemeris, "l5") == pytest.approx(expected_s, abs=1e-18)


def test_navic_l5s_klobuchar_and_grid_give_delays_on_l5():
    night, india = message(11), (13, 77, 0)
    assert algorithms.klobuchar_delay_m(night, india, 0, 90, 0, L5) == pytest.approx(1.5, abs=0.01)
    assert algorithms.klobuchar_delay_m(night, (48, 11, 0), 0, 90, 0, L5) is None
    points = [{"givei": 0, "givd": 8.0}] * 15
    regions = [message(5, region_id=n, points=points) for n in range(6)]
    assert algorithms.grid_delay_m(regions, india, 0, 90, L5)[0] == pytest.approx(8)


def test_type_26_gives_another_systems_time_or_utc_npli():
    leap = {"delta_t_ls": 18, "delta_t_lsf": 18, "dn": 7, "wn_ot": 300, "wn_gnss": 300}
    fields = message(26, gnss_id=1, a0_gnss=2**-20 - 2**-35, **leap)
    assert algorithms.time_offsets_s(fields, 2348, 0) == {"galileo": fields["a0_gnss"]}
    with pytest.raises(InputError, match="NPLI"):
        algorithms.utc(fields, 2348, 19, npli=True)
    npli = fields | {"gnss_id": 7}
    assert algorithms.utc(npli, 2348, 19)[11:] == "00:00:01.000000Z"
    assert algorithms.utc(npli, 2348, 19, npli=True)[11:] == "00:00:00.999999Z"


def test_type_14_corrects_the_data_set_whose_iodec_it_names():
    ephemeris = real_set()
    own = {"prn_dc": ephemeris["prn"], "iodec": ephemeris["iodec"], "t_od": ephemeris["t_oe"]}
    fields = message(14, delta_a=2.0, delta_af0=2**-28, **own)
    time = ephemeris["week"], ephemeris["t_oe"]
    before, after = (
        algorithms.satellite_state(each, *time)
        for each in (ephemeris, algorithms.differential_correction(ephemeris, [fields]))
    )
    assert np.linalg.norm(after["ecef_m"]) - np.linalg.norm(before["ecef_m"]) == pytest.approx(
        2, abs=0.02
    )
    assert after["clock_s"] - before["clock_s"] == pytest.approx(2**-28, abs=1e-13)
    for change in ({"iodec": own["iodec"] ^ 1}, {"prn_dc": 14}, {"udra_index": -16}):
        assert algorithms.differential_correction(ephemeris, [fields | change]) is None
