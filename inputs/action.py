"""Characteristic actions, and the stages of a member's life that each have their own."""

import dataclasses
import functools
import numbers
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
import pydantic

from slank.catalogue.errors import InputError, squash, suggest, within
from slank.catalogue.validation import Number, validated
from slank.inputs.member import Member, Position

IMPOSED = tuple("ABCDEFGH")
VARIABLE = (*IMPOSED, "snow", "wind", "temperature")
KINDS = ("permanent", *VARIABLE, "accidental", "fire")
# Columns of a table of combinations that hold no factor.
RESERVED = ("case", "limit_state", "dk_combination", "theta")
MAX_LOADS = 200
SELF_WEIGHT = "self-weight"


def _kind(kind: Any) -> str:
    if found := [known for known in KINDS if isinstance(kind, str) and squash(kind) == squash(known)]:
        return found[0]
    raise InputError(f"unknown kind {kind!r:.40}. Choose from {', '.join(KINDS)}; A to H are imposed loads.")


def _name(name: Any) -> str:
    if isinstance(name, bool) or not isinstance(name, str | numbers.Integral) or not str(name).strip():
        raise ValueError("must be some text")
    return str(name).strip()


def _rows(parts: str) -> Callable[[Any], Any]:
    def check(rows: Any) -> Any:
        rows, count = rows.tolist() if isinstance(rows, np.ndarray) else rows, parts.count(",") + 1
        listed = isinstance(rows, list | tuple)
        if not listed or not all(isinstance(row, list | tuple) and len(row) == count for row in rows):
            raise ValueError(f"must be a list of ({parts}), as in [[{parts}]]")
        if len(rows) > MAX_LOADS:
            raise ValueError(f"has more than {MAX_LOADS} loads")
        return rows

    return check


def _line_load(value: Any, _: Any) -> Any:
    # A union would report the error of its first member, whichever was meant.
    adapter = _STRETCHES if isinstance(value, list | tuple | np.ndarray) else _NUMBER
    return adapter().validate_python(value)


def _adapter(hint: Any) -> Callable[[], Any]:
    return functools.cache(lambda: pydantic.TypeAdapter(hint))


_NUMBER = _adapter(Number)
_STRETCHES = _adapter(
    Annotated[
        tuple[tuple[Position, Position, Number, Number], ...],
        pydantic.BeforeValidator(_rows("x1, x2, q1, q2")),
    ]
)
Name = Annotated[str, pydantic.BeforeValidator(_name)]
Share = Annotated[Number, pydantic.Field(ge=0, le=1)]
if TYPE_CHECKING:
    LineLoads = float | Sequence[tuple[float, float, float, float]]
    PointLoads = Sequence[tuple[float, float]]
else:
    LineLoads = Annotated[Any, pydantic.WrapValidator(_line_load)]
    PointLoads = Annotated[tuple[tuple[Position, Number], ...], pydantic.BeforeValidator(_rows("x, kN"))]


@validated
class Action:
    """A characteristic action, downward positive. A list of them serves wherever loads are taken.

    `kind` is "permanent", a category of imposed load from "A" to "H", "snow", "wind", "temperature",
    "accidental", or "fire" for what acts in fire only. `line_load` is kN/m over the whole member, or a list
    of (x1, x2, q1, q2). `point_loads` are (x, kN). `N` is kN, tension positive. Actions of one `group`
    exclude each other. `psi` replaces the annex's psi_0, psi_1 and psi_2. `ledge` says that the line load
    rests on one outstand of a hat, or half of it on each.
    """

    name: Name
    kind: Annotated[str, pydantic.BeforeValidator(_kind)]
    line_load: LineLoads = 0.0
    point_loads: PointLoads = ()
    N: Number = 0.0
    group: Name | None = None
    psi: tuple[Share, Share, Share] | None = None
    _: dataclasses.KW_ONLY
    ledge: Literal["left", "right", "both"] | None = None

    def __post_init__(self) -> None:
        if self.name in (*RESERVED, SELF_WEIGHT):
            hint = "Set self_weight on the member" if self.name == SELF_WEIGHT else "Choose another name"
            raise InputError(f"the name {self.name!r} is taken. {hint}.")
        if self.kind not in VARIABLE and (self.group, self.psi) != (None, None):
            raise InputError(f"group and psi are for variable actions, and {self.name!r} is {self.kind}")
        if self.ledge and self.point_loads:
            raise InputError(f"a ledge takes line loads only. Give the point loads of {self.name!r} apart.")
        if self.psi and self.psi[2] > self.psi[1]:  # the action would count for less where it leads
            raise InputError(f"psi of {self.name!r} is (psi_0, psi_1, psi_2), and psi_2 cannot exceed psi_1")
        for x1, x2, _, _ in self.stretches(1.0):
            if x2 - x1 < 1e-3:
                raise InputError(
                    f"a line load of {self.name!r} runs from {x1:g} to {x2:g} m: x2 must be beyond x1"
                )

    def stretches(self, length: float) -> Sequence[tuple[float, float, float, float]]:
        """The line loads as (x1, x2, q1, q2), on a member of this length."""
        load = self.line_load
        return ([(0.0, length, load, load)] if load else []) if isinstance(load, int | float) else load

    @property
    def has_loads(self) -> bool:
        """Without any, it only names a load case and says of what kind that is."""
        return bool(self.line_load or self.point_loads or self.N)

    def resultant(self, length: float) -> float:
        """kN, downward."""
        lines = sum(0.5 * (q1 + q2) * (x2 - x1) for x1, x2, q1, q2 in self.stretches(length))
        return lines + sum(load for _, load in self.point_loads)

    def scaled(self, factor: float = 1.0, stretch: float = 1.0) -> "Action":
        """With every load times `factor`, and every position times `stretch`."""
        load = self.line_load
        lines = [
            (stretch * x1, stretch * x2, factor * q1, factor * q2) for x1, x2, q1, q2 in self.stretches(1)
        ]
        return dataclasses.replace(
            self,
            line_load=factor * load if isinstance(load, int | float) else lines,
            point_loads=[(stretch * x, factor * force) for x, force in self.point_loads],
            N=factor * self.N,
        )


