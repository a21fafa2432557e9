"""`select`: the lightest of a list of sections."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slank.catalogue.shapes import GEOMETRY, Section, geometry
from slank.catalogue.tables import Sections, as_sections
from slank.checks.planning.problem import Problem, problems_for, traits
from slank.checks.planning.valid_inputs import valid_loads
from slank.inputs.member import Member
from slank.inputs.prices import Prices, as_prices
from slank.inputs.settings import Settings
from slank.kernels import fields
from slank.kernels.bounds.layouts import SizeLimits
from slank.kernels.bounds.plastic import buildable
from slank.kernels.engine.stopwatch import clock
from slank.kernels.section.properties import ROOT2
from slank.optimise.design import Design, add_girders, design, infeasible, with_notes
from slank.optimise.judge import Candidates, Judge, Verdict
from slank.optimise.limits import Limits, as_limits
from slank.runtime.scheduler import Scheduler, whole_number

MAX_ALTERNATIVES = 1000


def _is_turned(row: Sequence[float]) -> bool:
    return abs(row[GEOMETRY["shear_turn.sin"]]) == 1


def extent(row: Sequence[float]) -> tuple[float, float]:
    """The depth and width of a row of geometry, as the section is placed."""
    h, b = row[GEOMETRY["h"]], max(row[GEOMETRY["b_top"]], row[GEOMETRY["b_bot"]])
    return (b, h) if _is_turned(row) else (h, b)


def _within(limits: SizeLimits, row: list[float]) -> bool:
    """Whether a row of geometry meets the limits. Those on flanges and welds are for upright I and hat."""
    h, tw, b1, t1, b2, t2, a, r, kind = row[: GEOMETRY["kind"] + 1]
    if kind <= fields.HAT and not _is_turned(row):
        return buildable(limits, kind == fields.HAT, h, tw, b1, t1, b2, t2, r or ROOT2 * a)
    depth, width = extent(row)
    fits = limits.min_depth <= depth <= limits.max_depth and limits.min_width <= width <= limits.max_width
    return (
        fits
        and depth <= limits.max_h_over_b * width
        and (not tw or h - t1 - t2 <= limits.max_web_slenderness * tw)
    )


class Shortlist:
    """Sections within the limits, ready to be tried against any number of problems."""

    def __init__(self, sections: Sections, limits: Limits) -> None:
        self.sections: list[Section] = list(dict.fromkeys(as_sections(sections)))
        self.traits, self.limits = traits(self.sections), limits
        self.both_signs: bool = self.traits["both_signs"]
        given = geometry(self.sections)
        sizes = limits.for_kernel()
        allowed = [_within(sizes, row) for row in given.tolist()]
        index = np.flatnonzero(allowed)
        self.candidates = Candidates(given, given[index, GEOMETRY["A"]].round(6), index)

    def problems(self, loads: Any, member: Member, settings: Settings | None) -> list[Problem]:
        max_class, count = self.limits.max_class, len(self.sections)
        return problems_for(loads, member, settings, max_class=max_class, candidates=count, **self.traits)

    def lightest(
        self, problems: list[Problem], alternatives: int = 0, prices: Prices | None = None
    ) -> Design:
        """With `prices`, the problems are those of one member, and each design gets its girder."""
        started, judge, candidates = clock(), Judge(problems), self.candidates
        best: list[Verdict] = []
        judge.admit(candidates, [], best, alternatives + 1)
        if not best:
            miss = judge.nearest_miss(candidates) if len(candidates.area) else None
            nearest = miss and design(judge, miss, self.sections[miss.candidate])
            raise infeasible(len(self.sections), nearest, judge.cap)
        found, *others = (design(judge, verdict, self.sections[verdict.candidate]) for verdict in best)
        lighter = int((candidates.area < best[0].area).sum())
        found.removed = {
            "limits": len(self.sections) - len(candidates.area),
            "checks": lighter,
            "no lighter": len(candidates.area) - lighter - 1,
        }
        found.proven, found.lower_bound, found.candidates = True, found.area, len(self.sections)
        found.alternatives, found.seconds = others, clock() - started
        with_notes(found, judge, best[0])
        if prices:
            add_girders([found, *others], judge, prices)
        return found


def _select(shared: tuple[Shortlist, list[Problem]], alternatives: int, prices: Prices) -> Design:
    return shared[0].lightest(shared[1], alternatives, prices)


def select(
    sections: Sections,
    loads: Any,
    member: Member,
    settings: Settings | None = None,
    *,
    limits: Limits | None = None,
    alternatives: int = 5,
    prices: Prices | None = None,
    workers: int | None = None,
    client: Any = None,
) -> Design:
    """The lightest of `sections` that passes every load. Raises Infeasible if none does.

    Ties go to the lower utilisation, then to the smaller depth. `prices` give the design its cost.
    """
    whole_number("alternatives", alternatives, 0, MAX_ALTERNATIVES)
    prices = as_prices(prices)
    loads, scheduler = valid_loads(loads, member, settings), Scheduler(workers, client)
    shortlist = Shortlist(sections, as_limits(limits))
    shared = scheduler.share((shortlist, shortlist.problems(loads, member, settings)))
    return scheduler.map(_select, shared, [(alternatives, prices)])[0]
