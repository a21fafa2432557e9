"""The colours, figures and axes of all plots. matplotlib is imported only once something is drawn."""

from typing import TYPE_CHECKING, Any

from slank.report.terminal import cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, STEEL, FAINT, BLUE, RED = "#1d2733", "#8794a3", "#d9dee4", "#2b5d8c", "#b3261e"
SERIES = (BLUE, "#c77700", "#2e7d5b", "#7a4b9c", RED, "#5c6670", "#2a9db5", "#8a6d3b")
SMALL = 8


def plain(text: Any, most: int = 48) -> str:
    """A user's text as a label: of bounded length, and never read as mathtext."""
    shown = cell(text)
    return (shown if len(shown) <= most else f"{shown[: most - 3]}...").replace("$", r"\$")


def new_figure(width: float, height: float) -> "Figure":
    """Sizes in inches. It needs no display and leaves pyplot's state alone."""
    from slank.report.notebook_figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), dpi=150, layout="constrained")


def style(axes: Any, x: str = "", y: str = "", title: str = "", *, grid: bool = True) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(STEEL)
    axes.tick_params(labelsize=SMALL, color=STEEL, labelcolor=INK, length=3)
    axes.set_xlabel(x, fontsize=SMALL, color=INK)
    axes.set_ylabel(y, fontsize=SMALL, color=INK)
    axes.set_title(title, fontsize=SMALL + 1, color=INK, loc="left")
    axes.set_axisbelow(True)
    if grid:
        axes.grid(color=FAINT, linewidth=0.5)


def label(axes: Any, text: str, at: Any, offset: tuple[float, float] = (0, 0), **options: Any) -> None:
    """Text that stands `offset` points from a place in the data."""
    options = {"fontsize": SMALL, "color": INK, "ha": "center", "va": "center"} | options
    axes.annotate(text, at, offset, textcoords="offset points", annotation_clip=False, **options)
