# SPDX-License-Identifier: GPL-3.0-or-later
"""The user algorithms: time, orbits, delays and corrections."""
