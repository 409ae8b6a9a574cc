# SPDX-License-Identifier: GPL-3.0-or-later
"""The CNAV-2 message of L1C."""
