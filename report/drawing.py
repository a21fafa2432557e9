"""A section to scale, with its dimensions, its ineffective parts and its stresses."""

import itertools
import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from slank.catalogue import tables
from slank.catalogue.errors import InputError, suggest
from slank.catalogue.shapes import Section, geometry
from slank.checks.calculation.values import State
from slank.checks.explain import Explanation, explain
from slank.checks.shear_flow import most_sheared, shear_stresses
from slank.inputs.beam_rows import with_weight
from slank.inputs.member import Member
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats, read
from slank.report.canvas import BLUE, FAINT, INK, RED, SMALL, STEEL, label, new_figure, plain, style
from slank.report.images import DRAWING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _turned(points: Any, turn: fields.Turn, back: bool = False) -> Floats:
    """From the axes of the drawing to the kernels', or back."""
    cos, sin = (turn.cos, turn.sin) if turn.cos or turn.sin else (1.0, 0.0)
    matrix = np.array([[cos, -sin], [sin, cos]])
    found: Floats = np.asarray(points, float) @ (matrix.T if back else matrix)
    return found


def _shape(section: Section) -> fields.Geometry:
    shape: fields.Geometry = read(fields.Geometry, iter(geometry([section])[0].tolist()))
    return shape


def _rings(section: Section) -> list[Floats]:
    """The outline as it stands in the axes of the loads."""
    return [_turned(ring, _shape(section).moment_turn, back=True) for ring in section.outline()]


def _stretch(plate: fields.Plate, start: float, end: float, turn: fields.Turn) -> Floats:
    """Two points on a plate's centre line, from shares of its flat width."""
    along = [(plate.y1 + t * plate.c * plate.dy, plate.z1 + t * plate.c * plate.dz) for t in (start, end)]
    return _turned(along, turn, back=True)


def _measure(axes: Any, start: Any, end: Any, offset: tuple[float, float]) -> None:
    """A dimension line, `offset` mm from the two points."""
    ends = np.array([start, end]) + offset
    for point, moved in zip((start, end), ends, strict=True):
        axes.plot(*np.array([0.75 * np.array(point) + 0.25 * moved, moved]).T, color=STEEL, linewidth=0.5)
    axes.plot(*ends.T, color=INK, linewidth=0.5, marker=(2, 0, -45), markersize=5, markeredgewidth=0.7)
    text, away = f"{round(math.dist(start, end), 1):g}", 6 * np.sign(offset)
    label(axes, text, ends.mean(axis=0), (away[0], away[1]), rotation=90 if offset[0] else 0)


def _dimensions(axes: Any, outer: Floats, shape: fields.Geometry) -> None:
    (left, bottom), (right, top) = outer.min(axis=0), outer.max(axis=0)
    gap = 0.07 * max(right - left, top - bottom)
    _measure(axes, (left, bottom), (left, top), (-gap, 0))
    upper, lower = (np.ptp(outer[np.isclose(outer[:, 1], z), 0]) for z in (top, bottom))
    upright = shape.kind in (fields.WELDED_I, fields.HAT) and not shape.moment_turn.sin
    if upright and not math.isclose(upper, lower):
        _measure(axes, (-upper / 2, top), (upper / 2, top), (0, gap))
        _measure(axes, (-lower / 2, bottom), (lower / 2, bottom), (0, -gap))
    else:
        _measure(axes, (left, bottom), (right, bottom), (0, -gap))
    # One thickness for each kind of wall, on the one furthest to the right.
    walls: dict[Any, tuple[float, float]] = {}
    for plate in (plate for plate in (*shape.internal, *shape.outstand) if plate.c > 0):
        start, end = _stretch(plate, 0, 1, shape.moment_turn)
        flat, (y, z) = abs(end[0] - start[0]) > abs(end[1] - start[1]), 0.4 * start + 0.6 * end
        key = (plate.t, flat, flat and z > 0)
        walls[key] = max(walls.get(key, (-math.inf, 0)), (y, z) if flat else (y, z + 0.08 * plate.c))
    line = {"arrowstyle": "-", "color": STEEL, "linewidth": 0.5, "shrinkA": 1, "shrinkB": 0}
    for (t, flat, above), at in walls.items():
        offset = (16, (-13 if above else 13) if flat else 0)
        label(axes, f"t = {t:g}", at, offset, ha="left", arrowprops=line | {"relpos": (0, 0.5)})


