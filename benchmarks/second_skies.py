# SPDX-License-Identifier: GPL-3.0-or-later
"""How soon the alarm comes when a second sky is added to the first.

./run exec python3 benchmarks/second_skies.py --signals gps-l1ca
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from gnss_icd import arrays
from gnss_icd.navigation.geodesy import Place

_OFFSETS = {  # east, north and up in metres, and seconds
    "300 m": (212, 212, 0, 0),
    "300 m up": (0, 0, 300, 0),
    "1.1 km": (0, 1100, 0, 0),
    "100 km": (1e5, 0, 0, 0),
    "1 us": (0, 0, 0, 1e-6),
    "10 us": (0, 0, 0, 1e-5),
    "1 ms": (0, 0, 0, 1e-3),
    "40 ms": (0, 0, 0, 0.04),
    "0.3 s": (0, 0, 0, 0.3),
    "1 s": (0, 0, 0, 1),
    "10 min": (0, 0, 0, 600),
}
_GAINS_DB, _ONSETS_S, _WITHIN_S = (3, 10, 20), (0, 6), 5.2


def _delays_s(task: tuple[argparse.Namespace, str, bool]) -> list[float]:
    """The second sky is added with its own noise, as a recording is, or without."""
    options, offset, is_noisy = task
    here, (*enu_m, late_s) = Place(*options.position), _OFFSETS[offset]
    there = Place.from_ecef(here.ecef_m + here.east_north_up.T @ enu_m)
    minutes, seconds = divmod(1800 - late_s, 60)

    def sky(place: Place, start: str, **more: Any) -> Any:
        return arrays.simulate(
            options.signals,
            options.rate,
            position=(place.lat_deg, place.lon_deg, place.height_m),
            start=f"{options.hour}:{start}",
            duration_s=max(_ONSETS_S) + _WITHIN_S,
            **more,
        )

    first = sky(here, "30:00", cn0_dbhz=options.cn0, seed=options.seed)
    late = f"{minutes:02.0f}:{seconds:09.6f}"
    second = sky(there, late, cn0_dbhz=options.cn0, seed=options.seed + 1)
    if not is_noisy:
        clean = sky(there, late, cn0_dbhz=None)
        second = clean * np.float32((np.vdot(clean, second) / np.vdot(clean, clean)).real)
    delays_s = []
    for gain_db, onset_s in itertools.product(_GAINS_DB, _ONSETS_S):
        both = first[: round((onset_s + _WITHIN_S) * options.rate)].copy()
        on = slice(round(onset_s * options.rate), len(both))
        both[on] += second[on] * np.float32(10 ** (gain_db / 20))
        events = arrays.receive(both, options.signals, options.rate).records
        times = (each["t"] for each in events if each.get("kind") == "spoofing")
        delays_s.append(next(times, np.inf) - onset_s)
    return delays_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--signals", default="gps-l1ca")
    parser.add_argument("--rate", type=float, default=2.6e6)
    parser.add_argument("--cn0", type=float, default=45)
    parser.add_argument("--position", type=float, nargs=3, default=(48.1372, 11.5756, 520))
    parser.add_argument("--hour", default="2026-01-01T02")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--offsets", nargs="+", choices=_OFFSETS, default=_OFFSETS)
    options = parser.parse_args()
    cases = (f"{db} dB, {s} s" for db, s in itertools.product(_GAINS_DB, _ONSETS_S))
    print(f"{'Seconds to the alarm':22}", *(f"{each:>11}" for each in cases))
    tasks = [(options, each, is_noisy) for each in options.offsets for is_noisy in (False, True)]
    with ProcessPoolExecutor() as pool:
        for (_, offset, is_noisy), delays_s in zip(tasks, pool.map(_delays_s, tasks), strict=True):
            print(
                f"{offset + ', noisy' * is_noisy:22}", *(f"{e:11.1f}" for e in delays_s), flush=True
            )


if __name__ == "__main__":
    main()
