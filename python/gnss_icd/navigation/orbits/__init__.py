# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellite orbits and clocks."""
