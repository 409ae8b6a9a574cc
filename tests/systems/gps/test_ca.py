# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib

import numpy as np

from gnss_icd.signals.code_tables import code_table
from gnss_icd.systems.gps.signals import ca
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import ca_signs, shared_table


def digits(prn, count):
    return "".join(map(str, GPS_L1CA.code("data", prn).chips(0, count)))


def test_the_first_ten_chips_are_those_that_the_document_prints():
    for prn, row in code_table(ca.__file__, "gps-l1ca-codes").items():
        assert int(digits(prn, 10), 2) == int(row["first_10_chips_octal"], 8)


def test_every_code_has_its_published_digest():
    rows = [
        row for row in shared_table("icd/tables/code-digests.csv") if row["signal"] == "gps-l1ca"
    ]
    assert len(rows) == 210
    for row in rows:
        assert hashlib.sha256(digits(int(row["prn"]), 1023).encode()).hexdigest() == row["sha256"]


def test_two_codes_correlate_as_gold_codes_do():
    product = np.fft.ifft(np.fft.fft(ca_signs(1)) * np.conj(np.fft.fft(ca_signs(17))))
    assert set(np.rint(product.real)) == {-65, -1, 63}