def draw_section(axes: Any, section: Section, *, dimensions: bool = True) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = _rings(section)
    paths = []
    for number, ring in enumerate(rings):
        area = np.sum(ring[:, 0] * np.roll(ring[:, 1], -1) - ring[:, 1] * np.roll(ring[:, 0], -1))
        ordered = (
            ring if (area > 0) == (number == 0) else ring[::-1]
        )  # a hole's outline has the opposite direction
        paths.append(Path(np.vstack([ordered, ordered[:1]]), closed=True))
    axes.add_patch(PathPatch(Path.make_compound_path(*paths), facecolor=FAINT, edgecolor=INK, linewidth=0.6))
    axes.plot(0, 0, "+", color=INK, markersize=8, markeredgewidth=0.6)
    if dimensions:
        _dimensions(axes, rings[0], _shape(section))
    axes.margins(0.07)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def stressed_state(found: Explanation) -> State | None:
    """The state whose stresses are drawn. None for a case without stresses, such as deflection."""
    state = found.state
    if state.p.section_class == 4 and math.isnan(state.p.plane.mean):
        # A buckling check does not iterate the stress plane, so check the cross-section for the same row.
        table = found.problem.table
        table = with_weight(table, found.section.mass) if table.beams else table
        row = {name: table.get(name)[found.row] for name in ("N", "My", "Mz")}
        row |= {"theta": table.get("theta", math.nan)[found.row]}
        state = explain(found.section, row, Member(1, 0, 0, 0, 0), found.problem.settings).state
    return None if math.isnan(state.p.elastic.mean) else state


def _ineffective(axes: Any, state: State) -> None:
    s, p, drawn = state.s, state.p, []
    for plate, gap in zip((*s.internal, *s.outstand), (*p.internal_gap, *p.outstand_gap), strict=True):
        if plate.c > 0 and gap.length > 1e-6:
            start, end = _stretch(plate, gap.start, gap.start + gap.length, s.moment_turn)
            half = 0.5 * plate.t * (end - start)[::-1] * (-1, 1) / math.dist(start, end)
            corners = np.array([start + half, end + half, end - half, start - half])
            drawn += axes.fill(*corners.T, color=RED, linewidth=1.0, zorder=3)
    if drawn:
        drawn[0].set_label("ineffective")


def _normal_stress(axes: Any, section: Section, state: State) -> None:
    """Stress against height. With a moment about z too, it spans the section's width."""
    outer = _rings(section)[0]
    y, z = _turned(outer, state.s.moment_turn).T
    slender = state.p.section_class == 4 and not math.isnan(state.p.plane.mean)
    gross, used = (
        -(plane.mean + plane.slope_y * y + plane.slope_z * z)
        for plane in (state.p.elastic, state.p.plane if slender else state.p.elastic)
    )
    height, closed = outer[:, 1], np.r_[0 : len(outer), 0]
    for a, b in itertools.pairwise(closed):
        if height[a] != height[b]:
            levels, stress = np.linspace(height[a], height[b], 2), np.linspace(used[a], used[b], 2)
            for side, colour in ((stress < 0, "#f3d9d7"), (stress > 0, "#d6e3ef")):
                axes.fill_betweenx(levels, stress, where=side, interpolate=True, color=colour, linewidth=0)
    axes.plot(used[closed], height[closed], color=INK, linewidth=0.9, label="effective section")
    if slender:
        order = np.argsort(height) if abs(state.p.elastic.slope_y) < 1e-12 else closed
        axes.plot(
            gross[order], height[order], color=STEEL, linewidth=0.7, linestyle="--", label="gross section"
        )
    axes.plot([0, 0], [height.min(), height.max()], color=INK, linewidth=0.5)
    for at in {int(used.argmin()), int(used.argmax())}:
        text = f"{round(used[at]):+d}".replace("-", "\N{MINUS SIGN}")
        label(
            axes,
            text,
            (used[at], height[at]),
            (0, 7 if height[at] > 0 else -8),
            color=BLUE if used[at] > 0 else RED,
        )
    reach = 1.25 * max(np.abs(used).max(), np.abs(gross).max(), 1.0)
    axes.set_xlim(-reach, reach)
    style(axes, "normal stress, MPa (tension positive)", grid=False)
    axes.spines["left"].set_visible(False)
    axes.tick_params(left=False, labelleft=False)


