"""The N-M interaction diagram, traced by running the checks over a grid of forces."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue import tables
from slank.catalogue.errors import InputError
from slank.catalogue.shapes import Section
from slank.checks.grid import check
from slank.checks.planning.row_diagrams import one_row_diagrams
from slank.checks.planning.valid_inputs import loads_for
from slank.inputs.beam_rows import with_weight
from slank.inputs.beams.pieces import cut
from slank.inputs.member import Member
from slank.inputs.settings import Settings
from slank.kernels.engine.lanes import Floats
from slank.report.canvas import BLUE, INK, RED, SERIES, SMALL, new_figure, plain, style
from slank.report.moments import sampled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS = 301
# These options need loads along the member, which a grid of N and My does not have.
_LEFT_OUT: dict[str, Any] = {"deflection_limit": None, "self_weight": False, "openings": ()}


def _design_points(
    section: Section, loads: Any, member: Member, settings: Settings
) -> tuple[Floats, Floats, Any]:
    """Peak My, N and the case of each row at normal temperature and the ultimate limit state."""
    table = loads_for(loads, member, settings)
    table = with_weight(table, section.mass) if table.beams else table
    table = table.take(np.flatnonzero(~table.flag("limit_state") & ~table.given("theta")))
    My = table.get("My").copy()
    for row in np.flatnonzero(table.flag("My_shape")):
        drawn = one_row_diagrams(table.take(np.array([row])), member, section.mass, member.self_weight_factor)
        My[row] = max(sampled(drawn[0].y)[1], key=abs)
    return My, table.get("N"), table.labels("case")


def plot_interaction(
    section: Section | str, loads: Any = None, member: Member | None = None, settings: Settings | None = None
) -> "Figure":
    """The N and My that the cross-section resists, and that the `member` does under uniform moment.

    The rows of `loads` are marked at their peak My. Shear, Mz and the shape of a diagram play no part.
    """
    section, held = tables.section(section), Member(1, 0, 0, 0, 0)
    if not isinstance(settings, Settings | None) or not isinstance(member, Member | None):
        raise InputError("plot_interaction takes a slank.Member and slank.Settings")
    settings, curves = settings or Settings(), {"cross-section": (held, INK)}
    if member:
        longest = max((piece.member for piece in cut(member)), key=lambda piece: piece.length)
        curves["member, uniform moment"] = (dataclasses.replace(longest, **_LEFT_OUT), BLUE)
    # Only the extent of the grid: a little more than any section of this steel could carry.
    reach = 1.1 * max(settings.grade.fy) * np.linspace(-1, 1, POINTS)
    My, N = np.meshgrid(reach * section.Wpl_y / 1e6, reach * section.A / 1e3)
    figure = new_figure(5.4, 4.4)
    axes, cap = figure.subplots(), settings.max_utilisation
    for name, (checked, colour) in curves.items():
        found = check(section, {"N": N.ravel(), "My": My.ravel()}, checked, settings).utilisation
        utilisation = np.minimum(found.reshape(N.shape), 1.5)
        if utilisation.min() < cap:
            axes.contourf(
                My, N, utilisation, [-1, cap], colors=[colour], alpha=0.06 if checked is held else 0.15
            )
            axes.contour(My, N, utilisation, [cap], colors=[colour], linewidths=1.0)
        axes.plot([], [], color=colour, linewidth=1.0, label=name)
    if loads is not None:
        x, y, cases = _design_points(section, loads, member or held, settings)
        if len(x) > len(SERIES):
            axes.plot(x, y, "o", color=RED, markersize=3, label="loads", rasterized=len(x) > 1000)
        else:
            for case, *at, marker, colour in zip(cases, x, y, "osD^v<>P", SERIES[::-1], strict=False):
                axes.plot(*at, marker, color=colour, markersize=4.5, label=plain(case, 20))
    axes.axhline(0, color=INK, linewidth=0.4)
    axes.axvline(0, color=INK, linewidth=0.4)
    axes.use_sticky_edges = False
    style(
        axes, "My, kNm", "N, kN (tension positive)", f"{plain(section.name)}, {plain(settings.grade.grade)}"
    )
    figure.legend(fontsize=SMALL, frameon=False, ncols=3, loc="outside lower center")
    return figure
