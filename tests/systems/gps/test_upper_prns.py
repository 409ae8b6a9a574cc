# SPDX-License-Identifier: GPL-3.0-or-later
"""What IS-GPS-200N adds for the PRNs above 32."""

import dataclasses

import numpy as np
import pytest

from gnss_icd import algorithms, code_chips, parse_message
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast


def hexadecimal(prn, first_chip):
    return np.packbits(code_chips("gps-l1p", prn, "data", first_chip, 64)).tobytes().hex().upper()


@pytest.mark.parametrize(
    ("prn", "digits"),
    [  # Table 6-III
        (37, "8E3619D83E3F4C3E"),
        (38, "6FBA7C64D4EE0839"),
        (74, "2A7CBF6621E0FAFD"),
        (75, "3DECDF76407FFF92"),
        (148, "0CA62C7F9AF1EB1B"),
        (149, "555CE90F7396574D"),
        (210, "2735B1757E9494E7"),
    ],
)
def test_the_expanded_p_codes_begin_as_the_document_prints_them(prn, digits):
    assert hexadecimal(prn, 0) == digits


def test_the_p_codes_end_the_week_as_the_document_prints_them():
    ends = {1: "173783FBAA32E3E1", 38: "1D4C4D61EE988800", 74: "88093CA93A955F08"}  # Table 6-IV
    assert {prn: hexadecimal(prn, -64) for prn in ends} == ends


class TwoRanges(BuiltInGps):
    """The built-in orbits, and the first three again as PRN 33, 57 and 63."""

    prns = (*BuiltInGps.prns, 33, 57, 63)

    def data_set(self, prn, time):
        orbit = super().data_set({33: 1, 57: 2, 63: 3}.get(prn, prn), time)
        return orbit and dataclasses.replace(orbit, prn=prn)


def test_an_upper_prn_sends_the_almanacs_of_the_upper_prns():
    constellation = TwoRanges()
    first, time = (
        constellation.default_start // 6,
        GpsTime.from_seconds(constellation.default_start),
    )
    bits = LnavBroadcast(constellation, 57).bits(300 * first, 300 * 125).reshape(-1, 300)
    found = {
        fields["sv_id"]: almanac["prn"]
        for fields in (parse_message("lnav", each) for each in bits)
        for almanac in algorithms.almanacs("lnav", fields, time.week, sender=57)
    }
    # Table 40-V: the six low bits of SV IDs 65, 89 and 95.
    assert found == {1: 33, 25: 57, 31: 63}


def test_an_upper_prns_correction_table_is_for_the_upper_prns():
    fields = {"availability": 0, "erd": [0.3 * n for n in range(1, 31)]}
    table = algorithms.nmct_deviations_m(34, fields)
    assert (table[33], table[34], table[35], table[63], min(table)) == (0.3, 0, 0.6, 9, 33)
