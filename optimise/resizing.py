"""The lightest section for each member of a model, or for each group of members."""

from typing import Any

from slank.catalogue.errors import Infeasible, within
from slank.catalogue.shapes import geometry
from slank.checks.loads import LoadTable
from slank.checks.model import Model, ModelMember, by_member, scope, worst_load
from slank.checks.problem import Problem
from slank.checks.scheduler import Scheduler
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import lightest
from slank.optimise.selection import Shortlist
from slank.optimise.spaces import Space

REMINDER = (
    "Forces change when members are resized. Analyse the model again with the new sections, and screen it."
)


def unit_of(item: ModelMember) -> tuple[str, str]:
    """Members of one unit get one section."""
    return ("member", item.name) if item.group is None else ("group", item.group)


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
    shared: tuple[Model, list[Space | Shortlist], Limits], table: LoadTable
) -> list[dict[str, Any]]:
    """A row for each member in `table`, which must hold all rows of their groups."""
    model, kinds, limits = shared
    signs = any(not kind.symmetric if isinstance(kind, Space) else kind.both_signs for kind in kinds)
    families = any(isinstance(kind, Shortlist) and kind.traits["families"] for kind in kinds)
    options: dict[str, Any] = {"both_signs": signs, "families": families, "max_class": limits.max_class}
    options["candidates"] = sum(len(kind if isinstance(kind, Space) else kind.sections) for kind in kinds)
    units: dict[tuple[str, str], dict[str, Problem]] = {}
    for item, own in by_member(model, table):
        problem = within(f"member {item.name!r}", Problem, own, item.member, item.settings, **options)
        units.setdefault(unit_of(item), {})[item.name] = problem
    rows = []
    for unit in list(units):
        problems = units.pop(unit)  # their lanes go with them
        try:
            section = _lightest(kinds, [problems[name] for name in sorted(problems)], limits).section
            for name, problem in problems.items():
                worst = worst_load(problem, problem.prepare(geometry([section])))
                rows.append({"member": name, "new": section, **scope(problem, section), **worst})
        except Infeasible as error:
            failure = {"governing": f"infeasible: {error}", "assumptions": table.ignored}
            rows += [{"member": name, **failure} for name in problems]
    return rows
