# SPDX-License-Identifier: GPL-3.0-or-later
"""QZSS, which sends GPS's signals and messages from orbits of its own."""

BLOCKS: dict[str, str] = {}
