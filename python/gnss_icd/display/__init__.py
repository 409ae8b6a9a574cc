# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows a run to people: in a terminal, in Qt windows and on a page."""
