"""Galileo: E1 and E5a, with their messages I/NAV and F/NAV."""

BLOCKS = {
    "cboc_modulator": "blocks",
    "e5a_modulator": "blocks",
}
