# SPDX-License-Identifier: GPL-3.0-or-later
"""Looks for counterfeit signals, and says whether a fix can be trusted."""
