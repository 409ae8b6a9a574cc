# SPDX-License-Identifier: GPL-3.0-or-later
"""From observables to position, velocity and time."""
