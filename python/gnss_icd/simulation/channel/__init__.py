# SPDX-License-Identifier: GPL-3.0-or-later
"""The true delays from each satellite to the antenna."""
