"""Rows that each hold a whole diagram: their values in the kernels' form, with self-weight."""

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.checks.planning.job_values import job_fields
from slank.checks.planning.lane_sets import Lanes
from slank.inputs.columns import NONE, SHEAR_OF, UDL
from slank.inputs.line_load import GRAVITY, UNIT_LINE_LOAD
from slank.inputs.load_table import LoadTable, Mask
from slank.inputs.member import Member
from slank.inputs.settings import Settings
from slank.kernels import fields
from slank.kernels.diagrams.rows import add_self_weight
from slank.kernels.diagrams.spans import Curve, Diagrams
from slank.kernels.drivers import complete
from slank.kernels.engine.lanes import Floats, Ints, new_blocks, rows

PARTS = tuple(rows(fields.RowDiagram))
START, MIDDLE, END, BOW, LEAST_SHEAR = range(len(PARTS))


def row_diagram(table: LoadTable, moment: str) -> Floats:
    """The PARTS of each row's diagram, as (part, row) in N and mm.

    A stated shear acts all along the member.
    """
    parts = np.zeros((len(PARTS), table.size))
    parts[:BOW], parts[LEAST_SHEAR] = 1e6 * table.get(moment), 1e3 * np.abs(table.get(SHEAR_OF[moment]))
    if f"{moment}_shape" in table.numbers:
        shape = table.get(f"{moment}_shape")
        for part, at in enumerate(("1", "mid", "2")):
            np.copyto(parts[part], 1e6 * table.get(f"{moment}_{at}"), where=shape != NONE)
        parts[BOW] = np.where(shape == UDL, 0.25 * (parts[MIDDLE] - 0.5 * (parts[START] + parts[END])), 0.0)
    return parts


def peak_shear(parts: Floats, member: Member) -> Floats:
    rise = np.maximum(np.abs(parts[MIDDLE] - parts[START]), np.abs(parts[END] - parts[MIDDLE]))
    peak: Floats = np.maximum(
        (rise + 4 * np.abs(parts[BOW])) * (2 / (1e3 * member.length)), parts[LEAST_SHEAR]
    )
    return peak


def root_at_end(parts: Floats) -> Mask:
    """A cantilever's root is where the larger end moment is."""
    at_end: Mask = np.abs(parts[END]) > np.abs(parts[START])
    return at_end


def mirrored(parts: Floats, which: Mask) -> Floats:
    """With the two ends of some diagrams exchanged."""
    return np.where(which, parts[[END, MIDDLE, START, BOW, LEAST_SHEAR]], parts) if which.any() else parts


def unit_weight(given: Floats, member: Member, factor: float) -> Floats:
    """The PARTS of self-weight for each mm2, with a cantilever's root at the start, and its peak shear.

    Where it relieves the `given` diagrams, it goes without its partial `factor`.
    """
    M, unit = given[:BOW], np.array([*UNIT_LINE_LOAD[member.support], 1 / 32, 0.0])[:, None]
    pressed_down = M[MIDDLE] - 0.5 * (M[START] + M[END]) > 1e-9 * np.abs(M).max(0)
    decisive = np.abs(M * (unit[:BOW] != 0)).argmax(0), np.arange(M.shape[1])
    relieves = ~pressed_down & ((M * unit[:BOW])[decisive] < 0)
    weight: Floats = unit * np.where(relieves, 1.0, factor) * (DENSITY * GRAVITY * (1e3 * member.length) ** 2)
    weight[LEAST_SHEAR] = peak_shear(weight, member)
    return weight


def set_parts(lanes: Lanes, name: str, parts: Floats) -> None:
    for part, values in zip(PARTS, parts, strict=True):
        lanes.set(f"{name}.{part}", values)


def set_My(lanes: Lanes, given: Floats, member: Member, factor: float) -> None:
    """Give each lane its diagram of My and its peak shear, or what `add_self_weight` makes them from."""
    set_parts(lanes, "given_y" if member.self_weight else "row_y", given)
    lanes.set("given_Vz" if member.self_weight else "Vz", peak_shear(given, member))
    if member.self_weight:
        set_parts(lanes, "weight", unit_weight(given, member, factor))


def as_curve(parts: Floats, member: Member) -> Curve:
    """Each diagram as three stations."""
    x = np.tile([0.0, 500.0 * member.length, 1e3 * member.length], parts.shape[1])
    return Curve(x, parts[:BOW].T.ravel(), np.repeat(parts[BOW], 3))


def one_row_diagrams(
    table: LoadTable, member: Member, mass: Floats | float, factor: float
) -> tuple[Diagrams, LoadTable]:
    """Each row as three stations, and the table with the peak shears.

    `mass` in kg/m adds self-weight with the partial `factor`.
    """
    y, z = row_diagram(table, "My"), row_diagram(table, "Mz")
    Vz = peak_shear(y, member)
    if member.self_weight:
        lanes, turned = Lanes(new_blocks(fields.RowLoad, table.size), table.size, None, ()), root_at_end(y)
        set_My(lanes, mirrored(y, turned), member, factor)
        complete((add_self_weight,), lanes.blocks, job_fields(member, Settings()), np.ravel(mass) / DENSITY)
        y, Vz = (
            mirrored(np.array([lanes.field(f"row_y.{part}") for part in PARTS]), turned),
            lanes.field("Vz"),
        )
    row = np.repeat(np.arange(table.size), 3)
    N, starts = 1e3 * table.get("N")[row], 3 * np.arange(table.size + 1)
    numbers = table.numbers | {"Vz": Vz / 1e3, "Vy": peak_shear(z, member) / 1e3}
    diagrams = Diagrams(as_curve(y, member), as_curve(z, member), N, starts, row)
    return diagrams, LoadTable(table.size, numbers, table.names, table.origin)


def extremes(parts: Floats) -> tuple[Floats, Floats]:
    """The least and greatest moment along each diagram."""
    found, bow = list(parts[:BOW]), parts[BOW]
    for start, end in ((parts[START], parts[MIDDLE]), (parts[MIDDLE], parts[END])):
        t = np.clip(0.5 + np.divide(end - start, 8 * bow, out=np.zeros(len(bow)), where=bow != 0), 0, 1)
        found.append(start + t * (end - start + 4 * bow * (1 - t)))
    return np.minimum.reduce(found), np.maximum.reduce(found)


def beyond_diagram(table: LoadTable) -> tuple[LoadTable, Ints]:
    """Rows that state a moment beside their diagram, as plain rows, if the diagram does not reach it."""
    beyond, numbers = np.zeros(table.size, bool), dict(table.numbers)
    for moment in ("My", "Mz"):
        if f"{moment}_shape" in table.numbers:
            (low, high), stated = extremes(row_diagram(table, moment) / 1e6), table.get(moment, np.nan)
            slack = 0.005 * np.maximum(high, -low)  # for a peak that was rounded
            beyond |= ((stated > high + slack) & (stated > 0)) | ((stated < low - slack) & (stated < 0))
            numbers[moment] = np.where(np.isnan(stated), np.where(high >= -low, high, low), stated)
            numbers[f"{moment}_shape"] = np.zeros(table.size)
    which = np.flatnonzero(beyond)
    return LoadTable(table.size, numbers, table.names, table.origin).take(which), which
