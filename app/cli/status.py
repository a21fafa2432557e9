"""The command's exit status, and its streams. Nothing here may import the engine, which can fail to load."""

import errno
import os
import sys
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import IntEnum
from typing import TextIO

from slank.catalogue.errors import ClusterError, Infeasible, InputError

# How Python and the loader of libraries say that memory has run out, other than by MemoryError.
_NO_MEMORY = ("can't start new thread", "failed to map segment", "cannot allocate memory", "bad_alloc")


class Status(IntEnum):
    PASSES = 0
    FAILS = 1
    BAD_INPUT = 2
    FAULT = 3
    NO_CLUSTER = 4
    NO_OUTPUT = 5
    NO_MEMORY = 6
    INTERRUPTED = 130


class OutputError(Exception):
    """Standard output cannot be written."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"standard output cannot be written ({cause.strerror or cause})")


def _discard(stream: TextIO) -> None:
    """Python flushes its streams as it ends, and a second failure there would replace the status."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(pieces: Iterable[str]) -> None:
    """Print, and ignore a closed pipe: the files must still be saved and the status returned."""
    for piece in pieces:
        try:
            print(piece, flush=True)
        except OSError as error:
            _discard(sys.stdout)
            if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL
                return
            raise OutputError(error) from None


def complain(text: str) -> None:
    """Print to standard error, and ignore a failure to, so that the status is still returned."""
    if sys.stderr:
        with suppress(OSError):
            print(text, file=sys.stderr)


def flush_streams() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            _discard(stream)


def _lacks_memory(error: BaseException | None) -> bool:
    if error is None:
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    if isinstance(error, RuntimeError | ImportError) and any(
        text in str(error).lower() for text in _NO_MEMORY
    ):
        return True
    # A file reader may have wrapped the memory error in an InputError.
    return _lacks_memory(error.__cause__ or error.__context__)


def _diagnosis(error: BaseException) -> tuple[Status, str]:
    if isinstance(error, KeyboardInterrupt):
        return Status.INTERRUPTED, "interrupted"
    if _lacks_memory(error):
        return (
            Status.NO_MEMORY,
            "out of memory. Split the job, use screen for check, or give fewer --workers.",
        )
    for kind, status in (
        (InputError, Status.BAD_INPUT),
        (Infeasible, Status.FAILS),
        (ClusterError, Status.NO_CLUSTER),
        (OutputError, Status.NO_OUTPUT),
    ):
        if isinstance(error, kind):
            return status, str(error)
    return Status.FAULT, "stopped by the fault above, which says nothing about any section."


def status_of(command: Callable[[], bool]) -> int:
    """Run a command that returns whether all passes. Any error becomes a message and a status."""
    try:
        return int(Status.PASSES if command() else Status.FAILS)
    except SystemExit:
        raise
    except BaseException as error:  # a panic in a Rust library is no Exception
        status, message = _diagnosis(error)
        trace = traceback.format_exc() if status is Status.FAULT else ""
    complain(f"{trace}slank: {message}")
    return int(status)
