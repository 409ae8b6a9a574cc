# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the positions that any receiver has given, and reference tracks."""
