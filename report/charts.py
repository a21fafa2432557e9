"""Charts of many results: the utilisation heat map, study curves, and mass against depth."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError, suggest
from slank.checks.results import CheckResult
from slank.report.canvas import INK, RED, SERIES, SMALL, label, new_figure, plain, style

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_SECTIONS, MOST_LOADS, MOST_CURVES = 40, 30, 24
AXES = {
    "span": "span, m",
    "length": "length, m",
    "depth": "greatest depth, mm",
    "max_depth": "greatest depth, mm",
    "line_load": "line load, kN/m",
    "line_load_sls": "service line load, kN/m",
    "theta": "steel temperature, \N{DEGREE SIGN}C",
    "N": "N, kN",
    "My": "My, kNm",
    "mass": "mass, kg/m",
    "area": "area, mm\N{SUPERSCRIPT TWO}",
    "h": "depth, mm",
}


def plot_utilisation(result: CheckResult) -> "Figure":
    """Sections against load rows. Of many, it shows the sections nearest the limit and their worst rows."""
    if not isinstance(result, CheckResult):
        raise InputError("plot_utilisation takes the result of slank.check")
    from matplotlib.colors import LinearSegmentedColormap

    table, cap = result._inputs.loads, result._inputs.settings.max_utilisation
    rows = np.sort(np.argsort(np.abs(result.utilisation.max(axis=1) - cap), kind="stable")[:MOST_SECTIONS])
    worst = np.zeros(table.size)
    for row in rows:
        worst += np.minimum(result.utilisation[row], 10)
    columns = np.sort(np.argsort(-worst, kind="stable")[:MOST_LOADS])
    shown = result.utilisation[np.ix_(rows, columns)]
    names = [
        plain(table.case(row), 20) + (f", {table.numbers['x'][row]:g} m" if table.given("x")[row] else "")
        for row in columns
    ]
    upright = max(map(len, names)) * len(names) > 70
    figure = new_figure(
        7.0, max(0.17 * len(rows) + (max(1.6, 0.7 + 0.06 * max(map(len, names))) if upright else 0.7), 1.6)
    )
    axes = figure.subplots()
    colours = LinearSegmentedColormap.from_list("utilisation", ["#f7f9fb", "#c5d8ea", "#6f9fca"])
    mesh = axes.pcolormesh(
        np.minimum(shown, 2), cmap=colours.with_extremes(over=RED), vmin=0, vmax=cap, ec="white", lw=0.5
    )
    for (i, j), value in np.ndenumerate(shown) if len(columns) <= 16 else ():
        text = f"{value:.2f}" if value < 100 else ">99"
        label(axes, text, (j + 0.5, i + 0.5), fontsize=SMALL - 1, color=INK if value <= cap else "white")
    axes.set_xticks(np.arange(len(columns)) + 0.5, names, rotation=90 if upright else 0)
    axes.set_yticks(np.arange(len(rows)) + 0.5, [plain(result.sections[row].name, 32) for row in rows])
    axes.invert_yaxis()
    sizes = zip(shown.shape, result.utilisation.shape, ("sections", "load rows"), strict=True)
    parts = [f"{some} of {total:,} {what}" for some, total, what in sizes if some < total]
    style(axes, title=", ".join(["Utilisation (red fails)", *parts]), grid=False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    figure.colorbar(mesh, extend="max", aspect=max(len(rows), 10), pad=0.02).ax.tick_params(labelsize=SMALL)
    return figure


def _need(frame: Any, columns: set[str], source: str) -> None:
    if not columns <= set(getattr(frame, "columns", ())):
        raise InputError(f"this plot takes the result of slank.{source}")


def varied(frame: "pd.DataFrame") -> list[str]:
    """The parameters of a study."""
    names = list(frame.columns)
    return names[names.index("point") + 1 : names.index("kind")]


def plot_study(frame: "pd.DataFrame", x: str | None = None, y: str = "mass") -> "Figure":
    """A curve for each kind and each value of the other parameters, broken where nothing passes.

    `x` defaults to the parameter that has the most values.
    """
    _need(frame, {"point", "kind", "mass"}, "study")
    parameters, numeric = varied(frame), list(frame.select_dtypes("number").columns)
    x = x or max(parameters, key=lambda name: frame[name].nunique())
    for name, known in ((x, parameters), (y, numeric)):
        if name not in known:
            raise InputError(f"cannot plot {name!r}. {suggest(name, known)}")
    others = [name for name in parameters if name != x and frame[name].nunique(dropna=False) > 1]
    figure, kinds = new_figure(7.0, 3.6), list(frame["kind"].unique())
    axes, groups = figure.subplots(), frame.groupby([*others, "kind"], sort=False, dropna=False)
    for number, ((*values, kind), part) in enumerate(itertools.islice(groups, MOST_CURVES)):
        variant = number // len(kinds)
        colour = SERIES[(kinds.index(kind) if len(kinds) > 1 else variant) % len(SERIES)]
        name = ", ".join([str(kind), *(f"{key} {value}" for key, value in zip(others, values, strict=True))])
        part = part.sort_values(x) if x in numeric else part
        along = part[x] if x in numeric else [plain(value, 16) for value in part[x]]
        line: Any = {"linestyle": ("-", "--", ":", "-.")[variant % 4], "marker": "osD^v<"[variant % 6]}
        axes.plot(along, part[y], color=colour, linewidth=1.1, markersize=3, label=plain(name), **line)
    cut = f", the first {MOST_CURVES} of {len(groups):,} curves" if len(groups) > MOST_CURVES else ""
    style(axes, AXES.get(x, x), AXES.get(y, y), f"The lightest section that passes{cut}")
    axes.set_ylim(bottom=0)
    figure.legend(fontsize=SMALL, frameon=False, loc="outside right upper")
    return figure


def plot_depth_front(frame: "pd.DataFrame") -> "Figure":
    """The least mass that each depth allows, from `depth_front`."""
    _need(frame, {"kind", "depth", "mass"}, "depth_front")
    if frame.empty:
        raise InputError("no section passes at any depth, so there is nothing to plot")
    figure = new_figure(7.0, 3.6)
    axes = figure.subplots()
    for (kind, part), colour in zip(frame.groupby("kind", sort=False), itertools.cycle(SERIES)):
        front = part.sort_values("depth")
        axes.step(
            front["depth"], front["mass"], "o-", where="post", color=colour, lw=1.1, ms=3, label=plain(kind)
        )
    style(axes, AXES["h"], AXES["mass"], "Mass against depth")
    axes.set_ylim(bottom=0)
    axes.legend(fontsize=SMALL, frameon=False)
    return figure