def _shear_flow(axes: Any, found: Explanation) -> None:
    flow = shear_stresses(found)
    if not flow.tau.size:
        raise InputError(f"{found.section.name} has no thin walls to draw a shear flow in")
    peak = np.nanmax(np.abs(flow.tau), initial=0.0)
    if not peak > 0:
        raise InputError(f"case {found.case} has no shear stress to draw. Choose another case.")
    size = max(np.ptp(flow.y), np.ptp(flow.z))
    places, ways = (
        _turned(np.stack(pair, axis=-1), found.state.s.moment_turn, back=True).swapaxes(1, 2)
        for pair in ((flow.y, flow.z), (flow.dy, flow.dz))
    )
    for (y, z), (dy, dz), tau in zip(places, ways, flow.tau, strict=True):
        way = -1.0 if np.mean(y * dz - z * dy) < -1e-6 else 1.0  # away from the centroid
        reach = way * 0.16 * size * np.abs(tau) / peak
        out_y, out_z, top = y + reach * dz, z - reach * dy, int(np.abs(tau).argmax())
        axes.fill(
            np.r_[y, out_y[::-1]], np.r_[z, out_z[::-1]], facecolor=BLUE + "30", edgecolor=BLUE, linewidth=0.6
        )
        if abs(tau[top]) > 0.05 * peak:
            lean = 0.0 if 0 < top < len(y) - 1 else 8.0 if top == 0 else -8.0  # clear of the next wall's
            offset = (way * 12 * dz[top] + lean * dy[top], lean * dz[top] - way * 7 * dy[top])
            label(axes, f"{abs(tau[top]):.{int(peak < 100)}f}", (out_y[top], out_z[top]), offset, color=BLUE)
        count = int(np.clip(10 * np.hypot(np.diff(y), np.diff(z)).sum() / size, 1, 10))
        at = ((np.arange(count) + 0.5) * len(y) / count).astype(int)
        at = at[np.abs(tau[at]) > 0.01 * peak]
        arrows = {
            "pivot": "middle",
            "units": "inches",
            "scale": 8,
            "width": 0.012,
            "headwidth": 5,
            "zorder": 4,
        }
        axes.quiver(y[at], z[at], dy[at] * np.sign(tau[at]), dz[at] * np.sign(tau[at]), color=RED, **arrows)


def plot_section(
    subject: Explanation | Section | str, show: Literal["stress", "shear"] = "stress"
) -> "Figure":
    """A dimensioned section. Given an Explanation, also its normal `"stress"` or its `"shear"` flow."""
    if show not in ("stress", "shear"):
        raise InputError(f"show = {show!r} is unknown. {suggest(show, ('stress', 'shear'))}")
    found = subject if isinstance(subject, Explanation) else None
    section = subject.section if isinstance(subject, Explanation) else tables.section(subject)
    title = plain(section.name) + (f", case {plain(found.case)}" if found else "")
    state = stressed_state(found) if found else None
    if show == "shear":
        if found is None:
            raise InputError("a shear flow needs forces: pass the result of slank.explain")
        figure = new_figure(5.0, 4.0)
        draw_section(axes := figure.subplots(), section, dimensions=False)
        _shear_flow(axes, found)
        title = f"{plain(section.name)}, case {plain((most_sheared(found) or found).case)}: shear stress, MPa"
    elif state is None:
        figure = new_figure(3.4, 2.8)
        draw_section(figure.subplots(), section)
    else:
        figure = new_figure(7.0, 3.2)
        left, right = figure.subplots(1, 2)
        draw_section(left, section)
        if state.p.section_class == 4:
            _ineffective(left, state)
        _normal_stress(right, section, state)
        if state.p.section_class == 4:
            spacing: Any = {"columnspacing": 1.0, "handlelength": 1.5, "handletextpad": 0.5}
            figure.legend(loc="lower left", ncols=3, fontsize=SMALL - 1, frameon=False, **spacing)
        # The drawing's scale follows from the layout, and the stresses must line up with it.
        figure.suptitle(title, fontsize=SMALL + 1)
        with DRAWING:
            figure.draw_without_rendering()
        figure.set_layout_engine("none")
        right.set_ylim(left.get_ylim())
    figure.suptitle(title, fontsize=SMALL + 1, color=INK, x=0.01, ha="left")
    return figure
