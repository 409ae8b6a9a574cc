# SPDX-License-Identifier: GPL-3.0-or-later
"""One folder for each system, with all that its interface documents fix.

A folder's `system.py` describes the system as `SYSTEM`, and its `BLOCKS` has its blocks by module.
"""

# A fix gives its time on the scale of the first system that it has used.
FOLDERS = (
    "gps",
    "qzss",
    "galileo",
    "navic",
    "beidou",
    "glonass",
    "sbas",
)
