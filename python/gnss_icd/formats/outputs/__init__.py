# SPDX-License-Identifier: GPL-3.0-or-later
"""Records, NMEA, RTCM and tracks."""
