# SPDX-License-Identifier: GPL-3.0-or-later
"""Time scales and Earth orientation."""
