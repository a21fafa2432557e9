"""The forces at an opening, from each kind of load row. Units are N and mm."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from slank.checks.planning import station_readings
from slank.checks.planning.row_diagrams import beyond_diagram, one_row_diagrams
from slank.checks.planning.station_groups import Stations
from slank.inputs.load_table import LoadTable, Mask
from slank.inputs.member import Member
from slank.inputs.opening import Opening
from slank.kernels.diagrams.spans import Curve, Diagrams
from slank.kernels.engine.lanes import Floats, Ints

# Rounding in a force table, as a share of the diagram's peak.
NOISE = 0.02
# Stations give a slope only roughly, so a lesser kink in My does not show a concentrated load.
KINK = 0.25


class Local(NamedTuple):
    """Sets of forces at one opening, and the row that each reports to."""

    opening: Opening
    row: Ints
    N: Floats
    Vy: Floats
    Vz: Floats
    My: Floats
    Mz: Floats
    line_load: Floats
    V_end: tuple[Floats, Floats]
    fixed: tuple[Any, Any] = (False, False)  # whether a moment acts at each end
    near_load: Any = False


def _line_load(table: LoadTable, length: float) -> Floats:
    """The larger of the line loads that would cause the row's moment and its shear on a simple span."""
    load: Floats = np.maximum(8 * np.abs(table.get("My")) / length, 2 * np.abs(table.get("Vz"))) / length
    return load


def _concurrent(opening: Opening, table: LoadTable, row: Ints, line_load: Floats) -> Local:
    N, Vy, Vz = (1e3 * table.get(name) for name in ("N", "Vy", "Vz"))
    My, Mz = (1e6 * table.get(name) for name in ("My", "Mz"))
    return Local(opening, row, N, Vy, Vz, My, Mz, line_load, (np.abs(Vz), np.abs(Vz)))


def from_rows(table: LoadTable, member: Member) -> Iterator[Local]:
    """A row without a position acts at every opening."""
    for opening in member.openings:
        yield _concurrent(opening, table, np.arange(table.size), _line_load(table, member.length))


def from_extremes(table: LoadTable, starts: Ints, member: Member) -> Iterator[Local]:
    """Envelopes and short runs of stations: the extremes of those around the opening, or else of all."""
    first, counts, x = starts[:-1], np.diff(starts), 1e3 * table.get("x", np.nan)
    line_load = np.repeat(np.maximum.reduceat(_line_load(table, member.length), first), counts)
    V = 1e3 * np.abs(table.get("Vz"))
    for opening in member.openings:
        start, end = opening.edges
        before = np.repeat(np.maximum.reduceat(np.where(x <= start, x, -np.inf), first), counts)
        after = np.repeat(np.minimum.reduceat(np.where(x >= end, x, np.inf), first), counts)
        anywhere = np.isinf(before) | np.isinf(after) | np.isnan(x)
        left, right = anywhere | (x <= after), anywhere | (x >= before)
        rows = np.flatnonzero(left & right)
        worst, owner = station_readings.corners(table.take(rows), np.searchsorted(rows, starts))
        V_1, V_2 = (np.repeat(np.maximum.reduceat(V * side, first), counts) for side in (left, right))
        row = rows[owner]
        yield _concurrent(opening, worst, row, line_load[row])._replace(V_end=(V_1[row], V_2[row]))


class Pieces:
    """Many diagrams, as the stretch from each station to the next. A jump or a last station has none."""

    def __init__(self, diagrams: Diagrams) -> None:
        self.diagrams, self.x, self.first = diagrams, diagrams.y.x, diagrams.starts[:-1]
        self.last = diagrams.starts[1:] - 1
        self.next = np.arange(1, len(self.x) + 1)
        self.next[self.last] = self.last
        self.width = self.step(self.x)
        self.real = self.width > 0
        self.per_width = np.divide(1.0, self.width, out=np.zeros(len(self.x)), where=self.real)

    def step(self, values: Floats) -> Floats:
        return values[self.next] - values

    def largest(self, values: Floats) -> Floats:
        """The largest size in each diagram."""
        found: Floats = np.maximum.reduceat(np.abs(values), self.first)
        return found

    def peak(self, values: Floats) -> Floats:
        """`largest`, repeated for each of the diagram's stations."""
        return np.repeat(self.largest(values), np.diff(self.diagrams.starts))

    def over(self, start: float, end: float) -> Mask:
        return self.real & (self.x < end) & (self.x[self.next] > start)

    def share(self, x: Any) -> Floats:
        t: Floats = np.clip((x - self.x) * self.per_width, 0, 1)
        return t

    def slope(self, curve: Curve, x: Any) -> Floats:
        return (self.step(curve.M) + 4 * curve.bow * (1 - 2 * self.share(x))) * self.per_width

    def steepest(self, curve: Curve, start: float, end: float) -> Floats:
        slopes = np.maximum(np.abs(self.slope(curve, start)), np.abs(self.slope(curve, end)))
        return self.largest(slopes * self.over(start, end))

    def at_stations(self, values: Floats, start: float, end: float) -> Floats:
        """The largest size at the stations around a stretch: a concentrated load may lie anywhere between."""
        return self.largest(np.maximum(np.abs(values), np.abs(values[self.next])) * self.over(start, end))

    def piece_at(self, x: float) -> Ints:
        found: Ints = np.maximum.reduceat(np.arange(len(self.x)) * (self.real & (self.x <= x)), self.first)
        return found

    def moment(self, curve: Curve, x: float) -> Floats:
        t = self.share(x)
        return (curve.M + t * (self.step(curve.M) + 4 * curve.bow * (1 - t)))[self.piece_at(x)]

    def concentrated(self, least_kink: float) -> Mask:
        """The stations at which My jumps or kinks."""
        y, real = self.diagrams.y, np.flatnonzero(self.real)
        leaving, arriving = self.slope(y, -1.0), self.slope(y, self.x[self.next])
        kink = np.zeros(len(self.x))
        kink[real[1:]] = leaving[real[1:]] - arriving[real[:-1]]
        kink[self.x == 0] = 0.0
        steepest = self.peak(np.maximum(np.abs(leaving), np.abs(arriving)))
        return self.jumps(y.M) | (np.abs(kink) > least_kink * steepest + 1e-6)

    def jumps(self, values: Floats) -> Mask:
        return ~self.real & (np.abs(self.step(values)) > NOISE * self.peak(values))

    def local(self, opening: Opening, concentrated: Mask) -> Local:
        """The forces from the diagrams alone: My at the opening's centre, and the largest of the others."""
        (start, end), centre, (y, z, N, _, row) = opening.edges, 1e3 * opening.x, self.diagrams
        piece, reach = self.piece_at(centre), min(opening.a_o, opening.h_o)
        nearest = piece + (self.share(centre)[piece] > 0.5)
        inner = (self.x > max(start - reach, 0.0)) & (self.x < min(end + reach, self.x[-1]))
        least = NOISE * self.largest(y.M)
        return Local(
            opening,
            row[nearest],
            N[nearest],
            self.steepest(z, start, end),
            self.steepest(y, start, end),
            self.moment(y, centre),
            np.abs([self.moment(z, x) for x in (start, centre, end)]).max(0),
            self.largest(8 * y.bow * self.per_width**2 * self.over(start, end)),
            (self.steepest(y, 0.0, end), self.steepest(y, start, self.x[-1])),
            (np.abs(y.M[self.first]) > least, np.abs(y.M[self.last]) > least),
            np.logical_or.reduceat(concentrated & inner, self.first),
        )


