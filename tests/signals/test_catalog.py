# SPDX-License-Identifier: GPL-3.0-or-later
import pytest

from gnss_icd import InputError
from gnss_icd.navigation.prn_lists import select_prns
from gnss_icd.signals.band import Band, assign_bands
from gnss_icd.signals.catalog import find_signals
from gnss_icd.systems.gps.signals.ca import GPS_L1CA


def test_a_prn_list_takes_ranges_spaces_and_repeats():
    assert select_prns(GPS_L1CA, "193, 2 - 4,3") == (2, 3, 4, 193)
    assert select_prns(GPS_L1CA, None) == (*range(1, 33), *range(193, 203))


@pytest.mark.parametrize("prns", ["0", "211", "5-3", "1,,2", "PRN1", "1-99999999999", [], [1.5]])
def test_a_bad_prn_list_is_refused(prns):
    with pytest.raises(InputError, match="PRN"):
        select_prns(GPS_L1CA, prns)


@pytest.mark.parametrize(
    ("rate", "center_hz", "real", "advice"),
    [(4e6, 1570e6, False, "1575.42e6"), (12e6, None, True, "1572.42e6"), (3e6, None, True, "4e6")],
)
def test_a_band_that_misses_the_signal_is_refused_with_one_that_would_do(
    rate, center_hz, real, advice
):
    with pytest.raises(InputError, match=advice):
        Band.holding(GPS_L1CA, rate, center_hz, real)


def test_with_fewer_inputs_than_carriers_each_signal_goes_to_the_nearest():
    signals = find_signals("gps-l5,gps-l1ca,gps-l2ca")
    bands = assign_bands(signals, [4e6, 80e6], [1575.42e6, 1200e6])
    assert [[each.name for each in own] for _, own in bands] == [
        ["gps-l1ca"],
        ["gps-l5", "gps-l2ca"],
    ]
