# SPDX-License-Identifier: GPL-3.0-or-later
"""GPS: the C/A and P codes, L2C, L5 and L1C, with their messages LNAV, CNAV and CNAV-2."""

BLOCKS = {
    "blocks.sources": "lnav_source cnav_source cnav2_source",
    "blocks.messages": "lnav_builder cnav_builder cnav2_builder lnav_parity_encoder "
    "lnav_parity_decoder lnav_parser cnav_parser cnav2_parser",
    "blocks.modulators": "l1_modulator l2_modulator l2c_modulator l5_modulator boc_modulator "
    "tmboc_modulator",
}
