"""`explain`: the calculation behind one result, read from the same stages that `check` runs."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from slank.catalogue.errors import InputError, suggest
from slank.catalogue.shapes import Section, geometry
from slank.catalogue.tables import Sections, as_sections
from slank.checks.beam_results import BeamResults
from slank.checks.calculation import notes, steps, web_openings
from slank.checks.calculation.names import DESCRIPTIONS, GOVERNING
from slank.checks.calculation.steps import State, Step
from slank.checks.planning.batches import rows_of_diagram
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.problem import Problem, problems_for, traits, valid_loads
from slank.inputs.beams.beam import Beams
from slank.inputs.factor_table import factor_notes
from slank.inputs.member import Member
from slank.inputs.settings import Settings
from slank.kernels import fields
from slank.kernels.drivers import OWN_LOAD, REPEAT, utilisations
from slank.kernels.engine.lanes import Floats, new_blocks, read
from slank.kernels.member import deflection, interaction
from slank.kernels.openings import web_checks, whole_member
from slank.kernels.section import concurrent, resistance
from slank.kernels.verdict import Check
from slank.runtime.display import ShownInNotebook

MOST_TIES = 16
TIE = 1 + 1e-12  # utilisations within this ratio differ only by rounding, as those of a mirrored diagram do


class Line(NamedTuple):
    symbol: str
    value: float
    unit: str
    clause: str
    formula: str


class Explanation(ShownInNotebook, BeamResults, Mapping[str, float]):
    """A mapping of symbol to value, in mm, kN and kNm, that prints as a calculation.

    `checks` has the utilisation of each check that applies, and `groups` the printed lines by heading.
    """

    def __init__(
        self, section: Section, problem: Problem, row: int, traces: list[tuple[Lanes, State]]
    ) -> None:
        self.section, self.problem, self.row = section, problem, row
        self.case, self.factors = problem.table.case(row), problem.table.factors(row)
        self.utilisation = max(state.p.utilisation for _, state in traces)
        self.state = _tied([state for _, state in traces])[0]
        self.passed = self.utilisation <= problem.settings.max_utilisation
        self.governing: str = GOVERNING[int(self.state.p.governing)]
        self.checks: dict[str, float] = {}
        for check, (_, state) in itertools.product(DESCRIPTIONS, traces):
            if state.p.check[check] > self.checks.get(check.name, 0.0):
                self.checks[check.name] = state.p.check[check]
        self._values: dict[str, float] = {}
        self.groups: dict[str, list[Line]] = {}
        self._add("Section", steps.SECTION, self.state)
        for heading, group, stage in _GROUPS:
            if states := [state for lanes, state in traces if stage in lanes.stages]:
                tied = _tied(states)
                worst = max(tied, key=_towards_buckling) if stage is interaction.beam_column else tied[0]
                self._add(heading, group, worst)
        self._values |= {"section_class": int(self.state.p.section_class), "utilisation": self.utilisation}
        self.assumptions = notes.assumptions(problem, [section])
        self.assumptions += factor_notes(self.case, self.factors)
        if any(state.p.unconverged for _, state in traces):
            self.assumptions.append(notes.UNCONVERGED)
        self.not_checked = notes.not_checked(problem, [section])

    def _analysed(self) -> tuple[Beams | None, list[Section]]:
        return self.problem.table.beams, [self.section]

    def _add(self, heading: str, group: list[Step], state: State) -> None:
        annex = "1-2 4.2.3.5" if state.q.k_E else "Annex B" if math.isnan(state.p.lambda_0) else "Annex A"
        own = steps.own_texts(state)
        for step in group:
            value = step.value(*state) * steps.SCALE.get(step.unit, 1.0)
            if not math.isnan(value):
                self._values[step.symbol] = value
                if step.shown(state):
                    clause, formula = own.get(step.symbol, (step.clause, step.formula))
                    line = Line(step.symbol, value, step.unit, clause.format(annex=annex), formula)
                    self.groups.setdefault(heading, []).append(line)

    def __getitem__(self, symbol: str) -> float:
        if symbol not in self._values:
            raise KeyError(f"{symbol} is unknown or does not apply here. {suggest(symbol, self._values)}")
        return self._values[symbol]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        text = [f"{self.section.name}, case {self.case}"]
        for heading, lines in self.groups.items():
            text += ["", heading]
            text += [
                f"  {symbol:<13}{figure(value):>9} {unit:<4}{clause:<15}{formula}".rstrip()
                for symbol, value, unit, clause, formula in lines
            ]
        text += ["", "Checks"]
        for name, utilisation in self.checks.items():
            title, clause, _ = DESCRIPTIONS[Check[name]]
            mark = "  <- governs" if name == self.governing else ""
            text.append(f"  {title:<28}{figure(utilisation):>7}  {clause:<14}{mark}".rstrip())
        outcome = "passes" if self.passed else "FAILS"
        return "\n".join([*text, "", f"utilisation {figure(self.utilisation)} ({self.governing}): {outcome}"])


_GROUPS = [
    ("Cross-section", steps.STRENGTH, resistance.resistance),
    ("Buckling", steps.COLUMN, resistance.resistance),
    ("Bending of the member", steps.MEMBER, interaction.beam_column),
    ("Serviceability", steps.SERVICE, deflection.deflection),
    ("Serviceability", web_openings.DEFLECTION, whole_member.opening_deflection),
    ("Web opening", web_openings.OPENING, web_checks.opening_shear),
]


def figure(value: float) -> str:
    """Four significant figures or so, without an exponent where an engineer would write none."""
    size = abs(value)
    if size == 0 or not math.isfinite(size) or (value == round(value) and size < 1e6):
        return f"{value:.0f}"
    if size >= 1e6 or size < 1e-3:
        return f"{value:.3e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:.{3 if size < 10 else 2 if size < 100 else 1 if size < 1000 else 0}f}"


def trace(problem: Problem, prepared: Floats, lanes: Lanes) -> State:
    """Run the one lane of `lanes` on a block of NaN, so that what stays NaN was not computed."""
    pairs = new_blocks(fields.Pair)
    pairs[:] = math.nan
    blocks = lanes.whole()
    utilisations(lanes.stages, prepared, np.arange(1), blocks, problem.job, pairs)
    load = itertools.chain(blocks[0, :, 0].tolist(), itertools.repeat(0.0))
    section, pair = iter(prepared[0].tolist()), iter(pairs[0, :, 0].tolist())
    s, q, p = read(fields.Section, section), read(fields.Load, load), read(fields.Pair, pair)
    if OWN_LOAD in lanes.stages:
        q = p.own_load
    if p.fire.y.per_chi > 0:  # in fire the same names hold the fire values
        s.y, s.z, s.T, s.alpha_y = p.fire.y, p.fire.z, p.fire.T, p.fire.alpha
        s.alpha_z = s.alpha_LT = s.alpha_y
    if p.held.counts > 0:
        _show_held_flange(q, p)
    if p.ltb_z.utilisation > 0 and not q.My:  # under Mz alone, the same names hold the values about z
        p.M_cr, p.lambda_LT, p.per_chi_LT = p.ltb_z.M_cr, p.ltb_z.slenderness, p.ltb_z.per_chi
        p.per_My_Rk = p.per_Mz_Rk / p.per_chi_LT
        p.M_cr_0, p.z_j, s.z_g, p.f, s.alpha_LT = p.M_cr, 0.0, math.nan, 1.0, math.nan
    if q.k_E:
        s.per_N_c /= p.fire.k_column * q.gamma_M0
    return State(s, q, p)


def _show_held_flange(q: fields.Load, p: fields.Pair) -> None:
    """Put the values for buckling about the held flange under the usual names."""
    held = p.held
    gain = held.unheld / held.utilisation if held.unheld < held.utilisation else 1.0
    if gain < 1 and held.M_Ed * p.M_cr >= abs(q.My) * held.M_cr:
        held.counts = 0.0  # the member has a higher M_cr without the restraint, by its ends or its C1
        return
    p.M_cr, p.lambda_LT, p.per_My_Rk, p.f = held.M_cr, held.slenderness, held.per_M_Rk, 1.0
    p.per_chi_LT = held.per_chi * gain


def _tied(states: list[State]) -> list[State]:
    """Those with the highest utilisation."""
    highest = max(state.p.utilisation for state in states)
    return [state for state in states if state.p.utilisation * TIE >= highest]


def _towards_buckling(state: State) -> float:
    return (state.p.held.M_Ed if state.p.held.counts > 0 else abs(state.q.My)) / state.p.M_cr


def _worst_lanes(problem: Problem, prepared: Floats, lanes: Lanes) -> list[Lanes]:
    """Where the cross-section governs, lanes tie. The one nearest to lateral-torsional buckling is taken.

    If rounding leaves it below the highest, that follows, so that the utilisation is exactly that of `check`.
    """
    utilisation = problem.run(prepared, lanes).utilisation[0]
    highest = int(utilisation.argmax())
    tied = np.flatnonzero(utilisation * TIE >= utilisation[highest])[:MOST_TIES].tolist()
    if len(tied) == 1 or interaction.beam_column not in lanes.stages:
        return [lanes.single(highest)]

    def towards_buckling(lane: int) -> float:
        member = split_stations(problem, prepared, lanes.single(lane))[-1]
        return _towards_buckling(trace(problem, prepared, member))

    nearest = max(tied, key=towards_buckling)
    taken = [nearest] if utilisation[nearest] == utilisation[highest] else [nearest, highest]
    return [lanes.single(lane) for lane in taken]


def _worst_traces(problem: Problem, prepared: Floats, lanes: Lanes) -> list[tuple[Lanes, State]]:
    """The worst lane. If its cross-section is checked station by station, the member and each station."""
    worst, found = _worst_lanes(problem, prepared, lanes), []
    for part in itertools.chain.from_iterable(split_stations(problem, prepared, one) for one in worst):
        for lane in range(part.count):
            one = part.single(lane)
            state = trace(problem, prepared, one)
            if (state.p.eq_6_61, state.p.eq_6_62) == (state.p.other_6_61, state.p.other_6_62):
                # Both annexes ran and B was the lower, so show its factors.
                last = one.stages.index(interaction.lower_method)
                first = one.stages.index(interaction.remember_method)
                one.stages = one.stages[:first] + one.stages[last + 1 :]
                state = trace(problem, prepared, one)
            found.append((one, state))
    return found


def split_stations(problem: Problem, prepared: Floats, lane: Lanes) -> list[Lanes]:
    """Split a lane that loops over stations, so that each lane's fields belong to one set of forces."""
    if REPEAT not in lane.stages:
        return [lane]
    stages = lane.stages[: lane.stages.index(REPEAT)]
    once = dataclasses.replace(lane, stages=stages)
    if not trace(problem, prepared, once).p.walks > 0:
        return [once]
    joined = (concurrent.set_peaks_aside, concurrent.plan_stations)
    member = stages[: stages.index(resistance.resistance)] + stages[stages.index(joined[0]) :]
    return [lane.at_stations(), dataclasses.replace(lane, stages=tuple(s for s in member if s not in joined))]


def explain(section: Sections, loads: Any, member: Member, settings: Settings | None = None) -> Explanation:
    """The calculation for one section and one load row. Of several rows, the worst is taken."""
    listed = as_sections(section)
    if len(listed) != 1:
        raise InputError(f"explain takes one section, not {len(listed)}")
    solved = []
    for problem in problems_for(valid_loads(loads, member, settings), member, settings, **traits(listed)):
        problem.pipelines = dataclasses.replace(problem.pipelines, flows=True)  # for drawing
        prepared = problem.prepare(geometry(listed))
        solved.append((problem, prepared, problem.whole(prepared).utilisation))
    problem, prepared, utilisation = max(solved, key=lambda found: found[2].max())
    row = int(utilisation.argmax())
    rows = rows_of_diagram(problem.table, row)
    alone = problem.restricted(rows)
    traces = []
    for batch in range(len(alone.batches)):
        for lanes in alone.lanes(batch, listed[0].mass):
            traces += _worst_traces(alone, prepared, lanes)
    return Explanation(listed[0], alone, int(np.searchsorted(rows, row)), traces)
