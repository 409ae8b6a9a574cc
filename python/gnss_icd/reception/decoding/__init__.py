# SPDX-License-Identifier: GPL-3.0-or-later
"""From symbols to navigation data."""
