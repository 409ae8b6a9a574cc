# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays in the satellite, the ionosphere and the troposphere."""
