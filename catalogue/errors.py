"""The errors that users see, and suggestions for misspelt names."""

import difflib
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be used. The message names it and says why."""


class Infeasible(Exception):
    """No candidate passes. `nearest` is the design that came closest, if any could be checked."""

    def __init__(self, message: str, nearest: Any = None) -> None:
        super().__init__(message)
        self.nearest = nearest


class ClusterError(RuntimeError):
    """A Dask cluster cannot be reached, or was lost during the work."""


def within(place: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """Call `function`, adding `place` to any InputError."""
    try:
        return function(*args, **kwargs)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def in_file(path: object, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """As `within`, for errors of which some name the file already."""
    try:
        return function(*args, **kwargs)
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None


def squash(name: str) -> str:
    """A name without case, spaces or punctuation, for comparing spellings."""
    return re.sub(r"[\s_,.'\-]", "", name).casefold()


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or all of them if they are few."""
    names = {squash(candidate): candidate for candidate in known}
    wanted = squash(str(name))[:100]
    close = [wanted] if wanted in names else difflib.get_close_matches(wanted, names, n=3, cutoff=0.6)
    if close:
        return f"Did you mean {' or '.join(repr(names[match]) for match in close)}?"
    return f"Choose from {', '.join(names.values())}." if len(names) <= 40 else ""
