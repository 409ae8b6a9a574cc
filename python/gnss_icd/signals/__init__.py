# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of a signal, and the band that holds it."""
