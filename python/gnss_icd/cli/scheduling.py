# SPDX-License-Identifier: GPL-3.0-or-later
"""How Linux schedules the threads of a command that no radio waits for."""

import contextlib
import os


def favour_throughput() -> None:
    """Puts the threads that start from here on under SCHED_BATCH; see sched(7).

    By default a woken thread preempts the thread that woke it, and then blocks on the GIL, which
    that thread still holds. SCHED_BATCH keeps the priority, but does not preempt on wake-up.
    """
    with contextlib.suppress(OSError):
        if os.sched_getscheduler(0) == os.SCHED_OTHER:
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
