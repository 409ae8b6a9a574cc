# SPDX-License-Identifier: GPL-3.0-or-later
"""Navigation messages: one layout each, which both builds and parses."""
