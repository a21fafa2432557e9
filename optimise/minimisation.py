"""`minimise`: the lightest section of a space, with proof."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from slank.catalogue.errors import Infeasible, InputError
from slank.catalogue.shapes import Section
from slank.checks.planning.problem import Problem, problems_for
from slank.inputs.member import Member
from slank.inputs.settings import Settings
from slank.kernels.engine.stopwatch import clock
from slank.optimise.design import Design, design, infeasible, with_notes
from slank.optimise.elimination import SAMPLE, SURVIVORS, Search
from slank.optimise.judge import Judge
from slank.optimise.limits import Limits, as_limits
from slank.optimise.selection import MAX_ALTERNATIVES
from slank.optimise.spaces import Space
from slank.runtime.progress import progress_bar
from slank.runtime.scheduler import Scheduler, whole_number


def lightest(
    space: Space,
    problems: list[Problem],
    limits: Limits,
    scheduler: Scheduler,
    *,
    alternatives: int = 0,
    time_limit: float | None = None,
    seeds: Sequence[Section] = (),
    chunk_size: int = SURVIVORS,
    progress: bool | None = False,
) -> Design:
    """The lightest section of `space` that passes all `problems`."""
    started, judge = clock(), Judge(problems, [space.shape])
    stop = math.inf if time_limit is None else started + time_limit
    search = Search(space, judge, limits, scheduler, chunk_size)
    with progress_bar(f"{len(space):,} {space.label} sections", 1.0, progress) as report:
        state = search.run(alternatives + 1, seeds, stop, report)
    if not state.best and not state.finished:
        raise Infeasible(
            f"Time ran out before any candidate passed. None below {state.reached:,.0f} mm2 does."
        )
    if not state.best:
        sample = search.sample()
        miss = judge.nearest_miss(sample) if len(sample.area) else None
        nearest = miss and design(judge, miss, space.from_kernel(np.array(miss.dimensions)))
        raise infeasible(len(space), nearest, judge.cap, sampled=len(space) > SAMPLE)
    found, *others = (
        design(judge, verdict, space.from_kernel(np.array(verdict.dimensions))) for verdict in state.best
    )
    found.proven = bool(state.best[0].area < state.reached)
    found.lower_bound = found.area if found.proven else float(state.reached)
    found.removed = search.removed(state)
    found.removed["no lighter" if found.proven else "not reached"] = (
        len(space) - 1 - sum(found.removed.values())
    )
    found.alternatives, found.candidates, found.seconds = others, len(space), clock() - started
    return with_notes(found, judge, state.best[0])


def space_problems(
    space: Space, loads: Any, member: Member, settings: Settings | None, limits: Limits
) -> list[Problem]:
    options: dict[str, Any] = {"max_class": limits.max_class, "candidates": len(space)}
    return problems_for(loads, member, settings, both_signs=not space.symmetric, families=False, **options)


def minimise(
    space: Space,
    loads: Any,
    member: Member,
    settings: Settings | None = None,
    *,
    limits: Limits | None = None,
    alternatives: int = 5,
    time_limit: float | None = None,
    refine: bool = False,
    workers: int | None = None,
    client: Any = None,
    chunk_size: int = SURVIVORS,
    progress: bool | None = None,
) -> Design:
    """The lightest section of `space` that passes every load. Raises Infeasible if none does.

    Ties go to the lower utilisation, then to the smaller depth. After `time_limit` seconds the best so far
    is returned, with `proven` False and a `lower_bound`. `refine` adds `.refined`, a nearby design with
    free dimensions. `progress` shows a bar; by default only on a terminal.
    """
    if not isinstance(space, Space):
        raise InputError("minimise takes a WeldedISpace or a HatSpace. For a list of sections, use select.")
    whole_number("alternatives", alternatives, 0, MAX_ALTERNATIVES)
    whole_number("chunk_size", chunk_size, 1, 1 << 20)
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise InputError(f"time_limit = {time_limit!r} must be a number of seconds")
    limits = as_limits(limits)
    problems = space_problems(space, loads, member, settings, limits)
    found = lightest(
        space,
        problems,
        limits,
        Scheduler(workers, client),
        alternatives=alternatives,
        time_limit=time_limit,
        chunk_size=chunk_size,
        progress=progress,
    )
    if refine:
        from slank.optimise.refinement import refined

        found.refined = refined(found, space, problems, limits)
    return found
