# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this copy of the package is, for the other programs that must find it."""

import os
import sys
from pathlib import Path

SITE = Path(__file__).parent.parent
"""The folder that Python imports it from."""

_A_DEFINITION = "gnss_icd_receiver.block.yml"


def child_environment() -> dict[str, str]:
    """For a Python that is to import the same modules as this one."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(SITE), *filter(None, sys.path)])}


def block_definitions() -> Path | None:
    """Companion's, under the same prefix or in the same checkout."""
    for parent in Path(__file__).resolve().parents:
        for folder in (parent / "share/gnuradio/grc/blocks", parent / "grc"):
            if (folder / _A_DEFINITION).is_file():
                return folder
    return None
