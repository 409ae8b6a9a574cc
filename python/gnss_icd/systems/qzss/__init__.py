"""QZSS, which sends GPS's signals and messages from orbits of its own."""

BLOCKS: dict[str, str] = {}
