"""Dataclasses whose arguments pydantic checks, with its errors raised as InputError."""

import dataclasses
import functools
import numbers
import reprlib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, cast, dataclass_transform, get_args

import pydantic

from slank.catalogue.errors import InputError, suggest

T = TypeVar("T")


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("must be a number")
    if not abs(cast(float, value)) <= 1e12:
        raise ValueError("must be a finite number of a realistic size")
    return float(value)


Number = Annotated[float, pydantic.BeforeValidator(_number)]
Positive = Annotated[Number, pydantic.Field(gt=0)]
NonNegative = Annotated[Number, pydantic.Field(ge=0)]


def _keys(annotation: Any) -> list[str]:
    """The fields of the dataclasses within a type."""
    if dataclasses.is_dataclass(annotation):
        return [field.name for field in dataclasses.fields(annotation)]
    return [key for part in get_args(annotation) for key in _keys(part)]


def describe(error: pydantic.ValidationError, owner: str, fields: list[str], types: Mapping[Any, Any]) -> str:
    """The first error, in the user's terms. `types` are those of the fields."""
    problems = error.errors()
    problem = next((p for p in problems if "unexpected" in p["type"]), problems[0])
    if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
        return f"{owner}: {cause}"
    place = problem["loc"][0] if problem["loc"] else ""
    name = fields[place] if isinstance(place, int) and place < len(fields) else place
    if len(problem["loc"]) > 1 and isinstance(key := problem["loc"][-1], str):  # within a nested table
        if problem["type"] == "unexpected_keyword_argument":
            hint = suggest(key, known) if (known := _keys(types.get(name))) else ""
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
    if problem["type"] == "tuple_type":
        reason = "should be a list in square brackets"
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
            fields += [field.name for field in dataclasses.fields(made) if field.kw_only and field.init]
            types = {field.name: field.type for field in dataclasses.fields(made)}
            raise InputError(describe(error, cls.__name__, fields, types)) from None

    made.__init__ = checked
    return cast(type[T], made)
