"""Worker processes on this machine, for tasks that spend much of their time under the interpreter's lock."""

import multiprocessing
from collections.abc import Callable
from typing import Any, TypeVar

from slank.kernels.engine.building import compile_alone, has_interpreter

T = TypeVar("T")

_shared: Any = None  # in a worker


def may_start() -> bool:
    """A daemon, such as a worker of multiprocessing's Pool or of Dask, may have no children."""
    return has_interpreter() and not multiprocessing.current_process().daemon


def _keep(shared: Any) -> None:
    global _shared
    _shared = shared
    compile_alone()


def _call(function: Callable[..., T], task: tuple[Any, ...]) -> T:
    return function(_shared, *task)


class Processes:
    """Each has a copy of `shared`. They start with the first task.

    Unlike multiprocessing, loky does not run the user's script again in a worker.
    """

    def __init__(self, count: int, shared: Any) -> None:
        import loky

        self.shared = shared
        self._executor = loky.ProcessPoolExecutor(count, initializer=_keep, initargs=(shared,))

    def run(self, function: Callable[..., T], *task: Any) -> T:
        from loky.process_executor import TerminatedWorkerError

        try:
            found: T = self._executor.submit(_call, function, task).result()
        except TerminatedWorkerError as error:
            raise MemoryError("a worker process was ended. Try fewer workers.") from error
        return found

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)
