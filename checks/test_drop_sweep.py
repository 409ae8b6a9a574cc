# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded drops and outages on every signal: no wrong time, and vector tracking is no worse.

SWEEP_SEED chooses other cases.
"""

import os
import zlib

import numpy as np
import pytest

from stream_faults import Fault, Scene

INDIA = {"position": (13.0, 77.6, 900)}
# The rate, when a strong sky has had its first fix, and the scene.
SKIES = {
    "gps-l1ca": (2.1e6, 26, {}),
    "gps-l1c": (4e6, 32, {}),
    "gps-l2c": (2e6, 51, {"prns": "1,5,7,12,14,21,26,28"}),
    "gps-l5": (10e6, 26, {}),
    "galileo-e1": (4e6, 24, {}),
    "galileo-e5a": (10e6, 58, {}),
    "beidou-b1c": (4e6, 26, {}),
    "beidou-b2a": (10e6, 18, {}),
    "beidou-b1i": (2.5e6, 35, INDIA),
    "beidou-b2b": (5e6, 8, {}),
    "glonass-l1": (10e6, 36, {}),
    "navic-l1": (4e6, 32, INDIA),
    "navic-l5": (2.1e6, 50, INDIA),
    "all": (4e6, 26, {}),
}
LONGEST_DROP_S, LONGEST_OUTAGE_S, RECOVERY_S = 20, 15, 12
WEAK_SEARCH_S = 20


def draw_drop_s(random):
    """From 1 ms on. Whole code periods and symbols hide best, so half are rounded to them."""
    seconds = float(np.exp(random.uniform(np.log(1e-3), np.log(LONGEST_DROP_S))))
    step = random.choice([0, 0, 0, 1e-3, 1e-2, 2e-2])
    return max(round(seconds / step), 1) * step if step else seconds


def draw_fault(random, first_s, last_s):
    t, kind = random.uniform(first_s, last_s), random.choice(["drop", "drop", "outage", "both"])
    outage_s = random.uniform(0.5, LONGEST_OUTAGE_S) * (kind != "drop")
    return Fault(t, draw_drop_s(random) * (kind != "outage"), outage_s)


@pytest.mark.parametrize("is_weak", [False, True])
@pytest.mark.parametrize("signals", SKIES)
def test_no_fault_gives_a_wrong_time_or_costs_vector_tracking_fixes(signals, is_weak):
    seed = int(os.environ.get("SWEEP_SEED", 0))
    random = np.random.default_rng([seed, zlib.crc32(signals.encode()), is_weak])
    rate, fix_s, options = SKIES[signals]
    cn0_dbhz = random.uniform(30, 37) if is_weak else random.uniform(37, 45)
    fix_s += WEAK_SEARCH_S * is_weak
    early, late = (
        draw_fault(random, 3, SKIES[signals][1] - 5),
        draw_fault(random, fix_s + 3, fix_s + 8),
    )
    # Before the first fix, a fault costs at most the time that the first fix takes.
    lengths_s = {
        early: early.t + early.outage_s + SKIES[signals][1],
        late: late.t + late.outage_s + RECOVERY_S,
    }
    seconds = max(own + fault.dropped_s for fault, own in lengths_s.items()) + 1
    noisy = {"oscillator": {"kind": "tcxo"}}
    scene = Scene(signals, rate, seconds, cn0_dbhz=cn0_dbhz, seed=seed, scenario=noisy, **options)
    fixes = {"vector": 0, "scalar": 0}
    for fault, own_s in lengths_s.items():
        for tracking in fixes:
            reception = scene.receive(
                [fault], own_s, tracking=tracking, max_ppm=0, prns=options.get("prns")
            )
            assert scene.wrong_times([fault], reception) == [], (cn0_dbhz, fault, tracking)
            fixes[tracking] += len(reception.fixes)
    print(signals, f"{cn0_dbhz:.1f}", early, late, fixes)
    assert fixes["vector"] >= max(fixes["scalar"], not is_weak), (cn0_dbhz, early, late, fixes)
