"""Where tasks run: in this process, in local workers, or on a Dask cluster."""

import logging
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from frontier.core.errors import InputError
from frontier.problems.checks import check_whole
from frontier.studies.study import Row

Jobs: TypeAlias = Mapping[str, Callable[[], list[Row]]]
Finished: TypeAlias = Iterator[tuple[str, list[Row] | Exception]]
"""Each job's key with its rows or its failure, once, in the order in which they end."""

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 1
_SECONDS_WITHOUT_WORKERS = 30
_RESUMES = "Finished runs are stored, and the same command resumes."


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
                    # Even without a dashboard, the scheduler would serve its status on port 8787.
                    scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                    memory_limit=0,
                    silence_logs=logging.ERROR,
                )
            )
        # Dask logs a lost connection with tracebacks, which the message below replaces.
        log = logging.getLogger("distributed")
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL + 1)
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {scheduler!r}. Start one with `dask scheduler`, "
                "and give its address, as in tcp://HOST:8786."
            ) from None
        yield partial(_on_cluster, client, scheduler or "the local cluster")


def _in_process(jobs: Jobs) -> Finished:
    for key, job in jobs.items():
        yield key, _attempt(job)


def _on_cluster(client: Any, address: str, jobs: Jobs) -> Finished:
    # The scheduler gives a lost worker's jobs to another, and each future ends once.
    ended: SimpleQueue[Any] = SimpleQueue()
    keys = {}
    with _while_connected(client, address):
        for key, job in jobs.items():
            future = client.submit(_on_one_core, job, pure=False)
            keys[future] = key
            future.add_done_callback(ended.put)
    idle_since = time.monotonic()
    while keys:
        with _while_connected(client, address):
            try:
                future = ended.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except Empty:
                if client.nthreads():
                    idle_since = time.monotonic()
                _wait_for_workers(address, time.monotonic() - idle_since)
                continue
            if future.cancelled():
                raise ConnectionError
        yield keys.pop(future), _attempt(future.result)


def _wait_for_workers(address: str, waited: float) -> None:
    if waited > _SECONDS_WITHOUT_WORKERS:
        raise InputError(
            f"The Dask scheduler at {address} has had no worker for {_SECONDS_WITHOUT_WORKERS} s. "
            f"Start one with `dask worker {address}`. {_RESUMES}"
        )
    if _SECONDS_BETWEEN_LOOKS <= waited < 2 * _SECONDS_BETWEEN_LOOKS:
        logging.getLogger("frontier").warning(
            "The Dask scheduler at %s has no worker. Waiting up to %s s for one.",
            address,
            _SECONDS_WITHOUT_WORKERS,
        )


@contextmanager
def _while_connected(client: Any, address: str) -> Iterator[None]:
    try:
        yield
    except Exception as failure:
        if client.status == "running" and not isinstance(failure, OSError):
            raise
        raise InputError(f"The Dask scheduler at {address} was lost. {_RESUMES}") from None


def _on_one_core(job: Callable[[], list[Row]]) -> list[Row]:
    os.environ.setdefault("FRONTIER_THREADS", "1")  # the workers already fill the cores
    return job()


def _attempt(job: Callable[[], list[Row]]) -> list[Row] | Exception:
    try:
        return job()
    except Exception as failure:
        return failure
