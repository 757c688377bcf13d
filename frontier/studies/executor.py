"""Where tasks run: in this process, in local workers, or on a Dask cluster."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TypeAlias

from frontier.core.errors import InputError
from frontier.problems.checks import check_whole
from frontier.studies.study import Row

Jobs: TypeAlias = Mapping[str, Callable[[], list[Row]]]
Finished: TypeAlias = Iterator[tuple[str, list[Row] | Exception]]
"""Each job's key with its rows or its failure, once, in the order in which they end."""

_CONNECT_SECONDS = 10


@contextmanager
def executor(workers: int | None, scheduler: str | None) -> Iterator[Callable[[Jobs], Finished]]:
    if workers is not None and scheduler is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster brings its own workers.")
    if workers is None and scheduler is None:
        yield _in_process
        return
    from dask.distributed import Client, LocalCluster

    with ExitStack() as stack:
        address: Any = scheduler
        if workers is not None:
            address = stack.enter_context(
                LocalCluster(
                    n_workers=check_whole(workers, "workers", most=1024),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    memory_limit=0,
                    silence_logs=logging.ERROR,
                )
            )
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {scheduler!r}. Start one with `dask scheduler`, "
                "and give its address, as in tcp://HOST:8786."
            ) from None
        yield partial(_on_cluster, client)


def _in_process(jobs: Jobs) -> Finished:
    for key, job in jobs.items():
        yield key, _attempt(job)


def _on_cluster(client: Any, jobs: Jobs) -> Finished:
    from dask.distributed import as_completed

    # The scheduler gives a lost worker's jobs to another, and each future ends once.
    keys = {client.submit(_on_one_core, job, pure=False): key for key, job in jobs.items()}
    for future in as_completed(keys):
        yield keys.pop(future), _attempt(future.result)


def _on_one_core(job: Callable[[], list[Row]]) -> list[Row]:
    os.environ.setdefault("FRONTIER_THREADS", "1")  # the workers already fill the cores
    return job()


def _attempt(job: Callable[[], list[Row]]) -> list[Row] | Exception:
    try:
        return job()
    except Exception as failure:
        return failure
