# SPDX-License-Identifier: GPL-3.0-or-later
"""Each function of `gnss_icd.arrays` on a small and a large input. Run by speed.py."""

import functools
from collections.abc import Callable
from pathlib import Path

from numpy.typing import ArrayLike
from timing import cpu_s, heading, row

from gnss_icd import arrays

CA, RATE = "gps-l1ca", 4e6


def table(_: Path | None) -> None:
    heading("Arrays, on C/A at 4 Msps")
    samples = arrays.simulate(CA, RATE, 30, sample_type="ci8")
    samples.tofile("signal.ci8")

    def first(seconds: float) -> ArrayLike:
        return samples[: round(seconds * RATE)]

    works: list[tuple[str, Callable[[float], object], float, float]] = [
        ("simulate", functools.partial(arrays.simulate, CA, RATE), 0.1, 10),
        ("read", lambda e: arrays.read("signal.ci8", "ci8", RATE, duration_s=e), 0.1, 10),
        ("acquire", lambda e: arrays.acquire(samples, CA, RATE, duration_s=e), 0.02, 1),
        (
            "search_surface",
            lambda e: arrays.search_surface(samples, CA, RATE, 1, sums=round(1e3 * e)),
            0.002,
            0.2,
        ),
        ("track", lambda e: arrays.track(first(e), CA, RATE), 1, 30),
        ("receive", lambda e: arrays.receive(first(e), CA, RATE), 1, 30),
    ]
    for name, work, *seconds in works:
        small_s, large_s = (cpu_s(functools.partial(work, each)) for each in seconds)
        row(
            f"{name}: {seconds[0]:g} and {seconds[1]:g} s",
            small_s,
            large_s,
            "real time",
            seconds[1],
        )
