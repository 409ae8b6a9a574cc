"""NavIC: the L1 signal and its message."""

BLOCKS = {
    "navic_source": "blocks",
    "navic_builder": "blocks",
    "navic_parser": "blocks",
    "sboc_modulator": "blocks",
}
