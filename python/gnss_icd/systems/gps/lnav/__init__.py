# SPDX-License-Identifier: GPL-3.0-or-later
"""The LNAV message of the C/A and P codes."""
