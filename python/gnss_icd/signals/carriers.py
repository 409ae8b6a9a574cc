# SPDX-License-Identifier: GPL-3.0-or-later
"""The carrier frequencies."""

L1_HZ = 1575.42e6
L2_HZ = 1227.60e6
L5_HZ = 1176.45e6
E5B_HZ = 1207.14e6
"""Galileo's E5b, and BeiDou's B2I and B2b."""
S_HZ = 2492.028e6
"""NavIC's S band, which its messages give corrections for."""
B1_HZ = 1561.098e6
"""BeiDou's B1I."""
B3_HZ = 1268.52e6
E6_HZ = 1278.75e6
