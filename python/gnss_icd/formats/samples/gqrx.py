# SPDX-License-Identifier: GPL-3.0-or-later
"""Gqrx's recordings, whose name holds their UTC, centre and rate."""

import os
import re

from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples.recording import Recording, readable_time
from gnss_icd.formats.samples.sample_formats import FORMATS

_NAME = re.compile(r"gqrx_(\d{8})_(\d{6})_(\d{1,11})_(\d{1,10})_fc.*\.raw")


def read_name(path: Pathname) -> Recording | None:
    if not (match := _NAME.fullmatch(os.path.basename(path))):
        return None
    rate, center_hz = float(match[4]) or None, float(match[3]) or None
    start = readable_time(f"{match[1]}T{match[2]}Z")
    return Recording(path, FORMATS["cf32"], rate, center_hz, start=start, described_in=path)
