"""Rows with stations: those that share member and case form one diagram."""

from typing import Any

import numpy as np

from slank.checks.curves import Diagrams
from slank.checks.loads import LoadTable, Mask
from slank.kernels import stations
from slank.kernels.lanes import Floats, Ints
from slank.kernels.spans import Curve

# The share of the length that the stations must span to count as the member's diagram.
COVERAGE = 0.8
# A step in the moment below this share of its peak is no jump.
ROUNDING = 1e-3
_SHEAR_OF = {"My": "Vz", "Mz": "Vy"}
_BETWEEN = ("x", "N", "Vy", "Vz", "T", "My", "Mz")


def diagram_keys(table: LoadTable) -> Ints:
    keys = np.zeros(table.size, np.int64)
    for labels in table.names.values():
        keys = keys * len(labels.values) + labels.codes
    return keys


def run_starts(*keys: Any) -> Ints:
    """Where each run of equal keys starts, and then the end."""
    change = np.ones(len(keys[0]) + 1, bool)
    change[1:-1] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(change)


def group(table: LoadTable, mask: Mask) -> tuple[Ints, Ints]:
    """The rows of `mask` by diagram and position, and where each diagram starts among them.

    The order within a diagram follows from the values alone, so that of the table changes nothing.
    """
    rows, keys, x = np.flatnonzero(mask), diagram_keys(table), table.get("x", -1.0)
    if len(rows) < table.size:
        keys, x = keys[rows], x[rows]
    starts = run_starts(keys)
    firsts = np.sort(keys[starts[:-1]])
    if (firsts[1:] > firsts[:-1]).all() and ((x[1:] > x[:-1]) | (keys[1:] != keys[:-1])).all():
        return rows, starts
    order = np.lexsort((x, keys))
    starts = run_starts(keys[order])
    if len(run_starts(keys[order], x[order])) <= len(rows):
        ties = [table.get(name)[rows] for name in reversed(_BETWEEN)]
        order = np.lexsort((*ties, keys))
        My, Vz, Mz, Vy = (table.get(name)[rows] for name in ("My", "Vz", "Mz", "Vy"))
        stations.order_jumps(np.array(x), My, Vz, Mz, Vy, starts, order)
    return rows[order], starts


def no_diagram(table: LoadTable, rows: Ints, starts: Ints, length: float) -> Mask:
    """Which of `group`'s runs stop well short of the ends, or hold several diagrams under one name.

    One diagram has two moments at a jump, but neither three at one place nor two at an end.
    """
    x, first, last = table.numbers["x"][rows], starts[:-1], starts[1:] - 1
    short: Mask = x[last] - x[first] < COVERAGE * length
    again = np.append(x[1:] == x[:-1], False)  # the next row is at the same place
    again[last] = False
    if not again.any():
        return short
    jumps = np.zeros(len(first), bool)
    for name in table.numbers.keys() & _SHEAR_OF:
        M = table.get(name)[rows]
        step = np.maximum.reduceat(np.abs(np.diff(M, append=0.0)) * again, first)
        jumps |= step > ROUNDING * np.maximum.reduceat(np.abs(M), first)
    crowded = again[first] | again[last - 1] | np.logical_or.reduceat(again & np.roll(again, 1), first)
    short |= jumps & crowded
    return short


def with_hidden_peaks(table: LoadTable, starts: Ints) -> tuple[LoadTable, Ints, Ints | None]:
    """The sorted table with a row added for each peak between stations, its starts, and each row's source."""
    source = None
    for moment, shear in _SHEAR_OF.items():
        if moment not in table.numbers or shear not in table.numbers:
            continue
        piece, found = np.empty(table.size, np.int64), np.empty((3, table.size))
        x, M, V = (np.array(table.get(name)) for name in ("x", moment, shear))
        if count := stations.hidden_peaks(x, M, V, starts, piece, found):
            piece, (t, peak, V_peak) = piece[:count], found[:, :count]
            added = piece + 1 + np.arange(count)
            repeats = np.ones(table.size, np.int64)
            repeats[piece] = 2
            rows = np.repeat(np.arange(table.size), repeats)
            rows[added] += t > 0.5
            numbers = {name: values[rows] for name, values in table.numbers.items()}
            for name in table.numbers.keys() & _BETWEEN:
                values = table.get(name)
                numbers[name][added] = values[piece] + t * (values[piece + 1] - values[piece])
            numbers[moment][added], numbers[shear][added] = peak, V_peak
            if "F" in numbers:
                numbers["F"][added] = np.nan
            table, starts = LoadTable(len(rows), numbers), starts + np.searchsorted(piece, starts)
            source = rows if source is None else source[rows]
    return table, starts, source


def station_diagrams(table: LoadTable, starts: Ints, length: float) -> Diagrams:
    """Diagrams from a sorted table. Stations that stop short of an end keep their forces up to it."""
    x, rows, span = 1e3 * table.get("x"), np.arange(table.size), 1e3 * length
    np.minimum(x, span, out=x)
    moments = [1e6 * table.get(name) for name in _SHEAR_OF]
    bows: list[Floats] = [np.empty(table.size) for _ in moments]
    for M, bow in zip(moments, bows, strict=True):
        stations.find_bows(x, M, starts, bow)
    N = 1e3 * table.get("N")
    if (x[starts[:-1]] > 0).any() or (x[starts[1:] - 1] < span).any():
        repeats = np.ones(table.size, np.int64)
        repeats[starts[:-1]] += 1
        repeats[starts[1:] - 1] += 1
        rows, starts = np.repeat(rows, repeats), starts + 2 * np.arange(len(starts))
        x, N, moments, bows = x[rows], N[rows], [M[rows] for M in moments], [bow[rows] for bow in bows]
        x[starts[:-1]], x[starts[1:] - 1] = 0.0, span
        for bow in bows:
            bow[starts[:-1]] = 0.0
    return Diagrams(Curve(x, moments[0], bows[0]), Curve(x, moments[1], bows[1]), N, starts, rows)


def corners(table: LoadTable, starts: Ints) -> tuple[LoadTable, Ints]:
    """For each run of rows, the eight ways to combine its extremes of N, My and Mz, with its largest shears.

    Also returns the row that each reports to: the one that holds its My.
    """
    first, runs = starts[:-1], np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    order = np.lexsort((table.get("N"), table.get("Mz"), table.get("My"), runs))
    pick = np.indices((2, 2, 2)).reshape(3, 8)
    owner = np.stack([order[first], order[starts[1:] - 1]])[pick[0]].ravel()
    numbers = {name: values[owner] for name, values in table.numbers.items()}
    for name, choice in zip(("N", "Mz"), pick[1:], strict=True):
        values = table.get(name)
        numbers[name] = np.stack([np.minimum.reduceat(values, first), np.maximum.reduceat(values, first)])[
            choice
        ].ravel()
    for name in table.numbers.keys() & {"Vy", "Vz", "T"}:
        numbers[name] = np.tile(np.maximum.reduceat(np.abs(table.get(name)), first), 8)
    return LoadTable(len(owner), numbers), owner
