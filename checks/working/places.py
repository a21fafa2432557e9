"""Where each check is highest: its case, its station or segment, and the kernels' values there."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slank.catalogue.shapes import Section, geometry
from slank.checks.calculation.values import State
from slank.checks.planning.lane_sets import LOAD, Lanes
from slank.checks.planning.problem import Problem
from slank.checks.working.traces import TIE, as_state, fields_of, lower_annex, shown, without_stations
from slank.inputs.beam_rows import piece_of, with_weight
from slank.inputs.load_table import LoadTable
from slank.kernels import fields
from slank.kernels.drivers import REPEAT, utilisations
from slank.kernels.engine.lanes import LANES, Floats, new_blocks, read, rows
from slank.kernels.member import deflection, ltb
from slank.kernels.openings import web_checks
from slank.kernels.section import concurrent, resistance
from slank.kernels.verdict import Check

PAIR = rows(fields.Pair)
CHECKS = slice(PAIR["check.0"], PAIR["check.0"] + len(Check))
# Less than this is rounding, such as the shear at midspan.
NOTHING = 1e-9


class Solved(NamedTuple):
    """One piece of the member, with the section prepared for it."""

    problem: Problem
    prepared: Floats


@dataclasses.dataclass(eq=False)
class Place:
    """One `lane`, which reports to `row` of the problem's table."""

    section: Section
    problem: Problem
    prepared: Floats
    lane: Lanes
    row: int

    @cached_property
    def _fields(self) -> tuple[Floats, Floats]:
        return fields_of(self.problem, self.prepared, self.lane)

    @cached_property
    def raw(self) -> State:
        return as_state(self.prepared, self.lane, *self._fields, native=False)

    @cached_property
    def state(self) -> State:
        return shown(as_state(self.prepared, self.lane, *self._fields))

    def utilisation(self, check: Check) -> float:
        """A verdict on the section is infinite."""
        value = float(self.raw.p.check[check])
        return value if value > 0 else math.inf

    def load_as(self, layout: type) -> Any:
        return read(layout, iter(self._fields[0]))

    @cached_property
    def job(self) -> fields.Job:
        found: fields.Job = read(fields.Job, iter(self.problem.job))
        return found

    @cached_property
    def table(self) -> LoadTable:
        """Its one row."""
        table = self.problem.table.take(np.array([self.row]))
        return with_weight(table, self.section.mass) if table.beams else table

    @property
    def case(self) -> Any:
        return self.table.case(0)

    @property
    def start(self) -> float:
        """Of its piece, in m along the whole member."""
        return piece_of(self.table)[1].start if self.table.beams else 0.0

    @property
    def at_opening(self) -> bool:
        return web_checks.opening_shear in self.lane.stages

    @property
    def where(self) -> str:
        """In words; empty for a row that has no position."""
        stages, table, q = self.lane.stages, self.table, self.raw.q
        if self.at_opening:
            return f"at the opening at x = {_metres(self.start + self.raw.p.opening.x)} m"
        if concurrent.at_station in stages:
            return self._station_of_row()
        if q.peaks and q.segment_end:
            start, end = (
                _metres(self.start + t * self.problem.member.length) for t in (q.segment_start, q.segment_end)
            )
            if resistance.resistance not in stages:
                return f"from x = {start} to {end} m"
            whole = len(self.problem.member.edges) == 2
            return (
                "the member's peaks"
                if whole
                else f"My from x = {start} to {end} m, with the member's other peaks"
            )
        if not table.given("x")[0]:
            return ""
        if ltb.uniform_critical_moment in stages:
            return "the worst forces, all along"
        # A peak between two stations reports to the nearer one.
        own = math.isclose(1e6 * table.get("My")[0], self.load_as(fields.Actions).My, abs_tol=1e-3)
        word = "at" if own and deflection.deflection not in stages else "near"
        return f"{word} x = {_metres(table.get('x')[0])} m"

    def _station_of_row(self) -> str:
        q, length = self.raw.q, self.problem.member.length
        at = q.station / fields.CELLS
        if q.station > fields.CELLS:
            at = concurrent.turning_point(q.row_y if q.station == fields.CELLS + 1 else q.row_z)
        if self.job.cantilever or self.job.either_end:  # the lane may be mirrored
            return f"{_metres(at * length)} m from the fixed end"
        return f"at x = {_metres(at * length)} m"


def _metres(x: float) -> str:
    return f"{round(float(x), 3) + 0.0:g}"


class _Best(NamedTuple):
    utilisation: float
    solved: Solved
    lane: Lanes
    row: int


