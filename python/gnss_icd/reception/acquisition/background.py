# SPDX-License-Identifier: GPL-3.0-or-later
"""A search on a thread of its own, which gives way when the receiver falls behind its radio."""

import concurrent.futures
import threading

from gnss_icd.datatypes import Samples
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.searcher import Plan, Searcher


class _CancelledError(Exception):
    pass


class BackgroundSearch:
    def __init__(self, searcher: Searcher, plan: Plan, window: Samples) -> None:
        self.plan = plan
        self._may_run = threading.Event()
        self._may_run.set()
        self._is_cancelled = False
        thread = concurrent.futures.ThreadPoolExecutor(1, "search")
        self._result = thread.submit(searcher.search, plan, window, self._pause)
        thread.shutdown(wait=False)

    def result(self, patience_s: float) -> list[Detection] | None:
        """None if the search has not finished within the timeout."""
        is_done = concurrent.futures.wait([self._result], patience_s).done
        return self._result.result() if is_done else None

    def let_run(self, may_run: bool) -> None:
        (self._may_run.set if may_run else self._may_run.clear)()

    def cancel(self) -> None:
        """Returns once the batch in hand is done."""
        self._is_cancelled = True
        self._may_run.set()
        concurrent.futures.wait([self._result])

    def _pause(self) -> None:
        # Python joins this thread when the program ends, even if no one has cancelled it.
        while not self._may_run.wait(0.1) and threading.main_thread().is_alive():
            pass
        if self._is_cancelled:
            raise _CancelledError
