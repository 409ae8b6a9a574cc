"""What the code generators have in common: shift registers and the documents' tables."""

import csv
import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gnss_icd.datatypes import Bits


def shift_register(taps: Sequence[int], stages: Sequence[int], count: int) -> Bits:
    """The first `count` outputs of a shift register drawn as in the documents.

    Stage 1 takes the sum of the stages in `taps`, and the last stage is the output.
    `stages` is the initial content, stage 1 first.
    """
    sequence = list(reversed(stages))
    for _ in range(count - len(stages)):
        sequence.append(sum(sequence[-tap] for tap in taps) & 1)
    return np.array(sequence[:count], np.uint8)


@functools.cache
def code_table(name: str) -> dict[int, dict[str, str]]:
    """The rows of tables/`name`.csv by PRN."""
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(newline="") as file:
        return {int(row["prn"]): row for row in csv.DictReader(file)}
