# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC: the L1 signal and its message, and in `l5` the same for L5."""

BLOCKS = {"blocks": "navic_source navic_builder navic_parser sboc_modulator"}
