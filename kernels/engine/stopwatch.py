"""A clock that stands still while kernels compile, so that a result's time is that of its own work."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_compiling = 0  # nested calls and threads
_lost = 0.0


def clock() -> float:
    """Seconds, from an arbitrary start."""
    with _lock:
        return -_lost if _compiling else time.perf_counter() - _lost


def _count(change: int) -> None:
    global _compiling, _lost
    with _lock:
        if not _compiling or not _compiling + change:
            _lost -= change * time.perf_counter()
        _compiling += change


@contextmanager
def compiling() -> Iterator[None]:
    _count(1)
    try:
        yield
    finally:
        _count(-1)
