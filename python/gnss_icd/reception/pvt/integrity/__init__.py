# SPDX-License-Identifier: GPL-3.0-or-later
"""Fault detection, exclusion and protection levels."""
