"""Puts the stations of many diagrams in order, where two at one place may be either side of a jump."""

from slank.kernels.jit import driver, rule
from slank.kernels.lanes import Floats, Ints
from slank.kernels.simd import INF, fmax, fmin
from slank.kernels.spans import CLOSE, ends_of

# Stations whose places agree to this many decimals of a metre are at one place.
DECIMALS = 9


@driver
def ascending_runs(keys: Ints, x: Floats, starts: Ints) -> int:
    """How many runs of equal keys there are, with their `starts` and end; 0 unless x rises along each."""
    count, starts[0] = 1, 0
    for i in range(1, len(keys)):
        if keys[i] != keys[i - 1]:
            starts[count] = i
            count += 1
        elif not x[i] > x[i - 1] + 2.0 * 10.0**-DECIMALS:
            return 0
    starts[count] = len(keys)
    return count


@rule
def stray(x: Floats, M: Floats, V: Floats, sign: float, start: int, end: int) -> float:
    """How far the moment strays from `sign` times its shear between two stations."""
    return float(abs(M[end] - M[start] - 0.5 * sign * (V[start] + V[end]) * (x[end] - x[start])))


@rule
def misfit(x: Floats, M: Floats, V: Floats, before: int, a: int, b: int, after: tuple[int, int]) -> float:
    """From `before` to `a`, and from `b` to either `after`. Programs differ in the sign of the shear."""
    least = INF
    for sign in (1.0, -1.0):
        onward = fmin(stray(x, M, V, sign, b, after[0]), stray(x, M, V, sign, b, after[1]))
        least = fmin(least, stray(x, M, V, sign, before, a) + onward)
    return least


@driver
def order_jumps(x: Floats, M: Floats, V: Floats, starts: Ints, order: Ints, doubtful: Floats) -> None:
    """Of two stations at one place, put first the one that continues the diagram from the left.

    M and V have a row for each axis. `doubtful` gets 1 for a diagram in which the other order fits too.
    """
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        peak_y, peak_z, doubtful[d] = 0.0, 0.0, 0.0
        for i in range(first, last + 1):
            peak_y, peak_z = fmax(peak_y, abs(M[0, order[i]])), fmax(peak_z, abs(M[1, order[i]]))
        for i in range(first + 1, last - 1):
            before, a, b, following = order[i - 1], order[i], order[i + 1], order[i + 2]
            if x[a] != x[b]:
                continue
            # The next place may be a jump too, which is not in order yet.
            again = i + 3 <= last and x[order[i + 3]] == x[following]
            after = (following, order[i + 3] if again else following)
            kept = misfit(x, M[0], V[0], before, a, b, after), misfit(x, M[1], V[1], before, a, b, after)
            swapped = misfit(x, M[0], V[0], before, b, a, after), misfit(x, M[1], V[1], before, b, a, after)
            if swapped[0] + swapped[1] < kept[0] + kept[1] - 1e-12 * (peak_y + peak_z):
                order[i], order[i + 1], kept, swapped = b, a, swapped, kept
            for axis, peak in enumerate((peak_y, peak_z)):
                matters = abs(M[axis, a] - M[axis, b]) > CLOSE * peak
                if matters and swapped[axis] < 3.0 * kept[axis] + 1e-9 * peak:
                    doubtful[d] = 1.0
