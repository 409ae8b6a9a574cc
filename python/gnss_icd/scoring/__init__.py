# SPDX-License-Identifier: GPL-3.0-or-later
"""Judges any receiver's results against a truth."""
