"""How Linux schedules the threads of a command that no radio waits for."""

import contextlib
import os


def favour_throughput() -> None:
    """For the threads that are started from here on.

    By default a thread that is woken takes the core of the one that woke it, only to wait for
    Python's lock, which that one holds. SCHED_BATCH has the same priority without this; sched(7).
    """
    with contextlib.suppress(OSError):
        if os.sched_getscheduler(0) == os.SCHED_OTHER:
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
