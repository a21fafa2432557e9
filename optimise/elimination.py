"""Proves the lightest section of a space by eliminating every lighter one.

Utilisation is not monotone in any dimension, so nothing is inferred from neighbours. The space is taken
in bands of rising area. Within a band, bounds discard what they can, and the judge decides the rest.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from slank.catalogue.shapes import Section, dimension_rows
from slank.kernels import bounds, fields
from slank.kernels.engine.lanes import Ints, rows
from slank.kernels.section.properties import ROOT2
from slank.optimise.demand import demand
from slank.optimise.judge import Candidates, Judge, Verdict, Witness
from slank.optimise.spaces import Space
from slank.runtime.scheduler import Scheduler, stop_if_interrupted

SURVIVORS = 16_384  # held at a time by one task
SAMPLE = 20_000  # candidates in the first, coarse look at a space
PER_TASK = 4_000_000  # candidates of the whole space that one task covers
STEP = 2.0**-20  # the least difference between two areas
STAGES = (
    "limits",
    "shear bound",
    "axial bound",
    "bending bound",
    "stiffness bound",
    "buckling bound",
    "checks",
)
_DIMENSIONS = rows(fields.Dimensions)


@dataclass
class Field:
    """A space under given loads and limits: all that a task needs besides its range."""

    judge: Judge
    axes: bounds.Axes
    limits: bounds.Shape
    demand: bounds.Demand
    chunk: int = SURVIVORS

    @property
    def boxes(self) -> int:
        axes = self.axes
        return len(axes.a) * len(axes.h) * len(axes.tw) * len(axes.t_top)

    def walk(self, first: int, last: int, low: float, high: float, room: int) -> tuple[Candidates, Ints]:
        given, areas = np.empty((room, len(_DIMENSIONS))), np.empty(room)
        counts = np.zeros(bounds.SURVIVES + 1, np.int64)
        bounds.walk(self.axes, self.limits, self.demand, first, last, low, high, given, areas, counts)
        found = min(int(counts[bounds.SURVIVES]), room)
        return Candidates(given, areas[:found], np.arange(found)), counts

    def survivors(self, first: int, last: int, low: float, high: Callable[[], float]) -> Iterator[Candidates]:
        """What the bounds leave, about `chunk` at a time. `high` may fall in between."""
        step = last - first
        while first < last:
            stop_if_interrupted()
            end, top = min(first + step, last), high()
            found, counts = self.walk(first, end, low, top, self.chunk)
            count = int(counts[bounds.SURVIVES])
            if count > self.chunk and end - first > 1:
                step = max((end - first) * self.chunk // (2 * count), 1)
                continue
            if count > self.chunk:  # one crowded box: halve its band, down to a single area
                middle = 0.5 * (low + min(top, 1e9))
                if top - low > 4 * STEP:
                    yield from self.survivors(first, end, low, _at_most(high, middle))
                    yield from self.survivors(first, end, middle, _at_most(high, top))
                else:
                    yield self.walk(first, end, low, top, count)[0]
            else:
                yield found
            first, step = end, step * (2 if 4 * count < self.chunk else 1)


def _at_most(high: Callable[[], float], limit: float) -> Callable[[], float]:
    return lambda: min(high(), limit)


@dataclass
class Progress:
    """How far a search has come: nothing lighter than `reached` passes, other than `best`."""

    wanted: int
    best: list[Verdict] = field(default_factory=list)
    witnesses: list[Witness] = field(default_factory=list)
    reached: float = 0.0
    survivors: int = 0
    finished: bool = True

    @property
    def ceiling(self) -> float:
        """Candidates from this area up cannot be among the best."""
        return self.best[-1].area + STEP / 2 if len(self.best) == self.wanted else math.inf

    def merge(self, other: "Progress") -> None:
        self.best = sorted({*self.best, *other.best})[: self.wanted]
        known = {witness.key: witness for witness in self.witnesses}
        for witness in other.witnesses:
            known.setdefault(witness.key, replace(witness, failed=0)).failed += witness.failed
        self.witnesses = sorted(known.values(), key=lambda witness: -witness.failed)
        self.survivors += other.survivors
        self.finished &= other.finished


def _band(where: Field, first: int, last: int, high: float, so_far: Progress, deadline: float) -> Progress:
    """One task: a range of boxes, from the area already reached up to `high`."""
    witnesses = [replace(witness, failed=0) for witness in so_far.witnesses]
    own = Progress(so_far.wanted, list(so_far.best), witnesses)
    for candidates in where.survivors(first, last, so_far.reached, lambda: min(high, own.ceiling)):
        if time.time() > deadline:
            own.finished = False
            break
        own.survivors += len(candidates.area)
        where.judge.admit(candidates, own.witnesses, own.best, own.wanted)
    return own


def _count(where: Field, first: int, last: int, high: float) -> Ints:
    stop_if_interrupted()
    return where.walk(first, last, 0.0, high, 0)[1]


def as_candidates(sections: Sequence[Section], limits: bounds.Shape) -> Candidates:
    """Welded sections in the form that `walk` gives them, less those outside the limits."""
    table, areas = dimension_rows(sections), {}
    for index, (h, tw, b1, t1, b2, t2, a, _, kind) in enumerate(table.tolist()):
        hat = kind == fields.HAT
        if bounds.buildable(limits, hat, h, tw, b1, t1, b2, t2, ROOT2 * a):
            areas[index] = bounds.tidy((h - t1 - t2) * (1 + hat) * tw + 4 * a * a + b1 * t1 + b2 * t2)
    return Candidates(table, np.array(list(areas.values())), np.array(list(areas), np.int64))


class Search:
    def __init__(
        self, space: Space, judge: Judge, limits: bounds.Shape, scheduler: Scheduler, chunk: int
    ) -> None:
        self.space, self.judge, self.scheduler = space, judge, scheduler
        self.field = Field(judge, space.axes(), limits, demand(judge), chunk)
        self.shared = scheduler.share(self.field)
        tasks = max(len(space) // PER_TASK, scheduler.threads if len(space) > SAMPLE else 1)
        edges = np.unique(
            np.linspace(0, self.field.boxes, min(tasks, 32 * scheduler.threads) + 1).astype(int)
        )
        self.ranges = list(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True))

    def sample(self, *, bounded: bool) -> Candidates:
        """The buildable candidates of a thinned space; with `bounded`, those that the bounds leave."""
        coarse = replace(self.field, axes=self.space.thinned(SAMPLE).axes())
        coarse.demand = coarse.demand if bounded else demand(None)
        return coarse.walk(0, coarse.boxes, 0.0, math.inf, SAMPLE)[0]

    def run(
        self, wanted: int, seeds: Sequence[Section], deadline: float, report: Callable[[float], None]
    ) -> Progress:
        state, judge, axes = Progress(wanted), self.judge, self.field.axes
        # A good design found early bounds the rest, and is the answer if time runs out.
        seeded = as_candidates([seed for seed in seeds if seed in self.space], self.field.limits)
        judge.admit(seeded, state.witnesses, state.best, wanted)
        if not state.best or len(self.space) <= SAMPLE:
            judge.admit(self.sample(bounded=True), state.witnesses, state.best, wanted)
        if len(self.space) <= SAMPLE:
            state.reached = math.inf
        widest = axes.b_top[-1] + 2 * axes.bottom.max(initial=0.0)
        thickest = max(axes.t_top[-1], axes.t_bot.max(initial=0.0))
        heaviest = 2 * (axes.h[-1] * axes.tw[-1] + widest * thickest) + 4 * axes.a[-1] ** 2 + 1
        # Only where the bands start: the first one reaches down to 0.
        need = self.field.demand
        high, growth = max(need.N, 2 * need.My / axes.h[-1]) / need.fy[0] + axes.h[0] * axes.tw[0], 0.2
        while state.reached < min(state.ceiling, heaviest):
            high, state.survivors = min(high, state.ceiling), 0
            tasks = [(first, last, high, replace(state), deadline) for first, last in self.ranges]
            for outcome in self.scheduler.map(_band, self.shared, tasks):
                state.merge(outcome)
            if not state.finished:
                break
            state.reached = high
            report(min(high / min(state.ceiling, heaviest), 1.0) ** 6)
            # Narrow bands waste less on candidates above the optimum; wide ones walk the space less often.
            growth = (
                max(growth / 2, 0.02)
                if state.survivors > len(self.space) / 500 + SAMPLE
                else min(growth * 1.5, 0.2)
            )
            high *= 1 + growth
        return state

    def removed(self, below: float) -> dict[str, int]:
        """What became of the candidates lighter than `below`. It does not depend on how the search ran."""
        counts = sum(
            self.scheduler.map(_count, self.shared, [(*boxes, below - STEP / 2) for boxes in self.ranges])
        )
        return dict(zip(STAGES, np.asarray(counts).tolist(), strict=True))