def as_actions(actions: Any) -> tuple[Action, ...]:
    listed = [actions] if isinstance(actions, Action) else actions
    if not isinstance(listed, list | tuple) or not listed or not all(isinstance(a, Action) for a in listed):
        raise InputError(f"actions must be a list of slank.Action, not {actions!r:.60}")
    _refuse_repeats([action.name for action in listed], "actions")
    return tuple(listed)


def _refuse_repeats(names: list[str], what: str) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"two {what} are called {twice[0]!r}")


_MEMBER_FIELDS = tuple(field.name for field in dataclasses.fields(Member))
_CLEARED = {field.name: field.default for field in dataclasses.fields(Member) if field.name != "length"}


def _changes(member: Any) -> tuple[tuple[str, Any], ...]:
    if isinstance(member, Member):
        return tuple((name, getattr(member, name)) for name in _MEMBER_FIELDS)
    if not isinstance(member, Mapping | tuple | None):
        raise ValueError("must be a slank.Member, or a dict of the fields that differ from the job's member")
    changes = dict(member or {})
    for name in changes:
        if name not in _MEMBER_FIELDS:
            raise InputError(f"unknown key {name!r} in member. {suggest(name, _MEMBER_FIELDS)}")
    # TOML has no None.
    return tuple(
        (name, _CLEARED.get(name) if isinstance(v, str) and v == "none" else v) for name, v in changes.items()
    )


@validated
class Stage:
    """A state of the member, such as erection, with its own `actions`. A list of stages serves as loads.

    `member` is a Member of the same length, or a dict of the fields that differ from the job's member.
    """

    name: Name
    actions: Annotated[Sequence[Action], pydantic.PlainValidator(as_actions)]
    member: Annotated[Any, pydantic.BeforeValidator(_changes)] = ()

    def member_in(self, job: Member) -> Member:
        own: Member = within(f"stage {self.name!r}", dataclasses.replace, job, **dict(self.member))
        if abs(own.length - job.length) > 1e-9 * job.length:
            raise InputError(f"stage {self.name!r} is {own.length:g} m long, and the member {job.length:g} m")
        return own


def _holds(loads: Any, kind: Any) -> bool:
    """A list of load rows may be long, so only its ends are looked at."""
    ends = [*loads[:1], *loads[-1:]] if isinstance(loads, list | tuple) else [loads]
    return any(isinstance(item, kind) for item in ends)


def are_actions(loads: Any) -> bool:
    """Whether the loads are given as actions, in stages or not."""
    return _holds(loads, Action | Stage)


def are_stages(loads: Any) -> bool:
    return _holds(loads, Stage)


def as_stages(stages: Any) -> tuple[Stage, ...]:
    listed = [stages] if isinstance(stages, Stage) else stages
    if not all(isinstance(item, Stage) for item in listed):
        raise InputError("the loads mix stages with something else. Put every action in a stage.")
    _refuse_repeats([stage.name for stage in listed], "stages")
    return tuple(listed)
