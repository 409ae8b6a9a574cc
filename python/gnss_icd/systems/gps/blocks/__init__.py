# SPDX-License-Identifier: GPL-3.0-or-later
"""GPS's own blocks."""
