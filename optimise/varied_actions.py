"""Actions and their member at one point of a study."""

import dataclasses
from typing import Any

from slank.catalogue.errors import InputError
from slank.inputs.action import Action, Stage, are_stages, as_actions, as_stages
from slank.inputs.columns import number_column
from slank.inputs.member import Member

Loading = tuple[Action, ...] | tuple[Stage, ...]
_OF_ACTION = ("factor", "line_load", "point_loads", "N", "kind")
_OF_MEMBER = [field.name for field in dataclasses.fields(Member)]


def relative_to(member: Member, loads: Any) -> Loading:
    """A stage follows what is varied, except in the fields that it names.

    A Member names those that differ.
    """
    if not are_stages(loads):
        return as_actions(loads)
    found = []
    for stage in as_stages(loads):
        own, named = stage.member_in(member), list(dict(stage.member))
        if named == _OF_MEMBER:
            named = [name for name in named if getattr(own, name) != getattr(member, name)]
        changes = {name: getattr(own, name) for name in named if name != "length"}
        found.append(dataclasses.replace(stage, member=changes))
    return tuple(found)


def parameters(loads: Loading) -> list[str]:
    actions = [action for item in loads for action in (item.actions if isinstance(item, Stage) else [item])]
    return [f"{action.name}.{field}" for action in actions for field in _OF_ACTION]


def _number(name: str, value: Any) -> float:
    return float(number_column(name, [value])[0][0])


def _stretched(given: dict[str, Any], stretch: float) -> dict[str, Any]:
    """A member's fields with their positions times `stretch`."""
    moved = {name: [stretch * x for x in given[name]] for name in given.keys() & {"supports", "restraints"}}
    if "openings" in given:
        moved["openings"] = [
            dataclasses.replace(opening, x=stretch * opening.x) for opening in given["openings"]
        ]
    return given | moved


def at_point(loads: Loading, member: Member, chosen: dict[str, Any]) -> tuple[Loading, Member]:
    """Positions keep their share of the length, unless they are themselves varied."""
    stretch = _number("length", chosen.get("length", member.length)) / member.length
    if not stretch > 0:
        raise InputError(f"length = {chosen['length']!r} must be above 0")

    def varied(action: Action) -> Action:
        own = {field: chosen[key] for field in _OF_ACTION if (key := f"{action.name}.{field}") in chosen}
        factor = _number("factor", own.pop("factor", 1)) * _number(
            "load_factor", chosen.get("load_factor", 1)
        )
        return dataclasses.replace(action.scaled(stretch=stretch), **own).scaled(factor)

    def in_stage(stage: Stage) -> Stage:
        return Stage(stage.name, [*map(varied, stage.actions)], _stretched(dict(stage.member), stretch))

    given = _stretched({name: getattr(member, name) for name in _OF_MEMBER}, stretch)
    changed = Member(**given | {name: value for name, value in chosen.items() if name in _OF_MEMBER})
    items: Any = tuple(in_stage(item) if isinstance(item, Stage) else varied(item) for item in loads)
    return items, changed
