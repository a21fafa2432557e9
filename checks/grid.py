"""`check` and `screen`: every section against every load."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.catalogue.shapes import GEOMETRY, Section, geometry
from slank.catalogue.tables import Sections, as_sections
from slank.checks.calculation import notes
from slank.checks.calculation.names import GOVERNING
from slank.checks.planning.problem import BATCH, MANY_BLOCKS, Inputs, Problem, rows_of_pieces, traits
from slank.checks.planning.valid_inputs import valid_loads
from slank.checks.results import CheckResult
from slank.inputs.factor_table import as_sum
from slank.inputs.load_table import LoadTable
from slank.inputs.member import Member
from slank.inputs.settings import Settings
from slank.kernels.drivers import UNCONVERGED_FLAG, Grid
from slank.kernels.engine.building import build_ahead
from slank.kernels.engine.lanes import LANES, Floats, Ints
from slank.runtime.scheduler import Scheduler

if TYPE_CHECKING:
    import pandas as pd

MAX_PAIRS = 500_000_000  # 5 GB of results
PAIRS_PER_TASK = 600_000
# Sections prepared at a time; each takes 3 kB.
MOST_SECTIONS = 4096
# Sections from which sorting the loads saves more than it costs.
SORTING_PAYS = 8

# The array holds prepared sections if every task takes them all, and otherwise only their geometry.
Shared = tuple[Problem, Floats, Grid | None]


def _plan(
    sections: list[Section], loads: LoadTable, member: Member, settings: Settings | None
) -> tuple[Problem, Floats, list[Any]]:
    """The problem, the sections' rows, and the tasks as (batch, first section, end of the sections)."""
    batch = int(np.clip(PAIRS_PER_TASK // len(sections), BATCH // 2, 8 * BATCH))
    problem, shapes = Problem(loads, member, settings, batch=batch, **traits(sections)), geometry(sections)
    build_ahead(problem.pipelines.preparation)
    build_ahead(problem.likely_stages(), len(sections) * -(-loads.size // LANES) >= MANY_BLOCKS)
    typical = np.median(shapes[:, [GEOMETRY[name] for name in ("h", "tw", "A", "Wel_y", "Wel_z")]], 0)
    if len(sections) >= SORTING_PAYS and typical[0] > 80 * typical[1]:
        problem.builder.slender = typical[2:]
    step = min(max(PAIRS_PER_TASK // min(batch, problem.table.size), 1), MOST_SECTIONS)
    tasks = [(b, i, i + step) for b in range(len(problem.batches)) for i in range(0, len(sections), step)]
    return problem, problem.prepare(shapes) if len(sections) <= step else shapes, tasks


def _evaluate(shared: Shared, batch: int, start: int, stop: int) -> Grid | None:
    problem, sections, whole = shared
    prepared = problem.prepare(sections[start:stop]) if sections.shape[1] == len(GEOMETRY) else sections
    return problem.evaluate(prepared, batch, whole and whole.part(slice(start, stop)))


def check(
    sections: Sections,
    loads: Any,
    member: Member,
    settings: Settings | None = None,
    *,
    workers: int | None = None,
    client: Any = None,
) -> CheckResult:
    """Check every section against every load row.

    It runs on `workers` threads, by default one for each core, or on the cluster of a Dask `client`.
    """
    listed, scheduler = as_sections(sections), Scheduler(workers, client)
    table = valid_loads(loads, member, settings)
    if (pairs := len(listed) * table.size) > MAX_PAIRS:
        raise InputError(f"{pairs:,} pairs are more than check holds ({MAX_PAIRS:,}). Use screen.")
    if not table.beams:
        problem, whole = _check(listed, table, member, settings, scheduler)
        return CheckResult(listed, Inputs(problem.table, member, problem.settings), [problem], whole)
    whole, problems = Grid.zeros(len(listed), table.size), []
    for rows in rows_of_pieces(table):
        problem, part = _check(listed, table.take(rows), member, settings, scheduler)
        whole.put((slice(None), rows), part)
        problems.append(problem)
    return CheckResult(listed, Inputs(table, member, problem.settings), problems, whole)


def _check(
    listed: list[Section], table: LoadTable, member: Member, settings: Settings | None, scheduler: Scheduler
) -> tuple[Problem, Grid]:
    problem, shapes, tasks = _plan(listed, table, member, settings)
    whole = Grid.zeros(len(listed), table.size)
    # Threads write straight into the result.
    shared = scheduler.share((problem, shapes, whole if scheduler.client is None else None))

    def done(number: int, part: Grid | None) -> None:
        batch, start, stop = tasks[number]
        if part:
            whole.put((slice(start, stop), problem.batches[batch].rows), part)

    scheduler.each(_evaluate, shared, tasks, done)
    return problem, whole


def _worst(shared: Shared, batch: int, start: int, stop: int) -> tuple[Grid, Ints]:
    grid = _evaluate(shared, batch, start, stop)
    assert grid is not None
    at = (np.arange(len(grid.utilisation)), grid.utilisation.argmax(axis=1))
    return grid.part(at), shared[0].row_of(batch, at[1])


def screen_sections(
    sections: Sections, loads: Any, member: Member, settings: Settings | None, scheduler: Scheduler
) -> "pd.DataFrame":
    """Each section's worst load, without ever holding the whole matrix."""
    import pandas as pd

    listed, table, problems = as_sections(sections), valid_loads(loads, member, settings), []
    worst, rows = Grid.zeros(len(listed)), np.full(len(listed), table.size)
    for own in rows_of_pieces(table):
        problem, shapes, tasks = _plan(listed, table.take(own) if table.beams else table, member, settings)
        problems.append(problem)

        def done(number: int, result: tuple[Grid, Ints], own: Any = own, tasks: list[Any] = tasks) -> None:
            (_, start, stop), (part, part_rows) = tasks[number], result
            so_far, part_rows = worst.utilisation[start:stop], own[part_rows] if table.beams else part_rows
            tied = (part.utilisation == so_far) & (part_rows < rows[start:stop])
            worse = (part.utilisation > so_far) | tied
            worst.part(slice(start, stop)).put(worse, part.part(worse))
            rows[start:stop][worse] = part_rows[worse]

        scheduler.each(_worst, scheduler.share((problem, shapes, None)), tasks, done)
    frame = pd.DataFrame(
        {
            "section": [section.name for section in listed],
            "mass": [section.mass for section in listed],
            "utilisation": worst.utilisation,
            "passed": worst.utilisation <= problem.settings.max_utilisation,
            "governing": GOVERNING[worst.governing],
            "case": [table.case(row) for row in rows],
            "section_class": (worst.section_class % UNCONVERGED_FLAG).astype(int),
        }
    )
    if table.combinations:
        frame["factors"] = [as_sum(table.factors(row)) for row in rows]
    frame.attrs = {
        "assumptions": notes.all_assumptions(problems, listed),
        "not_checked": notes.never_checked(problems, listed),
    }
    return frame
