"""A figure as PNG, SVG or PDF."""

import io
import threading
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slank.runtime.paths import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")
_FONTS = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"]
# matplotlib's settings and its parser of mathtext belong to the process, so one figure is laid out at a time.
DRAWING = threading.RLock()


def encoded(figure: "Figure", form: str) -> bytes:
    import matplotlib

    buffer = io.BytesIO()
    # Keep SVG text as text, not outlines, and make the same plot give the same bytes.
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
