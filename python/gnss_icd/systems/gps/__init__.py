"""GPS: the C/A and P codes, L2C, L5 and L1C, with their messages LNAV, CNAV and CNAV-2."""

BLOCKS = {
    "lnav_source": "blocks.sources",
    "cnav_source": "blocks.sources",
    "cnav2_source": "blocks.sources",
    "lnav_builder": "blocks.builders",
    "cnav_builder": "blocks.builders",
    "cnav2_builder": "blocks.builders",
    "lnav_parser": "blocks.parsers",
    "cnav_parser": "blocks.parsers",
    "cnav2_parser": "blocks.parsers",
    "lnav_parity_encoder": "blocks.parity",
    "lnav_parity_decoder": "blocks.parity",
    "l5_modulator": "blocks.modulators",
    "boc_modulator": "blocks.modulators",
    "tmboc_modulator": "blocks.modulators",
    "l1_modulator": "blocks.modulators",
    "l2_modulator": "blocks.modulators",
    "l2c_modulator": "blocks.modulators",
}
