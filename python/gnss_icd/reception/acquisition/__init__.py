# SPDX-License-Identifier: GPL-3.0-or-later
"""From samples to code phases and Dopplers."""
