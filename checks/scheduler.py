"""Runs independent tasks on Dask: its threads by default, or a cluster's workers."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

from slank.catalogue.errors import InputError

T = TypeVar("T")
MAX_WORKERS = 1024


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for each size. A forked process needs its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix="slank")


@dataclass
class Scheduler:
    """`workers` threads, by default one for each core, or the `client` of a dask.distributed cluster."""

    workers: int | None = None
    client: Any = None

    def __post_init__(self) -> None:
        whole = isinstance(self.workers, int) and not isinstance(self.workers, bool)
        if self.workers is not None and not (whole and 1 <= self.workers <= MAX_WORKERS):
            raise InputError(f"workers = {self.workers!r} must be a whole number from 1 to {MAX_WORKERS}")
        if self.client is not None and not hasattr(self.client, "submit"):
            raise InputError(f"client must be a dask.distributed Client, not {self.client!r:.60}")

    @property
    def threads(self) -> int:
        if self.client is not None:
            return max(int(sum(self.client.nthreads().values())), 1)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.workers or cores or 1

    def share(self, value: Any) -> Any:
        """Send what all tasks need once. Unlike scattered data, it survives the loss of a worker."""
        return value if self.client is None else self.client.submit(_first, Parcel(value), pure=False)

    def map(self, function: Callable[..., T], shared: Any, tasks: Sequence[tuple[Any, ...]]) -> list[T]:
        """function(shared, *task) for each task, in order. `shared` comes from `share`."""
        if self.client is not None:
            futures = [
                self.client.submit(_call, function, shared, Parcel(task), pure=False) for task in tasks
            ]
            try:
                return list(self.client.gather(futures))
            finally:
                self.client.cancel([future for future in futures if not future.done()])
        if len(tasks) <= 1 or self.threads == 1:
            return [function(shared, *task) for task in tasks]
        import dask.threaded

        graph = {f"slank-{i}": (partial(function, shared, *task),) for i, task in enumerate(tasks)}
        return list(dask.threaded.get(graph, list(graph), pool=_pool(self.threads, os.getpid())))

    def stream(
        self, function: Callable[..., T], shared: Any, tasks: Sequence[tuple[Any, ...]], each: int = 16
    ) -> Iterator[T]:
        """Like `map`, but holding only the results of `each` tasks for every thread at a time."""
        step = each * self.threads
        for start in range(0, len(tasks), step):
            yield from self.map(function, shared, tasks[start : start + step])


@dataclass
class Parcel:
    """Keeps Dask from reading tuples and lists as parts of a graph."""

    value: Any


def _first(parcel: Parcel) -> Any:
    return parcel.value


def _call(function: Callable[..., T], shared: Any, task: Parcel) -> T:
    return function(shared, *task.value)
