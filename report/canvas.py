"""What all plots share. matplotlib is imported only once something is drawn."""

import io
import threading
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slank.report.terminal import cell
from slank.runtime.paths import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, STEEL, FAINT, BLUE, RED = "#1d2733", "#8794a3", "#d9dee4", "#2b5d8c", "#b3261e"
SERIES = (BLUE, "#c77700", "#2e7d5b", "#7a4b9c", RED, "#5c6670", "#2a9db5", "#8a6d3b")
SMALL = 8
FORMATS = (".png", ".svg", ".pdf")
_FONTS = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"]
# matplotlib's settings and its parser of mathtext belong to the process, so one figure is laid out at a time.
DRAWING = threading.RLock()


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


def encoded(figure: "Figure", form: str) -> bytes:
    import matplotlib

    buffer = io.BytesIO()
    # Text stays text, and the same plot gives the same bytes.
    choices: Any = {"svg.fonttype": "none", "svg.hashsalt": "slank", "font.sans-serif": _FONTS}
    with DRAWING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Not rc_context, which would also undo what another thread sets meanwhile.
        before = {key: matplotlib.rcParams[key] for key in choices}
        try:
            matplotlib.rcParams.update(choices)
            figure.savefig(buffer, format=form, metadata={"Date": None} if form == "svg" else None)
        finally:
            matplotlib.rcParams.update(before)
    return buffer.getvalue()


def save(figure: "Figure", path: Path) -> None:
    data = encoded(figure, path.suffix[1:].lower())
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)
