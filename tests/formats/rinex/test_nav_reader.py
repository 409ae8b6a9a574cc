# SPDX-License-Identifier: GPL-3.0-or-later
import re

import pytest

from gnss_icd import InputError
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.time.gps_time import GpsTime
from support import shared


@pytest.mark.parametrize(
    ("name", "prn", "week", "t_oe", "sqrt_a", "t_gd", "alpha0"),
    [
        ("07590920.05n", 1, 1316, 525600, 5153.636478420, -3.259629011150e-9, 1.118e-8),
        ("brdc0010.22n", 1, 2190, 518400, 5153.67499542, 5.12227416039e-9, 1.211e-8),
        ("JFNG00CHN_R_20200950000_01D_GN.rnx", 14, 2099, 518400,
         5153.62884903, -9.77888703346e-9, 1.118e-8),
        ("046r_rnx.nav", 13, 2353, 583200, 5153.683347702, -1.117587089539e-8, None),
    ],
)  # fmt: skip
def test_each_version_reads_as_printed(name, prn, week, t_oe, sqrt_a, t_gd, alpha0):
    navigation = read_navigation(shared(f"data/rinex/{name}"))
    first = navigation.sets_of("gps", "lnav")[0].ephemeris
    assert (first.prn, first.week, first.t_oe, first.t_oc) == (prn, week, t_oe, t_oe)
    assert (first.sqrt_a, first.t_gd) == (sqrt_a, t_gd)
    model = navigation.ionosphere_at(first.reference_time, "gps")
    assert (model and model.alpha[0]) == alpha0


@pytest.mark.parametrize(
    ("name", "mark"), [("SEPT2650.21P", r"^G\d\d "), ("178a_rnx.nav", r"^> EPH G\d\d LNAV")]
)
def test_a_mixed_file_gives_all_its_gps_records_and_no_others(name, mark):
    path = shared(f"data/rinex/{name}")
    assert len(read_navigation(path).sets_of("gps", "lnav")) == len(
        re.findall(mark, path.read_text(), re.M)
    )


def edited(tmp_path, name, edit):
    path = tmp_path / "edited"
    path.write_bytes(edit(shared(f"data/rinex/{name}").read_text()).encode())
    return read_navigation(path)


def test_rinex_4_records_give_the_ionosphere_and_utc(tmp_path):
    records = """> ION G13 LNAV
    2025 02 15 16 00 00 1.024454832077E-08 2.235174179077E-08-5.960464477539E-08
    -1.192092895508E-07 9.625600000000E+04 1.310720000000E+05-6.553600000000E+04
    -5.898240000000E+05
> STO G13 LNAV
    2025 02 16 17 04 00 GPUT                                  UTC(USNO)
     5.760000000000E+05 9.313225746155E-10 2.664535259100E-15 0.000000000000E+00
"""
    navigation = edited(tmp_path, "046r_rnx.nav", lambda text: text + records)
    model = navigation.ionosphere_at(GpsTime(2353, 580000), "gps")
    assert (model.alpha[3], model.beta) == (-1.192092895508e-7, (96256, 131072, -65536, -589824))
    (drift,) = navigation.utc_drifts
    assert (drift.a0, drift.reference) == (9.313225746155e-10, GpsTime(2354, 61440))


def test_windows_line_ends_and_a_byte_order_mark_change_nothing(tmp_path):
    windows = edited(tmp_path, "brdc0010.22n", lambda text: "\ufeff" + text.replace("\n", "\r\n"))
    assert windows.data_sets == read_navigation(shared("data/rinex/brdc0010.22n")).data_sets


def test_a_last_record_that_is_cut_off_is_left_out_with_a_warning(tmp_path, caplog):
    whole = read_navigation(shared("data/rinex/brdc0010.22n"))
    assert (
        edited(tmp_path, "brdc0010.22n", lambda text: text[:-200]).data_sets == whole.data_sets[:-1]
    )
    assert "cut short" in caplog.text


def test_a_bad_number_is_named_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 10: '-0.14112X000000D\+03'"):
        edited(tmp_path, "brdc0010.22n", lambda text: text.replace("141125000", "14112X000", 1))


def test_an_observation_file_is_refused():
    with pytest.raises(InputError, match="OBSERVATION DATA"):
        read_navigation(shared("data/rinex/07590920.05o"))


def test_a_bad_number_is_refused_even_in_a_satellite_that_is_never_asked_for(tmp_path):
    def spoiled(text):
        *head, line, last = text.splitlines(keepends=True)
        return "".join([*head, f"{line[:10]}X{line[11:]}", last])

    with pytest.raises(InputError, match=r"line 3383: .* at column 4 is not a number"):
        edited(tmp_path, "brdc0010.22n", spoiled)


@pytest.mark.parametrize(
    "other",
    [
        "+0.515367499542D+04",
        " 0.515367499542d+04",
        "5153.67499542      ",
        "\t5153.67499542\xa0    ",
    ],
)
def test_numbers_that_the_kernel_leaves_are_read_alike(tmp_path, other):
    plain = " 0.515367499542D+04"
    assert plain in shared("data/rinex/brdc0010.22n").read_text()
    navigation = edited(tmp_path, "brdc0010.22n", lambda text: text.replace(plain, other, 1))
    assert navigation.data_sets[0].ephemeris.sqrt_a == 5153.67499542


def test_the_data_sets_come_in_the_order_of_the_file():
    path = shared("data/rinex/brdc0010.22n")
    prns = re.findall(r"^([ \d]\d) 2[12] ", path.read_text(), re.M)
    assert [e.ephemeris.prn for e in read_navigation(path).data_sets] == [*map(int, prns)]


@pytest.mark.parametrize("name", ["brdc0010.22n", "SEPT2650.21P", "178a_rnx.nav"])
@pytest.mark.parametrize("lines", [1, 7, 50])
def test_the_size_of_the_batches_changes_nothing(monkeypatch, name, lines):
    def read():
        return [(e, e.place) for e in read_navigation(shared(f"data/rinex/{name}")).data_sets]

    whole = read()
    monkeypatch.setattr("gnss_icd.formats.rinex.nav_batches._LINES_IN_A_BATCH", lines)
    assert read() == whole
