# SPDX-License-Identifier: GPL-3.0-or-later
"""The record that tracking streams for each code period. docs/records.md lists its fields."""

from gnss_icd._kernels import RECORD

RECORD_DTYPE = RECORD
