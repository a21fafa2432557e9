"""A model's members in a view from above and to one side, coloured by utilisation."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.kernels.engine.lanes import Floats
from slank.models.member_table import LAYOUT
from slank.report.canvas import BLUE, INK, RED, SMALL, STEEL, label, new_figure, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_LABELS = 8
# The upper end of each band as a share of the cap, and its colour. They darken, so a grey print shows them
# too.
_BANDS = {0.5: "#a9c7e3", 0.75: "#5b96c9", 0.9: BLUE, 1.0: "#c77700", math.inf: RED}
_AZIMUTH, _ELEVATION = math.radians(28), math.radians(22)


def lines_of(model: Any) -> dict[str, Any]:
    """The points of each member, from a model or its member table. Empty if it has none."""
    members = getattr(model, "members", model)
    return dict(getattr(members, "attrs", {}).get(LAYOUT, {}).get("lines", {}))


def _view(points: Floats) -> Floats:
    """(3, 2): to the paper. A plane frame or grillage is seen square on."""
    flat = np.ptp(points, axis=0) < 1e-6
    if flat.any():
        return np.eye(3)[:, [axis for axis in range(3) if axis != (1 if flat[1] else flat.argmax())]]
    cos, sin, tilt = math.cos(_AZIMUTH), math.sin(_AZIMUTH), math.sin(_ELEVATION)
    return np.array([[cos, -sin * tilt], [sin, cos * tilt], [0.0, math.cos(_ELEVATION)]])


def plot_model(model: Any, results: Any, *, max_utilisation: float = 1.0) -> "Figure":
    """`model` is from `read_model`, and `results` from `screen_model` or `optimise_model`."""
    from matplotlib.collections import LineCollection

    if not (lines := lines_of(model)):
        raise InputError(
            "the model has no coordinates to draw. Export its nodes, and read it with read_model."
        )
    if not {"member", "utilisation", "governing", "passed"} <= set(getattr(results, "columns", ())):
        raise InputError("results must be the table that screen_model or optimise_model returns")
    view = _view(np.concatenate(list(lines.values())))
    drawn = {name: np.array(points) @ view for name, points in lines.items()}
    shown = results[results["member"].isin(drawn)]
    unverified = shown["governing"].str.startswith("not verified")
    band = np.where(
        shown["passed"], np.searchsorted(list(_BANDS)[:-2], shown["utilisation"] / max_utilisation), 4
    )
    width, height = np.ptp(np.concatenate(list(drawn.values())), axis=0)
    figure = new_figure(7.0, float(np.clip(6.6 * height / max(width, 1e-9), 1.2, 5.0)) + 0.7)
    axes, thick = figure.add_subplot(), float(np.clip(30 / math.sqrt(len(drawn)), 0.5, 2.4))
    ends = [max_utilisation * share for share in _BANDS]
    titles = [f"up to {end:.3g}" for end in ends[:-1]] + ["fails"]
    sets: list[Any] = [
        (unverified, "not verified", {"color": STEEL, "linestyle": (0, (2, 2)), "linewidth": thick / 2})
    ]
    for number, (title, colour) in enumerate(zip(titles, _BANDS.values(), strict=True)):
        sets.append(((band == number) & ~unverified, title, {"color": colour, "linewidth": thick}))
    for rows, title, look in sets:
        if names := list(shown["member"][rows]):
            axes.add_collection(
                LineCollection([drawn[n] for n in names], label=f"{title} ({len(names):,})", **look)
            )
    placed: list[Floats] = []
    for name, utilisation in (
        shown[~unverified].nlargest(5 * MOST_LABELS, "utilisation")[["member", "utilisation"]].values
    ):
        at = (drawn[name][0] + drawn[name][-1]) / 2
        clear = all(
            (np.abs(at - other) > np.array([0.13, 0.04]) * max(width, 1.3 * height)).any() for other in placed
        )
        if clear and len(placed) < MOST_LABELS:
            placed.append(at)
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
            label(axes, f"{plain(name, 16)}: {utilisation:.2f}", at, bbox=box, fontsize=SMALL - 1)
    axes.set_aspect("equal")
    axes.autoscale_view()
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=6, frameon=False, fontsize=SMALL - 1, labelcolor=INK)
    return figure
