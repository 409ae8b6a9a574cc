# SPDX-License-Identifier: GPL-3.0-or-later
"""The documents' tables of code parameters."""

import csv
import functools
from pathlib import Path


@functools.cache
def code_table(module: str, name: str) -> dict[int, dict[str, str]]:
    """The rows by PRN of tables/`name`.csv, beside the file `module`."""
    with (Path(module).parent / "tables" / f"{name}.csv").open(newline="") as file:
        return {int(row["prn"]): row for row in csv.DictReader(file)}
