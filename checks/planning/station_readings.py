"""The readings of rows with stations: each moment diagram that fits them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slank.checks.planning.station_groups import Stations, in_order, run_starts
from slank.inputs.columns import SHEAR_OF
from slank.inputs.load_table import LoadTable, Mask
from slank.inputs.member import Member
from slank.kernels.diagrams import between_stations
from slank.kernels.diagrams.spans import CLOSE, Curve, Diagrams
from slank.kernels.engine.lanes import Ints
from slank.kernels.fields import FROM_SHEAR, NO_LOAD

NOISE = 1e-4  # kN of shear for each kNm
_EXTREMES = (np.minimum, np.maximum)


def _with_peaks(given: Stations, way: int) -> tuple[Stations, int]:
    table, size = given.table, given.table.size
    work = (
        np.empty((2, between_stations.BOW + 1, 2 * size)),
        np.empty(2 * size + 2),
        np.empty_like(given.starts),
    )
    starts, rows = np.empty_like(given.starts), np.empty(3 * size, np.int64)
    columns = table.views(between_stations.COLUMNS[: between_stations.BOWS], filled=True)
    out = np.empty((len(between_stations.COLUMNS), 3 * size))
    size, open_ways = between_stations.add_peaks(columns, given.starts, way, *work, starts, rows, out)
    rows, found = rows[:size], dict(zip(between_stations.COLUMNS, out[:, :size], strict=True))
    added = found.pop("added")
    kept = {*table.numbers, "My_bow", "Mz_bow", *(V for M, V in SHEAR_OF.items() if M in table.numbers)}
    found = {name: values for name, values in found.items() if name in kept}
    numbers = {name: values[rows] for name, values in table.numbers.items() if name not in found}
    if "F" in numbers:
        numbers["F"][added > 0] = np.nan
    filled = LoadTable(size, numbers | found)
    filled.full = frozenset(found)
    return Stations(filled, starts, given.source[rows]), open_ways


def readings(table: LoadTable, starts: Ints, close: bool) -> Iterator[Stations]:
    """A sorted table with the moments' bows and a row for each peak between stations.

    There are several where a load or a jump can be read in more than one way, and the worst counts.
    `close` says that some stations may be at the same position.
    """
    for given in in_order(table, starts) if close else [Stations(table, starts, np.arange(table.size))]:
        first, open_ways = _with_peaks(given, 0)
        yield first
        yield from (_with_peaks(given, way)[0] for way in range(1, open_ways + 1) if way & open_ways == way)


def station_diagrams(table: LoadTable, starts: Ints, length: float) -> Diagrams:
    """Diagrams from one of the `readings`. Stations that stop short of an end keep their forces up to it."""
    drawn, rows, span = np.empty((6, table.size)), np.arange(table.size), 1e3 * length
    given = table.views(("x", "N", "My", "Mz", "My_bow", "Mz_bow"), filled=True)
    if not between_stations.draw(given, starts, span, drawn):
        repeats = np.ones(table.size, np.int64)
        repeats[starts[:-1]] += 1
        repeats[starts[1:] - 1] += 1
        rows, starts = np.repeat(rows, repeats), starts + 2 * np.arange(len(starts))
        drawn = drawn.take(rows, axis=1)
        drawn[0, starts[:-1]], drawn[0, starts[1:] - 1], drawn[4:, starts[:-1]] = 0.0, span, 0.0
    x, N, My, Mz, bow_y, bow_z = drawn
    return Diagrams(Curve(x, My, bow_y), Curve(x, Mz, bow_z), N, starts, rows)


def _outlines(table: LoadTable, starts: Ints, moment: str) -> tuple[list[Stations], Ints]:
    """The least and the greatest moment at each position of each run, and the rows at each position.

    A row without a position is an outline of its own.
    """
    runs, x = np.repeat(np.arange(len(starts) - 1), np.diff(starts)), table.get("x", -1.0)
    runs = np.where(x < 0, -1 - np.arange(table.size), runs)
    at = run_starts(runs, x)
    rows, firsts = at[:-1], run_starts(runs[at[:-1]])
    outlines = [{"x": x[rows], moment: pick.reduceat(table.get(moment), rows)} for pick in _EXTREMES]
    return [Stations(LoadTable(len(rows), outline), firsts, np.arange(len(rows))) for outline in outlines], at


def _without_shear(table: LoadTable, starts: Ints, moment: str) -> Mask:
    """The rows of runs whose shear is no more than noise."""
    V, M = (np.maximum.reduceat(np.abs(table.get(name)), starts[:-1]) for name in (SHEAR_OF[moment], moment))
    return np.repeat(V <= NOISE * M, np.diff(starts))


def with_envelope_shears(table: LoadTable, starts: Ints) -> LoadTable:
    """Fill in missing shears from the slopes of the max and min moments. Some case has at least that."""
    numbers = dict(table.numbers)
    for moment, shear in SHEAR_OF.items():
        if moment in table.numbers and (missing := _without_shear(table, starts, moment)).any():
            outlines, at = _outlines(table, starts, moment)
            slopes = np.zeros(len(at) - 1)
            for drawn, _ in (_with_peaks(outline, 0) for outline in outlines):
                np.maximum.at(slopes, drawn.source, np.abs(drawn.table.get(shear)))
            numbers[shear] = np.where(missing, np.repeat(slopes, np.diff(at)), table.get(shear))
    return replace(table, numbers=numbers)


def _shows_load(table: LoadTable, starts: Ints, moment: str) -> Mask:
    """The rows of runs that carry a shear, or whose moment is not straight."""
    loaded = ~_without_shear(table, starts, moment)
    if loaded.all() or moment not in table.numbers:
        return loaded
    outlines, at = _outlines(table, starts, moment)
    for outline, firsts, _ in outlines:
        x, M, counts = outline.get("x"), outline.get(moment), np.diff(firsts)
        first, last = np.repeat(firsts[:-1], counts), np.repeat(firsts[1:] - 1, counts)
        chord = M[first] + (M[last] - M[first]) * (x - x[first]) / np.maximum(x[last] - x[first], 1e-9)
        peak = np.repeat(np.maximum.reduceat(np.abs(M), firsts[:-1]), counts)
        loaded |= np.repeat(np.abs(M - chord) > CLOSE * peak, np.diff(at))
    return np.repeat(np.logical_or.reduceat(loaded, starts[:-1]), np.diff(starts))


def with_spreads(table: LoadTable, starts: Ints, member: Member) -> LoadTable:
    """With the `spread` of kernels/member/unknown_load.py, for runs of rows that make no diagram.

    Stations that reach both ends show the moment's whole range. Others may miss the end moments and the
    largest shear, so they take the worst load. A cantilever's straight diagram is that of a tip load.
    """
    first, numbers, x = starts[:-1], dict(table.numbers), table.get("x", np.nan)
    spanning = np.maximum.reduceat(x, first) - np.minimum.reduceat(x, first) >= 0.99 * member.length
    for moment in SHEAR_OF:
        low, high = (pick.reduceat(table.get(moment), first) for pick in _EXTREMES)
        spread = np.maximum((high - low) / np.maximum(np.maximum(high, -low), 1e-30), 1.0)
        spread = np.where(spanning, spread, np.where(np.isnan(x[first]) & (low * high >= 0), FROM_SHEAR, 2.0))
        loaded = _shows_load(table, starts, moment)
        loaded |= np.repeat(high > low, np.diff(starts)) & (member.support == "cantilever")
        numbers[f"spread_{moment[1]}"] = np.where(loaded, np.repeat(spread, np.diff(starts)), NO_LOAD)
    return replace(table, numbers=numbers)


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
