# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the files that follow from the code: `./run generate`."""

from pathlib import Path

from gnss_icd.generating import block_reference, companion, field_reference, stubs


def generated(root: Path) -> dict[Path, str]:
    """Each such file of a checkout, with the text that it should have."""
    blocks = companion.read_blocks(root / "grc/blocks.yaml")
    return {
        **{root / f"grc/gnss_icd_{each.name}.block.yml": each.to_yaml() for each in blocks},
        root / "docs/block-reference.md": block_reference.page(blocks),
        root / "docs/fields.md": field_reference.page(),
        root / "python/gnss_icd/__init__.pyi": stubs.stub("gnss_icd"),
        root / "python/gnss_icd/arrays/__init__.pyi": stubs.stub("gnss_icd.arrays"),
    }
