# SPDX-License-Identifier: GPL-3.0-or-later
"""RINEX navigation and observation files."""
