# SPDX-License-Identifier: GPL-3.0-or-later
"""RTCM 3, in both directions."""
