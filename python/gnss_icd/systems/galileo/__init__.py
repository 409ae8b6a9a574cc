# SPDX-License-Identifier: GPL-3.0-or-later
"""Galileo: E1 and E5a, with their messages I/NAV and F/NAV."""

BLOCKS = {"blocks": "cboc_modulator e5a_modulator e5b_modulator"}
