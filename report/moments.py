"""The moment diagram of one case, as the kernels were given it."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.catalogue.shapes import Section
from slank.checks.explain import Explanation
from slank.checks.planning import station_readings
from slank.checks.planning.batches import PartialBatch, StationBatch
from slank.checks.planning.problem import Problem
from slank.checks.planning.row_diagrams import one_row_diagrams
from slank.checks.working.formulas import figure as rounded
from slank.inputs.beam_rows import piece_of
from slank.inputs.member import Member
from slank.kernels.diagrams.spans import Curve, Diagrams
from slank.kernels.engine.lanes import Floats
from slank.report.canvas import INK, SERIES, SMALL, STEEL, label, new_figure, plain, style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLE_WIDTH = 85  # characters


def _diagram(problem: Problem, section: Section) -> Diagrams | None:
    """None where the rows are envelopes, or too few to form a diagram."""
    table, member = problem.table, problem.member
    if not (table.given("x") | table.flag("envelope")).any():
        factor = 1.0 if table.flag("limit_state").any() else member.self_weight_factor
        return one_row_diagrams(table, member, section.mass, factor)[0]
    for batch in problem.batches:
        if isinstance(batch, StationBatch) and not isinstance(batch, PartialBatch):
            filled, starts, _ = next(batch.readings(table.take(batch.rows)))
            return station_readings.station_diagrams(filled, starts, member.length)
    return None


def case_diagram(problem: Problem, name: Any, section: Section) -> tuple[Diagrams | None, Member]:
    """Of a problem with the one case `name`. Under actions it covers all spans."""
    if not problem.table.beams:
        return _diagram(problem, section), problem.member
    beam = piece_of(problem.table)[0]
    case = beam.case(name)
    factors, x = np.append(case.factors, case.weight * section.mass), 1e3 * beam.x
    M, before, after = (factors @ values for values in beam.response[:3])
    bow = np.append((after[:-1] - before[1:]) * np.diff(beam.x) / 8, 0.0)
    curves = Curve(x, 1e6 * M, 1e6 * bow), Curve(x, 0 * M, 0 * M)
    return Diagrams(*curves, 0 * M, np.array([0, len(x)]), np.arange(len(x))), beam.member


def sampled(curve: Curve) -> tuple[Floats, Floats, Floats]:
    """m, kNm and the slope in kN along the curve, whose pieces are parabolas."""
    t, wide = np.linspace(0, 1, max(600 // len(curve.x), 5) | 1), np.diff(curve.x) > 0
    start, width, first, rise, bow = (
        values[wide, None]
        for values in (curve.x[:-1], np.diff(curve.x), curve.M[:-1], np.diff(curve.M), curve.bow[:-1])
    )
    M, V = first + t * (rise + 4 * bow * (1 - t)), (rise + 4 * bow * (1 - 2 * t)) / width
    return (start + t * width).ravel() / 1e3, M.ravel() / 1e6, V.ravel() / 1e3


def mark_supports(axes: Any, member: Member) -> None:
    """The axis, with the supports, restraints and openings."""
    axes.plot([0, member.length], [0, 0], color=INK, linewidth=1.2)
    if supports := member.supports:
        axes.plot(
            supports, np.zeros(len(supports)), marker=6, ls="", color=INK, markersize=6, label="support"
        )
    if inner := [x for x in member.edges[1:-1] if all(abs(x - support) > 1e-5 for support in supports)]:
        axes.plot(inner, np.zeros(len(inner)), "x", color=INK, markersize=5, label="restraint")
    for opening in member.openings:
        axes.axvspan(
            opening.x - opening.a_o / 2e3, opening.x + opening.a_o / 2e3, color=STEEL, alpha=0.3, lw=0
        )


def plot_moments(found: Explanation) -> "Figure":
    """The moments along the member, drawn on the stretched side, with the restraints."""
    if not isinstance(found, Explanation):
        raise InputError("plot_moments takes the result of slank.explain")
    table = found.problem.table
    diagram, member = case_diagram(found.problem, found.case, found.section)
    title = textwrap.wrap(f"Moments, case {found.case}", TITLE_WIDTH, max_lines=3, placeholder=" ...")
    figure = new_figure(7.0, 1.55 + 0.15 * len(title))
    axes = figure.subplots()
    for name, colour in zip(("My", "Mz"), SERIES, strict=False):
        if diagram is None:
            x, M = table.get("x", member.length / 2), table.get(name)
        else:
            x, M, _ = sampled(diagram.y if name == "My" else diagram.z)
        if not M.any():
            continue
        axes.plot(x, M, "-" if diagram else "o", color=colour, linewidth=1.0, markersize=3, label=name)
        if diagram:
            axes.fill_between(x, M, color=colour, alpha=0.12, linewidth=0)
        for sign in (1, -1):
            if (peak := (sign * M).max()) > 0.01 * np.abs(M).max():
                ties = np.flatnonzero(sign * M >= peak * (1 - 1e-9))
                at = ties[len(ties) // 2]
                side = "left" if x[at] <= 0 else "right" if x[at] >= member.length else "center"
                label(axes, rounded(M[at]), (x[at], M[at]), (0, -7 * sign), color=colour, ha=side)
    mark_supports(axes, member)
    axes.margins(0.02, 0.25)
    axes.invert_yaxis()
    style(axes, "x, m", "kNm", "\n".join(plain(line, TITLE_WIDTH) for line in title), grid=False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=SMALL, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), borderpad=0)
    return figure
