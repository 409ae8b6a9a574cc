# SPDX-License-Identifier: GPL-3.0-or-later
"""What CNAV and CNAV-2 share."""
