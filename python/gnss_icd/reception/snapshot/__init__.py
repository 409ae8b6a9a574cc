# SPDX-License-Identifier: GPL-3.0-or-later
"""A fix from a moment's samples, too short for tracking or any message."""
