# SPDX-License-Identifier: GPL-3.0-or-later
"""What all blocks share, and the ways around the limits of GNU Radio."""
