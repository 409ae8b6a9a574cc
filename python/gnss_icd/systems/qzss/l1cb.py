# SPDX-License-Identifier: GPL-3.0-or-later
"""L1C/B: C/A's codes and message on BOC(1,1), which newer satellites send in place of C/A."""

import dataclasses

from gnss_icd.signals.description import boc
from gnss_icd.systems.gps.signals.ca import GPS_L1CA, ca_code

# It has codes of its own, but RINEX 4.02 and these records keep the satellite's number.
_CODE_PRNS = {196: 203, 197: 204, 200: 205, 201: 206}

QZSS_L1CB = dataclasses.replace(
    GPS_L1CA,
    name="qzss-l1cb",
    data=dataclasses.replace(
        GPS_L1CA.data, code=lambda prn: ca_code(_CODE_PRNS[prn]), modulation=boc(1, 1)
    ),
    prns=[*_CODE_PRNS],
    default_prns=[*_CODE_PRNS],
    rinex_codes=("1E",),
    rinex_version=4,
    has_own_satellites=True,
    is_usual=False,
)
