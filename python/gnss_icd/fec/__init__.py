# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-control codes."""
