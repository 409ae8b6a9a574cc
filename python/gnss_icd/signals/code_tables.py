"""The documents' tables of code parameters."""

import csv
import functools
from pathlib import Path


@functools.cache
def code_table(name: str) -> dict[int, dict[str, str]]:
    """The rows of tables/`name`.csv by PRN."""
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(newline="") as file:
        return {int(row["prn"]): row for row in csv.DictReader(file)}
