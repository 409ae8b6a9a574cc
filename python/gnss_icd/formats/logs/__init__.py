# SPDX-License-Identifier: GPL-3.0-or-later
"""Frame logs, trajectories and almanacs."""
