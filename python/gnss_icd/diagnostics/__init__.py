# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what is wrong with a recording or a radio."""
