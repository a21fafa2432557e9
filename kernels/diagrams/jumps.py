"""Stations at one position: repeated rows, the two sides of a jump, or several diagrams under one name.

M and V have a row for each axis. The stations of each diagram are sorted by position.
"""

from slank.kernels.diagrams.spans import CLOSE, ends_of
from slank.kernels.engine.jit import driver, routine, rule
from slank.kernels.engine.lanes import Floats, Ints
from slank.kernels.engine.simd import INF, fmax, fmin

# Stations further apart than this, in m, are never at one place.
NEAR = 0.025
# A step below this share of the peak, about either axis, is no jump.
ROUNDING = 1e-3


@driver
def distinct_runs(keys: Ints, x: Floats, starts: Ints) -> int:
    """The number of runs of equal keys, with their `starts` and end; 0 unless x rises by over NEAR."""
    count, starts[0] = 1, 0
    for i in range(1, len(keys)):
        if keys[i] != keys[i - 1]:
            starts[count] = i
            count += 1
        elif not x[i] > x[i - 1] + NEAR:
            return 0
    starts[count] = len(keys)
    return count


@routine
def largest(values: Floats, first: int, last: int) -> float:
    found = 0.0
    for i in range(first, last + 1):
        found = fmax(found, fmax(abs(values[0, i]), abs(values[1, i])))
    return found


@rule
def step(values: Floats, a: int, b: int) -> float:
    return fmax(abs(values[0, a] - values[0, b]), abs(values[1, a] - values[1, b]))


@driver
def close_gaps(x: Floats, M: Floats, V: Floats, starts: Ints, place: Ints) -> None:
    """Set `place` to the first station that counts as being at the same position.

    Two stations up to NEAR apart count so if the gap is tiny beside the neighbouring intervals, or small with
    a change of moment that the shear cannot cause. Taken as a steep slope, a jump would imply two huge loads.
    """
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        span, peak, place[first] = x[last] - x[first], largest(M, first, last), first
        for i in range(first, last):
            gap = x[i + 1] - x[i]
            beside = fmin(x[i] - x[i - 1] if i > first else INF, x[i + 2] - x[i + 1] if i + 1 < last else INF)
            a_hair = gap <= 1e-9 or gap <= fmin(0.01 * beside, 0.002 * span)
            too_steep = step(M, i, i + 1) > 3.0 * largest(V, i, i + 1) * gap + CLOSE * peak
            together = a_hair or (too_steep and gap <= fmin(0.25 * beside, 0.005 * span))
            place[i + 1] = place[i] if together and gap <= NEAR else i + 1


@driver
def drop_repeats(M: Floats, V: Floats, starts: Ints, place: Ints, kept: Ints, crowded: Ints) -> None:
    """Set `kept` for at most two stations at each place, and `crowded` if they cannot be one diagram.

    One diagram has two moments at a jump, but neither three at one place nor two at an end. Where its
    ends are repeated, so are both sides of each jump.
    """
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        least, least_shear = ROUNDING * largest(M, first, last), ROUNDING * largest(V, first, last)
        i, repeats = first, last - place[last] + 1
        while i <= last:
            end, other, jump = i + 1, i, False
            while end <= last and place[end] == i:
                if step(M, i, end) > least:
                    crowded[d] |= jump and step(M, other, end) > least
                    other, jump = end, True
                elif other == i and step(V, i, end) > least_shear:
                    other = end
                end += 1
            repeats = max(repeats, end - i) if i == first else repeats
            crowded[d] |= jump and (i == first or end > last or end - i < 2 * repeats)
            kept[i] = kept[other] = 1
            i = end


@rule
def stray(x: Floats, M: Floats, V: Floats, sign: float, start: int, end: int) -> float:
    """How far the change of moment between two stations is from `sign` V dx. An index of -1 gives 0."""
    if start < 0 or end < 0:
        return 0.0
    return float(abs(M[end] - M[start] - 0.5 * sign * (V[start] + V[end]) * (x[end] - x[start])))


@routine
def misfit(x: Floats, M: Floats, V: Floats, before: int, a: int, b: int, after: tuple[int, int]) -> float:
    """The `stray` from `before` to `a`, plus that from `b` to either `after`, for the better sign of V."""
    least = INF
    for sign in (1.0, -1.0):
        onward = fmin(stray(x, M, V, sign, b, after[0]), stray(x, M, V, sign, b, after[1]))
        least = fmin(least, stray(x, M, V, sign, before, a) + onward)
    return least


@driver
def order_jumps(x: Floats, M: Floats, V: Floats, starts: Ints, order: Ints, doubts: Ints) -> None:
    """Of two stations at one place, put first the one that continues the diagram from the left.

    If the other order fits too, `doubts` marks the first of the two: with 1 and 2 for alternate such jumps.
    """
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        peak, doubted = largest(M, first, last), 0
        for i in range(first, last):
            if x[i] != x[i + 1]:
                continue
            before, a, b = order[i - 1] if i > first else -1, i, i + 1
            following = i + 2 if i + 1 < last else -1
            # The next place may be a jump too, which is not in order yet.
            after = (following, i + 3 if i + 3 <= last and x[i + 3] == x[i + 2] else following)
            kept = misfit(x, M[0], V[0], before, a, b, after), misfit(x, M[1], V[1], before, a, b, after)
            swapped = misfit(x, M[0], V[0], before, b, a, after), misfit(x, M[1], V[1], before, b, a, after)
            if swapped[0] + swapped[1] < kept[0] + kept[1] - 1e-12 * peak:
                order[i], order[i + 1], kept, swapped = b, a, swapped, kept
            for axis in range(2):
                matters = abs(M[axis, a] - M[axis, b]) > ROUNDING * peak
                if matters and swapped[axis] < 3.0 * kept[axis] + 1e-9 * peak:
                    doubts[i] = 1 + doubted % 2
            doubted += doubts[i] > 0
