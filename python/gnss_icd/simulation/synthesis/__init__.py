# SPDX-License-Identifier: GPL-3.0-or-later
"""From messages and delays to samples."""
