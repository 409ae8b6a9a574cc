# SPDX-License-Identifier: GPL-3.0-or-later
"""The orbits that the simulator flies for GPS."""