def _at_least(local: Local, Vy: Floats, Vz: Floats, V_1: Floats, V_2: Floats) -> Local:
    V_end = np.maximum(local.V_end[0], V_1), np.maximum(local.V_end[1], V_2)
    return local._replace(Vy=np.maximum(local.Vy, Vy), Vz=np.maximum(local.Vz, Vz), V_end=V_end)


def from_diagrams(table: LoadTable, member: Member, mass: Floats | float, factor: float) -> Iterator[Local]:
    """Rows that each hold a diagram. A shear stated beyond the diagram's own acts at every opening."""
    diagrams, filled = one_row_diagrams(table, member, mass, factor)
    pieces, stated = Pieces(diagrams), np.zeros(table.size)
    concentrated, drawn = pieces.concentrated(1e-6), table.flag("My_shape")
    if "Vz" in table.numbers:
        bare = one_row_diagrams(table, member, 0.0, factor)[0].y
        own = pieces.steepest(bare, 0.0, 1e3 * member.length)
        stated = np.where(1e3 * np.abs(table.get("Vz")) > (1 + NOISE) * own, 1e3 * filled.get("Vz"), 0.0)
    guessed = np.where(drawn, 0.0, _line_load(table, member.length))
    for opening in member.openings:
        local = _at_least(pieces.local(opening, concentrated), 1e3 * filled.get("Vy"), stated, stated, stated)
        # A row without a diagram is drawn as uniform, which does not mean that its ends are fixed.
        fixed = local.fixed[0] & drawn, local.fixed[1] & drawn
        yield local._replace(line_load=local.line_load + guessed, fixed=fixed)


def from_stated_peaks(table: LoadTable, member: Member, mass: Floats | float) -> Iterator[Local]:
    """A moment stated beyond its row's diagram acts at every opening, with the largest shear."""
    if "My" not in table.numbers and "Mz" not in table.numbers:
        return
    plain, rows = beyond_diagram(table)
    if plain.size:
        shears = one_row_diagrams(table, member, 0.0, 1.0)[1]
        plain.numbers |= {name: shears.get(name)[rows] for name in ("Vy", "Vz")}
        masses = np.broadcast_to(mass, table.size)[rows]
        for local in from_diagrams(plain, member, masses, member.self_weight_factor):
            yield local._replace(row=rows[local.row])


def from_stations(reading: Stations, member: Member, *, each_N: bool = True) -> Iterator[Local]:
    """Sorted stations. With `each_N`, an N that varies gives a set of forces for each extreme."""
    filled, starts, source = reading
    diagrams = station_readings.station_diagrams(filled, starts, member.length)
    pieces, length = Pieces(diagrams), 1e3 * member.length
    Vy, Vz = (1e3 * filled.get(name)[diagrams.row] for name in ("Vy", "Vz"))
    concentrated = pieces.concentrated(KINK) | pieces.jumps(Vz)
    chord = pieces.step(diagrams.y.M) * pieces.per_width
    for opening in member.openings:
        (start, end), local = opening.edges, pieces.local(opening, concentrated)
        around = pieces.over(start, end)
        shears = [
            np.maximum(pieces.at_stations(Vz, *stretch), pieces.largest(chord * pieces.over(*stretch)))
            for stretch in ((start, end), (0.0, end), (start, length))
        ]
        line_load = np.maximum(local.line_load, pieces.largest(pieces.step(Vz) * pieces.per_width * around))
        local = _at_least(local, pieces.at_stations(Vy, start, end), *shears)._replace(
            row=source[local.row], line_load=line_load
        )
        ends = np.stack([diagrams.N, diagrams.N[pieces.next]])
        low = np.minimum.reduceat(np.where(around, ends.min(0), np.inf), pieces.first)
        high = np.maximum.reduceat(np.where(around, ends.max(0), -np.inf), pieces.first)
        yield local._replace(N=low)
        if each_N and (low != high).any():
            yield local._replace(N=high)
