# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellations that the simulator flies."""
