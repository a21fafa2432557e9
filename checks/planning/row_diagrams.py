"""Moment diagrams in the kernels' form, from rows that each hold a whole diagram."""

import numpy as np

from slank.inputs.columns import NONE, SHEAR_OF, UDL
from slank.inputs.line_load import UNIT_LINE_LOAD
from slank.inputs.load_table import LoadTable
from slank.inputs.member import Member
from slank.kernels.diagrams.spans import Curve, Diagrams
from slank.kernels.engine.lanes import Floats, Ints

GRAVITY = 9.81e-3  # kN/m for each kg/m


def _three_points(table: LoadTable, moment: str) -> tuple[Floats, Floats]:
    """Moments at the start, middle and end, and the bow of each half, in kNm."""
    M = np.repeat(table.get(moment), 3).reshape(-1, 3)
    if f"{moment}_shape" not in table.numbers:
        return M, np.zeros(table.size)
    shape = table.get(f"{moment}_shape")
    for column, at in enumerate(("1", "mid", "2")):
        np.copyto(M[:, column], table.get(f"{moment}_{at}"), where=shape != NONE)
    return M, np.where(shape == UDL, 0.25 * (M[:, 1] - 0.5 * (M[:, 0] + M[:, 2])), 0.0)


def _peak_shear(M: Floats, bow: Floats, length: float) -> Floats:
    steepest: Floats = np.maximum(np.abs(M[:, 1] - M[:, 0]), np.abs(M[:, 2] - M[:, 1])) + 4 * np.abs(bow)
    return steepest / (0.5 * length)


def _own_weight(M: Floats, member: Member, line_load: Floats, factor: float) -> tuple[Floats, Floats]:
    """The three moments and the bow from self-weight. Where it relieves, it goes unfactored."""
    unit = np.tile(np.array(UNIT_LINE_LOAD[member.support]) * member.length**2, (len(M), 1))
    turned = np.abs(M[:, 2]) > np.abs(M[:, 0])  # a cantilever's root is where the moment is
    unit[turned] = unit[turned, ::-1]
    pressed_down = M[:, 1] - 0.5 * (M[:, 0] + M[:, 2]) > 1e-9 * np.abs(M).max(1)
    decisive = np.arange(len(M)), np.abs(M * (unit != 0)).argmax(1)
    relieves = ~pressed_down & ((M * unit)[decisive] < 0)
    load = line_load * np.where(relieves, 1.0, factor)
    return unit * load[:, None], load * member.length**2 / 32


def one_row_diagrams(
    table: LoadTable, member: Member, mass: Floats | float, factor: float
) -> tuple[Diagrams, LoadTable]:
    """Each row as three stations, and the table with the peak shears and those that act everywhere.

    `mass` in kg/m adds self-weight with the partial `factor`.
    """
    x = np.tile([0.0, 500.0 * member.length, 1e3 * member.length], table.size)
    curves: list[Curve] = []
    shears: dict[str, Floats] = {}
    for moment, shear in SHEAR_OF.items():
        M, bow = _three_points(table, moment)
        # A stated shear acts all along the member.
        least, sloped = np.abs(table.get(shear)), f"{moment}_shape" in table.numbers
        V = np.maximum(least, _peak_shear(M, bow, member.length)) if sloped else least
        if moment == "My" and member.self_weight:
            added, added_bow = _own_weight(M, member, np.broadcast_to(mass * GRAVITY, table.size), factor)
            M, bow, own = M + added, bow + added_bow, _peak_shear(added, added_bow, member.length)
            # Self-weight never relieves a shear: the search's bounds rely on that.
            relieves = _peak_shear(M, bow, member.length) < V
            V, least = V + own, np.where(relieves, V + own, np.where(least > 0, least + own, 0.0))
        curves.append(Curve(x, 1e6 * M.ravel(), 1e6 * np.repeat(bow, 3)))
        shears |= {shear: V, f"{shear}_least": least}
    rows = np.repeat(np.arange(table.size), 3)
    diagrams = Diagrams(curves[0], curves[1], 1e3 * table.get("N")[rows], 3 * np.arange(table.size + 1), rows)
    if "Vz" in table.numbers or "Vy" in table.numbers:
        for moment, shear in SHEAR_OF.items():
            shears[f"{moment}_unknown"] = 1.0 * (~table.flag(f"{moment}_shape") & (table.get(shear) != 0))
    return diagrams, LoadTable(table.size, table.numbers | shears, table.names, table.origin)


def _extremes(M: Floats, bow: Floats) -> tuple[Floats, Floats]:
    """The least and greatest moment along each diagram."""
    found = [M[:, 0], M[:, 1], M[:, 2]]
    for start, end in ((M[:, 0], M[:, 1]), (M[:, 1], M[:, 2])):
        t = np.clip(0.5 + np.divide(end - start, 8 * bow, out=np.zeros(len(M)), where=bow != 0), 0, 1)
        found.append(start + t * (end - start + 4 * bow * (1 - t)))
    return np.minimum.reduce(found), np.maximum.reduce(found)


def least_moments(diagrams: Diagrams, table: LoadTable) -> list[LoadTable]:
    """Plain rows for where My or Mz is least. There it no longer offsets the shift moment of class 4."""
    peak, least = {}, {}
    for name, curve in (("My", diagrams.y), ("Mz", diagrams.z)):
        low, high = _extremes(curve.M.reshape(-1, 3) / 1e6, curve.bow[::3] / 1e6)
        peak[name], least[name] = np.where(high >= -low, high, low), np.clip(0.0, low, high)
    varying = [name for name in peak if (peak[name] != least[name]).any()]
    # A moment at its peak does not meet its peak shear, and one at its least may.
    peak |= {shear: table.numbers[f"{shear}_least"] for shear in SHEAR_OF.values()}
    changed = [{name: least[name], SHEAR_OF[name]: table.numbers[SHEAR_OF[name]]} for name in varying]
    return [LoadTable(table.size, table.numbers | peak | own) for own in changed]


def beyond_diagram(table: LoadTable) -> tuple[LoadTable, Ints]:
    """Rows that state a moment beside their diagram, as plain rows, if the diagram does not reach it."""
    beyond, numbers = np.zeros(table.size, bool), dict(table.numbers)
    for moment in ("My", "Mz"):
        if f"{moment}_shape" in table.numbers:
            (low, high), stated = _extremes(*_three_points(table, moment)), table.get(moment, np.nan)
            slack = 0.005 * np.maximum(high, -low)  # for a peak that was rounded
            beyond |= ((stated > high + slack) & (stated > 0)) | ((stated < low - slack) & (stated < 0))
            numbers[moment] = np.where(np.isnan(stated), np.where(high >= -low, high, low), stated)
            numbers[f"{moment}_shape"] = np.zeros(table.size)
    rows = np.flatnonzero(beyond)
    return LoadTable(table.size, numbers, table.names, table.origin).take(rows), rows
