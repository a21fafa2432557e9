"""The errors that users meet, and validation that raises them."""

import dataclasses
import difflib
import functools
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable
from typing import Annotated, Any, TypeVar, cast, dataclass_transform

import pydantic

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be used. The message names it and says why."""


class Infeasible(Exception):
    """No candidate passes. `nearest` is the design that came closest, if any could be checked."""

    def __init__(self, message: str, nearest: Any = None) -> None:
        super().__init__(message)
        self.nearest = nearest


def within(place: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """Call `function`, adding `place` to any InputError."""
    try:
        return function(*args, **kwargs)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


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


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("must be a number")
    if not abs(cast(float, value)) <= 1e12:
        raise ValueError("must be a finite number of a realistic size")
    return float(value)


Number = Annotated[float, pydantic.BeforeValidator(_number)]
Positive = Annotated[Number, pydantic.Field(gt=0)]
NonNegative = Annotated[Number, pydantic.Field(ge=0)]


def describe(error: pydantic.ValidationError, owner: str, fields: list[str]) -> str:
    """The first complaint, in the user's terms."""
    problems = error.errors()
    problem = next((p for p in problems if "unexpected" in p["type"]), problems[0])
    if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
        return f"{owner}: {cause}"
    place = problem["loc"][0] if problem["loc"] else ""
    name = fields[place] if isinstance(place, int) and place < len(fields) else place
    if len(problem["loc"]) > 1 and isinstance(key := problem["loc"][-1], str):  # within a nested table
        if problem["type"] == "unexpected_keyword_argument":
            missing = [p["loc"][-1] for p in problems if p["type"].startswith("missing")]
            hint = suggest(key, map(str, missing)) if missing else ""
            return f"{owner}: unknown key {key!r} in {name}. {hint}".strip()
        if problem["type"].startswith("missing"):
            return f"{owner}: {key!r} is missing in {name}"
    if problem["type"] == "unexpected_positional_argument":
        return f"{owner} takes at most {len(fields)} values"
    if problem["type"] == "unexpected_keyword_argument":
        return f"{owner}: unknown key {name!r}. {suggest(name, fields)}"
    if problem["type"].startswith("missing"):
        return f"{owner}: {name!r} is missing"
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    return f"{owner}: {name} = {reprlib.repr(problem['input'])} {reason}"


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def validated(cls: type[T]) -> type[T]:
    """A frozen dataclass whose arguments are checked, raising InputError."""
    config = pydantic.ConfigDict(extra="forbid", arbitrary_types_allowed=True)
    made: Any = pydantic.dataclasses.dataclass(frozen=True, config=config)(cls)
    initialise = made.__init__

    @functools.wraps(initialise)
    def checked(self: Any, /, *args: Any, **kwargs: Any) -> None:
        try:
            initialise(self, *args, **kwargs)
        except pydantic.ValidationError as error:
            fields = [field.name for field in dataclasses.fields(made) if not field.kw_only]
            fields += [field.name for field in dataclasses.fields(made) if field.kw_only]
            raise InputError(describe(error, cls.__name__, fields)) from None

    made.__init__ = checked
    return cast(type[T], made)
