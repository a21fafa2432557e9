"""Diagrams from rows with stations, in every way that the stations leave open."""

from collections.abc import Iterator

import numpy as np

from slank.checks.loads import LoadTable
from slank.checks.places import Stations, in_order
from slank.kernels import stations
from slank.kernels.lanes import Ints
from slank.kernels.spans import Curve, Diagrams


def _with_peaks(given: Stations, way: int) -> tuple[Stations, int]:
    table, size = given.table, given.table.size
    work = np.empty((2, stations.BOW + 1, 2 * size)), np.empty(2 * size + 2)
    starts, rows = np.empty_like(given.starts), np.empty(3 * size, np.int64)
    columns = table.views(stations.COLUMNS[: stations.BOWS], filled=True)
    out = np.empty((len(stations.COLUMNS), 3 * size))
    size, open_ways = stations.add_peaks(columns, given.starts, way, *work, starts, rows, out)
    rows, found = rows[:size], dict(zip(stations.COLUMNS, out[:, :size], strict=True))
    added = found.pop("added")
    found = {name: values for name, values in found.items() if name in table.numbers or name.endswith("_bow")}
    numbers = {name: values[rows] for name, values in table.numbers.items() if name not in found}
    if "F" in numbers:
        numbers["F"][added > 0] = np.nan
    filled = LoadTable(size, numbers | found)
    filled.full = frozenset(found)
    return Stations(filled, starts, given.source[rows]), open_ways


def readings(table: LoadTable, starts: Ints, close: bool) -> Iterator[Stations]:
    """A sorted table with the moments' bows and a row for each peak between stations.

    There are several where a load or a jump can be read in more than one way, and the worst counts.
    `close` says that stations may share a place.
    """
    for given in in_order(table, starts) if close else [Stations(table, starts, np.arange(table.size))]:
        first, open_ways = _with_peaks(given, 0)
        yield first
        yield from (_with_peaks(given, way)[0] for way in range(1, open_ways + 1) if way & open_ways == way)


def station_diagrams(table: LoadTable, starts: Ints, length: float) -> Diagrams:
    """Diagrams from one of the `readings`. Stations that stop short of an end keep their forces up to it."""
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
    """For each run of rows, the eight ways to combine its extremes of N, My and Mz, with the largest others.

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
    for name in table.numbers.keys() & {"Vy", "Vz", "T", "F"}:
        numbers[name] = np.tile(np.maximum.reduceat(np.abs(table.get(name)), first), 8)
    return LoadTable(len(owner), numbers), owner
