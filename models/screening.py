"""The worst load of each member of a model, in a force table."""

import copy
import dataclasses
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError, suggest, within
from slank.catalogue.shapes import Section, geometry
from slank.checks.calculation import notes
from slank.checks.calculation.names import GOVERNING
from slank.checks.planning.problem import Problem, traits
from slank.checks.planning.station_groups import run_starts
from slank.inputs import columns
from slank.inputs.columns import name_of
from slank.inputs.factor_table import as_sum
from slank.inputs.load_table import LoadTable
from slank.inputs.member import Member
from slank.inputs.superposition.load_cases import Combiner, superposed
from slank.inputs.superposition.summed_table import SummedTable
from slank.kernels.drivers import UNCONVERGED_FLAG
from slank.kernels.engine.lanes import Floats, Ints
from slank.models.member_table import Model, ModelMember
from slank.runtime.scheduler import stop_if_interrupted

NO_LOADS = "not verified: the force table has no rows for this member"
UNITS_PER_TASK = 1000  # members or groups, where they have few rows each
_AT_ONCE = 256  # members that are set up together; each takes several kB
Rows = list[dict[str, Any]]


class UnknownMember(InputError):
    """Forces for a member that the model lacks. With `name` and `problem`, a reader can give their place."""

    def __init__(self, message: str, name: Any = None, problem: str = "") -> None:
        super().__init__(message)
        self.name, self.problem = name, problem


def member_numbers(labels: columns.Labels | None, numbers: Mapping[str, int], origin: Any) -> Ints:
    """For each row of forces, the number that `numbers` gives its member. `origin` has the rows' places."""
    if labels is None:
        raise InputError("the loads of a model need a column 'member'")
    known = np.array([numbers.get(name_of(value), -1) for value in labels.values], np.int64)
    found: Ints = known[labels.codes]
    if found[row := int(found.argmin())] < 0:
        name, place = labels.values[labels.codes[row]], f"column 'member', row {origin[row] + 1}"
        if columns.is_empty(name):
            name, problem = None, "a row of forces has no member"
        else:
            problem = f"member {name!r} has forces but is not in the member table. {suggest(name, numbers)}"
        raise UnknownMember(f"{place}: {problem}", name, problem)
    return found


def runs(labels: columns.Labels | None, numbers: Mapping[str, int], first: int = 0) -> dict[int, Any]:
    """The rows of each member number, as a slice if contiguous. `first` offsets row numbers in errors."""
    starts = run_starts(labels.codes) if labels else np.zeros(1, np.int64)
    firsts = member_numbers(labels and labels.take(starts[:-1]), numbers, first + starts)
    if len(np.unique(firsts)) == len(firsts):
        return dict(zip(firsts.tolist(), map(slice, starts[:-1].tolist(), starts[1:].tolist()), strict=True))
    each = np.repeat(firsts, np.diff(starts))
    order = np.argsort(each, kind="stable")
    return {int(each[rows[0]]): rows for rows in np.split(order, run_starts(each[order])[1:-1])}


def by_member(
    model: Model, table: LoadTable, together: Callable[[ModelMember], Hashable] | None = None
) -> Iterator[tuple[ModelMember, LoadTable]]:
    """Each member that has load rows, and those rows. Members with equal `together` are consecutive."""
    members = list(model.values())
    placed = list(runs(table.names.get("member"), {name: i for i, name in enumerate(model)}).items())
    if together:
        order: dict[Hashable, int] = {}
        placed.sort(key=lambda run: order.setdefault(together(members[run[0]]), len(order)))
    for number, rows in placed:
        stop_if_interrupted()
        if members[number].not_verified:
            continue
        own, found = table.take(rows), members[number]
        own.names["member"] = columns.Labels(np.broadcast_to(0, own.size), [found.name])
        # Copy the member, so that the model does not keep the 1 kB that it caches during a check.
        yield dataclasses.replace(found, member=copy.copy(found.member)), own


