"""A model's members, each with its section and lengths, and the worst load of each in a force table."""

import copy
import dataclasses
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from slank.catalogue import tables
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
from slank.inputs.settings import Settings
from slank.inputs.superposition.load_cases import Combiner, superposed
from slank.inputs.superposition.summed_table import SummedTable
from slank.kernels.drivers import UNCONVERGED_FLAG
from slank.kernels.engine.lanes import Floats, Ints
from slank.runtime.scheduler import stop_if_interrupted

NO_LOADS = "not verified: the force table has no rows for this member"
MAX_MEMBERS = 1_000_000
UNITS_PER_TASK = 1000  # members or groups, where they have few rows each
_AT_ONCE = 256  # members that are set up together; each takes several kB
_OWN = ("member", "section", "steel", "group")
_MEMBER_FIELDS = tuple(field.name for field in dataclasses.fields(Member))


@dataclass(frozen=True, slots=True)
class ModelMember:
    name: str
    member: Member
    settings: Settings
    section: Section | None
    group: str | None
    notes: tuple[str, ...] = ()  # notes on how the member table was read


class UnknownMember(InputError):
    """Forces for a member that the model lacks. With `name` and `problem`, a reader can give their place."""

    def __init__(self, message: str, name: Any = None, problem: str = "") -> None:
        super().__init__(message)
        self.name, self.problem = name, problem


Model = dict[str, ModelMember]
Rows = list[dict[str, Any]]


def _records(members: Any) -> tuple[int, Iterable[dict[str, Any]]]:
    """How many rows there are, and the rows, which are built as they are asked for."""
    if hasattr(members, "to_pylist"):
        starts = range(0, len(members), _AT_ONCE)
        return len(members), (row for i in starts for row in members.slice(i, _AT_ONCE).to_pylist())
    if isinstance(members, list | tuple) and all(isinstance(row, Mapping) for row in members):
        return len(members), map(dict, members)
    import pandas as pd

    try:
        frame = pd.DataFrame(members)
    except (TypeError, ValueError):
        raise InputError("members must be a slank.Member, or a table with a row for each member") from None
    frame.attrs, step = {}, 40 * _AT_ONCE  # pandas would copy the attrs to every slice
    rows = (row for i in range(0, len(frame), step) for row in frame.iloc[i : i + step].to_dict("records"))
    return len(frame), ({str(key): value for key, value in row.items()} for row in rows)


def as_model(members: Any, settings: Settings | None, defaults: Mapping[str, Any] | None = None) -> Model:
    """The members of a table with the columns member, section, steel, group and any of Member's fields."""
    if not isinstance(settings, Settings | None):
        raise InputError(f"settings must be a slank.Settings, not {settings!r:.60}")
    model: Model = {}
    (count, records), about, common = _records(members), getattr(members, "attrs", {}), settings or Settings()
    if count > MAX_MEMBERS:
        raise InputError(
            f"{about.get('file', 'members')}: {count:,} members are more than a model holds "
            f"({MAX_MEMBERS:,}). Split it."
        )
    named = cache(tables.section)
    by_steel: dict[Any, Settings] = {None: common}
    read = tuple(about.get("notes", ())) if "file" in about else ()
    numbers = about["rows"] if len(about.get("rows", ())) == count else range(1, count + 1)

    def add(record: dict[str, Any]) -> None:
        if unknown := [key for key in record if key not in (*_OWN, *_MEMBER_FIELDS)]:
            raise InputError(
                f"unknown column {unknown[0]!r}. {suggest(unknown[0], (*_OWN, *_MEMBER_FIELDS))}"
            )
        cells = {
            key: v.tolist() if isinstance(v, np.ndarray | np.generic) else v for key, v in record.items()
        }
        given = {key: value for key, value in cells.items() if not columns.is_empty(value)}
        given = {**(defaults or {}), **given}
        name, section, steel, group = (given.pop(key, None) for key in _OWN)
        if name is None or name_of(name) in model:
            raise InputError("the member has no name" if name is None else f"member {name!r} appears twice")
        if steel not in by_steel:
            strength = isinstance(steel, str) and steel.replace(".", "", 1).isdecimal()
            by_steel[steel] = dataclasses.replace(common, steel=float(steel) if strength else steel)
        member = Member(**given)
        section = section and (named if isinstance(section, str) else tables.section)(section)
        group = None if group is None else name_of(group)
        model[name_of(name)] = ModelMember(name_of(name), member, by_steel[steel], section, group, read)

    for number, record in zip(numbers, records, strict=True):
        within(f"{about.get('file', 'members')}, row {number}", add, record)
    if not model:
        raise InputError("the member table has no rows")
    return model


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
        own, found = table.take(rows), members[number]
        own.names["member"] = columns.Labels(np.broadcast_to(0, own.size), [found.name])
        # Copy the member, so that the model does not keep the 1 kB that it caches during a check.
        yield dataclasses.replace(found, member=copy.copy(found.member)), own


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

    def set_up(item: ModelMember, own: LoadTable) -> tuple[dict[str, Any], Problem, Floats]:
        section, loads = item.section, superposed(own, combiner)
        assert section is not None
        problem = within(
            f"member {item.name!r}", Problem, loads, item.member, item.settings, **traits_of(section)
        )
        return {"member": item.name, **scope(problem, section)}, problem, problem.prepare(geometry([section]))

    rows, waiting = [], itertools.starmap(set_up, by_member(model, table))
    # Set up many members, then run them: alternating evicts the interpreter from the processor's cache.
    while ready := list(itertools.islice(waiting, _AT_ONCE)):
        rows += [row | worst_load(problem, prepared) for row, problem, prepared in ready]
    return rows
