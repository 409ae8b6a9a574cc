# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of the receiver as plain classes, which the blocks wrap."""
