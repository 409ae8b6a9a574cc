# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes `from gnuradio import gnss_icd` give the gnss_icd package."""

import sys

import gnss_icd

sys.modules[__name__] = gnss_icd
