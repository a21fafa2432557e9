"""Rows with stations: those that share member and case form one diagram."""

from typing import Any, NamedTuple

import numpy as np

from slank.checks.loads import LoadTable, Mask
from slank.kernels import jumps, stations
from slank.kernels.lanes import Ints
from slank.kernels.spans import Curve, Diagrams

# The share of the length that the stations must span to count as the member's diagram.
COVERAGE = 0.8
# A step in the moment below this share of its peak is no jump.
ROUNDING = 1e-3
_MOMENTS, _SHEARS = ("My", "Mz"), ("Vz", "Vy")
_TIES = ("N", "Vy", "Vz", "T", "My", "Mz")


class Runs(NamedTuple):
    """Rows by diagram and position, and where each diagram starts among them.

    If any two rows share a place, `doubtful` says which diagrams have a jump that could go either way.
    """

    rows: Any
    starts: Ints
    doubtful: Mask | None


def diagram_keys(table: LoadTable) -> Ints:
    several = [labels for labels in table.names.values() if len(labels.values) > 1]
    keys: Ints = several[0].codes.astype(np.int64) if several else np.zeros(table.size, np.int64)
    for labels in several[1:]:
        keys = keys * len(labels.values) + labels.codes
    return keys


def run_starts(*keys: Any) -> Ints:
    """Where each run of equal keys starts, and then the end."""
    change = np.ones(len(keys[0]) + 1, bool)
    change[1:-1] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(change)


def group(table: LoadTable, mask: Mask | None = None) -> Runs:
    """The rows of `mask`, or all. Their order within a diagram follows from the values alone."""
    rows: Any = slice(0, table.size) if mask is None or mask.all() else np.flatnonzero(mask)
    keys, x = diagram_keys(table)[rows], np.array(table.get("x", -1.0)[rows])
    starts = np.empty(len(x) + 1, np.int64)
    if count := jumps.ascending_runs(keys, x, starts):
        firsts = np.sort(keys[starts[:count]])
        if (firsts[1:] > firsts[:-1]).all():
            return Runs(rows, starts[: count + 1].copy(), None)
    x, doubtful = x.round(jumps.DECIMALS), None
    order = np.lexsort((x, keys))
    starts = run_starts(keys[order])
    if len(run_starts(keys[order], x[order])) <= len(x):
        order = np.lexsort((*(table.get(name)[rows] for name in reversed(_TIES)), x, keys))
        M, V = (np.array([table.get(name)[rows] for name in names]) for names in (_MOMENTS, _SHEARS))
        jumps.order_jumps(x, M, V, starts, order, flags := np.empty(len(starts) - 1))
        doubtful = flags > 0
    return Runs(order if isinstance(rows, slice) else rows[order], starts, doubtful)


def no_diagram(table: LoadTable, runs: Runs, length: float) -> Mask:
    """Which runs stop well short of the ends, or hold several diagrams under one name.

    One diagram has two moments at a jump, but neither three at one place nor two at an end.
    """
    rows, first, last = runs.rows, runs.starts[:-1], runs.starts[1:] - 1
    x = table.numbers["x"][rows]
    short: Mask = x[last] - x[first] < COVERAGE * length
    if runs.doubtful is None:
        return short
    x = x.round(jumps.DECIMALS)
    again = np.append(x[1:] == x[:-1], False)  # the next row is at the same place
    again[last] = False
    jumped = np.zeros(len(first), bool)
    for name in table.numbers.keys() & _MOMENTS:
        M = table.get(name)[rows]
        step = np.maximum.reduceat(np.abs(np.diff(M, append=0.0)) * again, first)
        jumped |= step > ROUNDING * np.maximum.reduceat(np.abs(M), first)
    crowded = again[first] | again[last - 1] | np.logical_or.reduceat(again & np.roll(again, 1), first)
    short |= jumped & crowded
    return short


def with_hidden_peaks(table: LoadTable, starts: Ints) -> tuple[LoadTable, Ints, Ints | None]:
    """The sorted table with the moments' bows and a row for each peak between stations.

    Also returns its starts, and each row's source if any was added.
    """
    size, given = table.size, table.views(stations.COLUMNS[: stations.BOWS], filled=True)
    work = np.empty((2, stations.BOW + 1, 2 * size)), np.empty((2, 2 * size + 2))
    moved, rows, out = (
        np.empty_like(starts),
        np.empty(3 * size, np.int64),
        np.empty((len(stations.COLUMNS), 3 * size)),
    )
    size = stations.add_peaks(given, starts, *work, moved, rows, out)
    rows, found = rows[:size], dict(zip(stations.COLUMNS, out[:, :size], strict=True))
    added = found.pop("added")
    found = {name: values for name, values in found.items() if name in table.numbers or name.endswith("_bow")}
    numbers = {name: values[rows] for name, values in table.numbers.items() if name not in found}
    if "F" in numbers:
        numbers["F"][added > 0] = np.nan
    filled = LoadTable(size, numbers | found)
    filled.full = frozenset(found)
    return filled, moved, rows if size > table.size else None


def station_diagrams(table: LoadTable, starts: Ints, length: float) -> Diagrams:
    """Diagrams from `with_hidden_peaks`. Stations that stop short of an end keep their forces up to it."""
    drawn, rows, span = np.empty((6, table.size)), np.arange(table.size), 1e3 * length
    given = table.views(("x", "N", "My", "Mz", "My_bow", "Mz_bow"), filled=True)
    if not stations.draw(given, starts, span, drawn):
        repeats = np.ones(table.size, np.int64)
        repeats[starts[:-1]] += 1
        repeats[starts[1:] - 1] += 1
        rows, starts = np.repeat(rows, repeats), starts + 2 * np.arange(len(starts))
        drawn = drawn.take(rows, axis=1)
        drawn[0, starts[:-1]], drawn[0, starts[1:] - 1], drawn[4:, starts[:-1]] = 0.0, span, 0.0
    x, N, My, Mz, bow_y, bow_z = drawn
    return Diagrams(Curve(x, My, bow_y), Curve(x, Mz, bow_z), N, starts, rows)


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
