"""NavIC: the L1 signal and its message, and in `l5` the same for L5."""

BLOCKS = {
    "navic_source": "blocks",
    "navic_builder": "blocks",
    "navic_parser": "blocks",
    "sboc_modulator": "blocks",
}
