"""The lightest section for each member of a model, or for each group of members."""

import itertools
from collections import Counter
from typing import Any

from slank.catalogue.errors import Infeasible, InputError, within
from slank.catalogue.shapes import geometry
from slank.checks.planning.problem import Problem
from slank.inputs.load_table import LoadTable
from slank.inputs.superposition.load_cases import Combiner
from slank.models.member_table import Model, ModelMember
from slank.models.screening import by_member, scope, variants, worst_load, worst_of
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import lightest
from slank.optimise.selection import Shortlist
from slank.optimise.spaces import Space
from slank.runtime.scheduler import Scheduler

MAX_GROUP = 100_000  # members, which are all set up at once
REMINDER = (
    "Forces change when members are resized. Analyse the model again with the new sections, and screen it."
)


def unit_of(item: ModelMember) -> tuple[str, str]:
    """A key shared by the members that must get the same section: a group, or else one member."""
    return ("member", item.name) if item.group is None else ("group", item.group)


def check_groups(model: Model) -> None:
    for group, size in Counter(item.group for item in model.values()).items():
        if group is not None and size > MAX_GROUP:
            raise InputError(f"group {group!r} has {size:,} members, more than the limit of {MAX_GROUP:,}")


def _lightest(kinds: list[Space | Shortlist], problems: list[Problem], limits: Limits) -> Design:
    designs, misses = [], []
    for kind in kinds:
        try:
            if isinstance(kind, Space):
                designs.append(lightest(kind, problems, limits, Scheduler(1)))
            else:
                designs.append(kind.lightest(problems))
        except Infeasible as error:
            misses.append(str(error))
    if not designs:
        raise Infeasible(" ".join(misses))
    return min(designs, key=lambda found: (round(found.area, 6), found.utilisation))


def resize_members(
    shared: tuple[Model, list[Space | Shortlist], Limits, Combiner | None], table: LoadTable
) -> list[dict[str, Any]]:
    """A row for each member in `table`, which must hold all rows of their groups."""
    model, kinds, limits, combiner = shared
    signs = any(not kind.symmetric if isinstance(kind, Space) else kind.both_signs for kind in kinds)
    families = any(isinstance(kind, Shortlist) and kind.traits["families"] for kind in kinds)
    options: dict[str, Any] = {"both_signs": signs, "families": families, "max_class": limits.max_class}
    options["welded"] = any(isinstance(kind, Space) or kind.traits["welded"] for kind in kinds)
    options["candidates"] = sum(len(kind if isinstance(kind, Space) else kind.sections) for kind in kinds)
    rows = []
    for _, unit in itertools.groupby(by_member(model, table, unit_of), lambda pair: unit_of(pair[0])):
        problems = {
            item.name: [
                within(f"member {item.name!r}", Problem, loads, member, item.settings, **options)
                for loads, member in variants(item, own, combiner)
            ]
            for item, own in unit
        }
        try:
            section = _lightest(
                kinds, [p for name in sorted(problems) for p in problems[name]], limits
            ).section
            for name, own in problems.items():
                worst = worst_of(worst_load(problem, problem.prepare(geometry([section]))) for problem in own)
                rows.append({"member": name, "new": section, **scope(own[0], section), **worst})
        except Infeasible as error:
            failure = {"governing": f"infeasible: {error}", "assumptions": table.ignored}
            rows += [{"member": name, **failure} for name in problems]
    return rows