def _negated(table: LoadTable, moment: str) -> LoadTable | None:
    """With the other sign of a moment and of its shear. None if both are 0."""
    shear = columns.SHEAR_OF[moment]
    names = [name for name in table.numbers if name == shear or (name in columns.LOADS and moment in name)]
    if not any(table.get(name).any() for name in names):
        return None
    return dataclasses.replace(table, numbers=table.numbers | {name: -table.numbers[name] for name in names})


def variants(item: ModelMember, own: LoadTable, combiner: Combiner | None) -> list[tuple[Any, Member]]:
    """The loads and the member for each way that the section may face, and each flange that may be loaded."""
    members = [item.member, *[dataclasses.replace(item.member, load_at="bottom")] * item.either_flange]
    if not item.either_way:
        return [(superposed(own, combiner), member) for member in members]
    known = dataclasses.replace(own, unconfirmed=tuple(set(own.unconfirmed) - {"sagging"}))
    # A section that is upside down meets the other sign of My, with the load on its other flange.
    turned = [member.upside_down() for member in members]
    if "sagging" in own.unconfirmed:
        members = turned = list(dict.fromkeys([*members, *turned]))
    found = [(known, members), (_negated(known, "My"), turned)]
    found += [(table and _negated(table, "Mz"), own_members) for table, own_members in found]
    return [(superposed(table, combiner), member) for table, each in found if table for member in each]


def worst_of(rows: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return max(rows, key=lambda row: row["utilisation"])


def worst_load(problem: Problem, prepared: Floats) -> dict[str, Any]:
    """A member's worst row. Ties are broken by case and station, so the row order does not matter."""
    stop_if_interrupted()
    table, grid = problem.table, problem.whole(prepared)
    utilisation = grid.utilisation[0]
    tied = np.flatnonzero(utilisation == utilisation.max())
    if isinstance(table, SummedTable):  # only the first combination by name need be summed again
        ranks = table.factor_table.ranks[tied // table.stations]
        tied = tied[ranks == ranks.min()]
    row = at = int(tied[0])
    if len(tied) > 1 or table.combinations:
        table = table.take(tied)
        at = int(np.lexsort((table.get("x"), table.labels("case").astype(str)))[0])
        row = int(tied[at])
    return ({"factors": as_sum(table.factors(at))} if table.combinations else {}) | {
        "utilisation": float(utilisation[row]),
        "passed": bool(utilisation[row] <= problem.settings.max_utilisation),
        "governing": GOVERNING[grid.governing[0, row]],
        "case": table.case(at),
        "x": float(table.numbers["x"][at]) if "x" in table.numbers else np.nan,
        "section_class": int(grid.section_class[0, row] % UNCONVERGED_FLAG),
    }


@lru_cache(maxsize=1024)
def _one_copy(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Share equal notes between members. Copies would take most of the memory of a model's results."""
    return texts


def scope(problem: Problem, section: Section) -> dict[str, Any]:
    return {
        "assumptions": _one_copy(tuple(notes.assumptions(problem, [section]))),
        "not_checked": _one_copy(tuple(notes.not_checked(problem, [section]))),
    }


def screen_members(shared: tuple[Model, Combiner | None], table: LoadTable) -> list[dict[str, Any]]:
    """The worst load of each member that has rows in `table`, which must hold all of them."""
    model, combiner = shared
    traits_of = cache(lambda section: traits([section]))

    def set_up(item: ModelMember, own: LoadTable) -> tuple[dict[str, Any], list[tuple[Problem, Floats]]]:
        section = item.section
        assert section is not None
        problems = [
            within(f"member {item.name!r}", Problem, loads, member, item.settings, **traits_of(section))
            for loads, member in variants(item, own, combiner)
        ]
        prepared = [(problem, problem.prepare(geometry([section]))) for problem in problems]
        return {"member": item.name, **scope(problems[0], section)}, prepared

    rows, waiting = [], itertools.starmap(set_up, by_member(model, table))
    # Set up many members, then run them: alternating evicts the interpreter from the processor's cache.
    while ready := list(itertools.islice(waiting, _AT_ONCE)):
        rows += [row | worst_of(itertools.starmap(worst_load, prepared)) for row, prepared in ready]
    return rows
