# SPDX-License-Identifier: GPL-3.0-or-later
"""GLONASS: the open signals on the frequency channels of L1 and L2 (GLONASS ICD, edition 5.1)."""

BLOCKS = {
    "blocks": "glonass_modulator hamming_decoder hamming_encoder meander_decoder meander_encoder"
}
