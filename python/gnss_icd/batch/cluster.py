# SPDX-License-Identifier: GPL-3.0-or-later
"""Spreads jobs over Dask's workers."""

import contextlib
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gnss_icd.batch.jobs import Job
from gnss_icd.batch.processes import local_jobs
from gnss_icd.batch.worker import run_job
from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError

_CONNECT_WITHIN_S = 10
# Dask always serves a few status pages, and by default to the whole network.
_UNLISTED = "127.0.0.1:0"


@contextlib.contextmanager
def _client(scheduler: str | None, workers: int | None) -> Iterator[Any]:
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise InputError("batch needs Dask: the package python3-distributed") from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    with contextlib.ExitStack() as stack:
        if scheduler is None:
            # The jobs are processes already, so the local workers can be threads.
            cluster = LocalCluster(
                n_workers=workers or len(os.sched_getaffinity(0)),
                threads_per_worker=1,
                processes=False,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": _UNLISTED},
                worker_dashboard_address=_UNLISTED,
                silence_logs=logging.CRITICAL,
            )
            scheduler = stack.enter_context(cluster)
        try:
            client = Client(scheduler, timeout=_CONNECT_WITHIN_S)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
        yield stack.enter_context(client)


def run_all(
    jobs: Sequence[Job],
    scheduler: str | None,
    workers: int | None,
    keep: Callable[[Job, Values], None],
) -> None:
    """Dask gives a dead worker's jobs to another, and fails one that has killed several."""
    with _client(scheduler, workers) as client, local_jobs():
        from distributed import as_completed

        waiting = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in as_completed(waiting):
            job = waiting.pop(future)
            try:
                result = future.result()
            except Exception as error:
                result = {"error": f"the cluster failed: {error!r}"}
            keep(job, result)
            future.release()
