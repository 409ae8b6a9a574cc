# SPDX-License-Identifier: GPL-3.0-or-later
"""From samples to correlations and measurements."""