class _Search:
    def __init__(self) -> None:
        self.highest = np.full(len(Check), NOTHING)
        self.best: dict[Check, _Best] = {}
        self.openings: dict[float, tuple[float, Check]] = {}
        self.pairs = new_blocks(fields.Pair)

    def run(self, solved: Solved, lanes: Lanes) -> Floats:
        """Each check in each lane of one block."""
        self.pairs[0, CHECKS] = 0.0
        utilisations(
            lanes.stages, solved.prepared, np.arange(1), lanes.blocks, solved.problem.job, self.pairs
        )
        # A symmetric section drops the lane of a diagram's lesser sign.
        counts = self.pairs[0, PAIR["utilisation"]] > 0
        found: Floats = np.where(counts, self.pairs[0, CHECKS], 0.0)[:, : lanes.count]
        return found

    def keep(self, solved: Solved, lanes: Lanes, owners: Any, found: Floats) -> None:
        highest = found.max(axis=1)
        for check in np.flatnonzero(highest > self.highest * TIE).tolist():
            lane = int(np.argmax(found[check] * TIE >= highest[check]))
            self.highest[check] = highest[check]
            self.best[Check(check)] = _Best(highest[check], solved, lanes.single(lane), int(owners[lane]))

    def block(self, solved: Solved, lanes: Lanes, owners: Any) -> None:
        if REPEAT not in lanes.stages:
            self.keep(solved, lanes, owners, found := self.run(solved, lanes))
            if web_checks.opening_shear in lanes.stages:
                self._keep_openings(solved, found)
            return
        peaks, member, stations = without_stations(lanes)
        found = self.run(solved, peaks)
        walks = self.pairs[0, PAIR["walks"], : lanes.count] > 0
        self.keep(solved, peaks, owners, np.where(walks, 0.0, found))
        if walks.any():
            self.keep(solved, member, owners, np.where(walks, self.run(solved, member), 0.0))
            stations.blocks = stations.blocks.copy()
            for station in range(concurrent.STATIONS):
                stations.blocks[0, LOAD["station"]] = station
                self.keep(solved, stations, owners, np.where(walks, self.run(solved, stations), 0.0))

    def _keep_openings(self, solved: Solved, found: Floats) -> None:
        table = solved.problem.table
        places = self.pairs[0, PAIR["opening.x"], : found.shape[1]] + (
            piece_of(table)[1].start if table.beams else 0
        )
        for x in np.unique(places).tolist():
            own = found[:, places == x].max(axis=1)
            if own.max() > self.openings.get(x, (-1.0, Check.none))[0]:
                self.openings[x] = float(own.max()), Check(int(own.argmax()))


def _blocks(problem: Problem, mass: float) -> Iterator[tuple[Lanes, Any]]:
    """Each block of lanes, and the rows that they report to."""
    for batch in range(len(problem.batches)):
        for lanes in problem.lanes(batch, mass):
            owners = problem.row_of(batch, np.arange(lanes.count) if lanes.owner is None else lanes.owner)
            for block, first in zip(lanes.whole(), range(0, lanes.count, LANES), strict=False):
                count = min(lanes.count - first, LANES)
                yield Lanes(block[None], count, None, lanes.stages), owners[first : first + count]


def any_place(section: Section, problem: Problem) -> Place:
    """For steps that need the section and the job alone."""
    lanes, owners = next(_blocks(problem, section.mass))
    lane = without_stations(lanes)[0] if REPEAT in lanes.stages else lanes
    return Place(section, problem, problem.prepare(geometry([section])), lane.single(0), int(owners[0]))


class Places(NamedTuple):
    """`openings` has the highest utilisation at each web opening, and its check, by x in m."""

    of_check: dict[Check, Place]
    openings: dict[float, tuple[float, Check]]


def find_places(section: Section, pieces: Sequence[Solved], preferred: Sequence[Place]) -> Places:
    """Checks that tie share a place, and take one of the `preferred` if they can."""
    search, known, found = _Search(), list(preferred), {}
    for solved in pieces:
        for lanes, owners in _blocks(solved.problem, section.mass):
            search.block(solved, lanes, owners)
    for check, best in sorted(search.best.items(), key=lambda item: -item[1].utilisation):
        tied = (place for place in known if place.raw.p.check[check] * TIE >= best.utilisation)
        if (place := next(tied, None)) is None:
            place = Place(section, *best.solved, lower_annex(*best.solved, best.lane), best.row)
            known.append(place)
        found[check] = place
    return Places(dict(sorted(found.items())), dict(sorted(search.openings.items())))
