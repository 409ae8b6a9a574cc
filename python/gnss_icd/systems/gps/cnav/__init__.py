# SPDX-License-Identifier: GPL-3.0-or-later
"""The CNAV message of L2C and L5."""
