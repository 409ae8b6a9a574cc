# SPDX-License-Identifier: GPL-3.0-or-later
"""Galileo: E1, E5a, E5b and E6, with their messages I/NAV, F/NAV and HAS."""

BLOCKS = {
    "blocks": "cboc_modulator e5a_modulator e5b_modulator e6_modulator",
    "has.blocks": "has_encoder has_decoder",
    "osnma.blocks": "osnma_verifier",
}
