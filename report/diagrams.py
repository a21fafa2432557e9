"""The moment, shear and deflection along a member, in the cases that its calculation works."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from slank.checks.planning.batches import rows_of_diagram
from slank.checks.working.formulas import figure as rounded
from slank.checks.working.places import Place
from slank.inputs.beam_rows import piece_of
from slank.kernels.engine.lanes import Floats
from slank.kernels.member.deflection import shear_stiffness
from slank.kernels.section.families import cosine_and_sine
from slank.kernels.section.material import E
from slank.report.canvas import INK, SERIES, SMALL, label, new_figure, plain, style
from slank.report.moments import case_diagram, mark_supports, sampled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_CASES = 4
_PANELS = {"My": "My, kNm", "Vz": "Vz, kN", "Mz": "Mz, kNm", "Vy": "Vy, kN", "w": "deflection, mm"}
_DOWNWARD = ("My", "Mz", "w")


class Drawn(NamedTuple):
    """For each of the panels, x in m and the value."""

    case: str
    lines: dict[str, tuple[Floats, Floats]]
    member: Any


def _integral(x: Floats, values: Floats) -> Floats:
    return np.append(0.0, np.cumsum(0.5 * (values[1:] + values[:-1]) * np.diff(x)))


def _deflection(place: Place, x: Floats, M: Floats) -> tuple[Floats, Floats]:
    """Downward, in mm, of the solid section."""
    s, table = place.state.s, place.table
    cos, sin = cosine_and_sine(s.moment_turn)
    per_EI = 1e12 * (cos**2 / s.Iy + sin**2 / s.Iz) / E
    if table.beams:
        beam = piece_of(table)[0]
        case = beam.case(place.case)
        factors, response = np.append(case.factors, case.weight * place.section.mass), beam.response
        return beam.x, factors @ (per_EI * response.sag + 1e6 * response.shear_sag / shear_stiffness(s))
    slope = -per_EI * _integral(x, M)
    sag = _integral(x, slope)
    if place.problem.member.support != "cantilever":
        return x, sag - sag[-1] * x / x[-1]
    return x, sag if abs(M[0]) >= abs(M[-1]) else sag - sag[-1] - slope[-1] * (x - x[-1])


def _drawn(place: Place) -> Drawn | None:
    problem = place.problem.restricted(rows_of_diagram(place.problem.table, place.row))
    diagram, member = case_diagram(problem, place.case, place.section)
    if diagram is None:
        return None
    lines: dict[str, tuple[Floats, Floats]] = {}
    for (moment, shear), curve in zip((("My", "Vz"), ("Mz", "Vy")), (diagram.y, diagram.z), strict=True):
        x, M, V = sampled(curve)
        lines |= (
            {moment: (x, M), shear: (x, V)}
            if np.ptp(M) > 1e-9 or (M.any() and place.table.flag("limit_state")[0])
            else {}
        )
    if place.table.flag("limit_state")[0]:
        lines = {"w": _deflection(place, *lines["My"])} if "My" in lines else {}
    return Drawn(str(place.case), lines, member) if lines else None


def drawn_cases(places: Sequence[Place]) -> list[Drawn]:
    """One for each case that has a diagram: the first few for strength, and that of the deflection."""
    cases = {(str(place.case), place.table.any_flag("limit_state")): place for place in places}
    found = [own for place in cases.values() if (own := _drawn(place))]
    return [own for own in found if "w" not in own.lines][:MOST_CASES] + [
        own for own in found if "w" in own.lines
    ]


def _label_peaks(axes: Any, lines: list[tuple[Floats, Floats, str]], downward: bool) -> None:
    size = max(np.abs(values).max() for _, values, _ in lines)
    for sign in (1, -1):
        x, values, colour = max(lines, key=lambda line: (sign * line[1]).max())
        if (peak := (sign * values).max()) > 0.01 * size:
            ties = np.flatnonzero(sign * values >= peak * (1 - 1e-9))
            at = ties[len(ties) // 2]
            side = "left" if x[at] <= 0.03 * x[-1] else "right" if x[at] >= 0.97 * x[-1] else "center"
            label(
                axes,
                rounded(values[at]),
                (x[at], values[at]),
                (0, 7 * sign * (-1 if downward else 1)),
                color=colour,
                ha=side,
            )


def draw_diagrams(cases: Sequence[Drawn]) -> "Figure":
    panels = [name for name in _PANELS if any(name in own.lines for own in cases)]
    figure = new_figure(7.0, 0.4 + 1.05 * len(panels) + 0.17 * len(cases))
    colours, handles = dict(zip((own.case for own in cases), SERIES, strict=False)), {}
    for name, (axes,) in zip(panels, figure.subplots(len(panels), sharex=True, squeeze=False), strict=True):
        own = [case for case in cases if name in case.lines]
        lines = [(*case.lines[name], colours[case.case]) for case in own]
        for case, (x, values, colour) in zip(own, lines, strict=True):
            handles[case.case] = axes.plot(x, values, color=colour, linewidth=1.0)[0]
            axes.fill_between(x, values, color=colour, alpha=0.08, linewidth=0)
        _label_peaks(axes, lines, name in _DOWNWARD)
        mark_supports(axes, own[0].member)
        axes.margins(0.02, 0.3)
        if name in _DOWNWARD:
            axes.invert_yaxis()
        style(axes, "x, m" * (name == panels[-1]), _PANELS[name], grid=False)
    figure.align_ylabels()
    names = [plain(case, 110) for case in handles]
    figure.legend(
        handles.values(), names, fontsize=SMALL, labelcolor=INK, frameon=False, loc="outside lower left"
    )
    return figure
