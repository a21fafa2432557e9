"""The loads on a member, drawn above its elevation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from slank.checks.planning.problem import Inputs
from slank.checks.planning.row_diagrams import END, MIDDLE, START, row_diagram
from slank.inputs.beams.beam import Beam
from slank.inputs.columns import POINT
from slank.report.canvas import RED, SERIES, SMALL, label, plain

MOST_LOADS, MOST_LABELS = 6, 8
BAND = 0.62  # the height of one load's drawing, over the girder's
_COLOURS = [colour for colour in SERIES if colour != RED]


class Load(NamedTuple):
    """Downward: `lines` are (x1, x2, q1, q2) in m and kN/m, and `points` (x, kN)."""

    name: str
    lines: Sequence[tuple[float, ...]]
    points: Sequence[tuple[float, ...]]


def loads_of(inputs: Inputs, beam: Beam | None) -> list[Load]:
    """The actions, or else the loads that diagrams in one row stand for."""
    if beam:
        found = [Load(a.name, [*a.stretches(beam.member.length)], [*a.point_loads]) for a in beam.actions]
        return [load for load in found if any(line[2] or line[3] for line in load.lines) or load.points]
    table, L, found = inputs.loads, inputs.member.length, []
    if table.size > MOST_LOADS:
        return []
    table = table.take(np.arange(table.size))
    parts = row_diagram(table, "My") / 1e6
    for row, free in enumerate(parts[MIDDLE] - 0.5 * (parts[START] + parts[END])):
        if abs(free) > 1e-9 * np.abs(parts[:, row]).max():
            point = table.get("My_shape")[row] == POINT
            lines, points = (
                ([], [(L / 2, 4 * free / L)]) if point else ([(0.0, L, 8 * free / L**2, 8 * free / L**2)], [])
            )
            found.append(Load(f"case {table.case(row)}", lines, points))
    return found


def largest(loads: list[Load]) -> list[Load]:
    """As many as a drawing holds, in their order."""

    def size(load: Load) -> float:
        return sum((b - a) * (abs(q_1) + abs(q_2)) / 2 for a, b, q_1, q_2 in load.lines) + sum(
            abs(P) for _, P in load.points
        )

    kept = sorted(range(len(loads)), key=lambda i: -size(loads[i]))[:MOST_LOADS]
    return [loads[i] for i in sorted(kept)]


def _arrow(axes: Any, x: float, base: float, height: float, down: bool, colour: str, width: float) -> None:
    tail, tip = (base + height, base) if down else (base, base + height)
    look = {
        "arrowstyle": "-|>",
        "color": colour,
        "lw": width,
        "mutation_scale": 6 * width + 2,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    axes.annotate("", (x, tip), (x, tail), arrowprops=look)


def draw_loads(axes: Any, loads: list[Load], length: float, start: float) -> None:
    """Each in a band of its own, from the height `start` up, and to its own scale."""
    for number, load in enumerate(loads):
        base, colour = start + BAND * number, _COLOURS[number]
        peak = max((abs(q) for line in load.lines for q in line[2:]), default=0.0) or 1.0
        few = len(load.lines) + len(load.points) <= MOST_LABELS
        for x_1, x_2, q_1, q_2 in (line for line in load.lines if line[2] or line[3]):
            heights = 0.26 * np.abs([q_1, q_2]) / peak
            axes.fill_between([x_1, x_2], base, base + heights, color=colour, alpha=0.15, lw=0.6, ec=colour)
            for x in np.linspace(x_1, x_2, max(round(24 * (x_2 - x_1) / length), 1) + 1):
                q = float(np.interp(x, (x_1, x_2), (q_1, q_2)))
                if abs(q) > 0.3 * peak:
                    _arrow(axes, x, base, 0.26 * abs(q) / peak, q > 0, colour, 0.5)
            text = f"{q_1:.4g}{f' to {q_2:.4g}' * bool(q_1 != q_2)} kN/m"
            if few:
                label(
                    axes,
                    text,
                    (x_1, base + heights.max()),
                    (45 * any(abs(x - x_1) < 0.08 * length for x, _ in load.points), 5),
                    color=colour,
                    ha="left",
                    fontsize=SMALL - 1,
                )
        for x, force in load.points:
            _arrow(axes, x, base, 0.5, force > 0, colour, 1.1)
            side = -1 if x > 0.85 * length else 1
            if few:
                ha = "left" if side > 0 else "right"
                label(
                    axes,
                    f"{force:.4g} kN",
                    (x, base + 0.42),
                    (3 * side, 0),
                    color=colour,
                    ha=ha,
                    fontsize=SMALL - 1,
                )
        label(axes, plain(load.name, 18), (0, base + 0.13), (-12, 0), color=colour, ha="right")
