"""What a diagram does between its stations. Each function takes many diagrams, sorted by position."""

import numpy as np

from slank.kernels.jit import driver, routine, rule
from slank.kernels.lanes import Floats, Ints
from slank.kernels.simd import INF, blend, clamp, fmax, fmin, where
from slank.kernels.spans import ends_of


@driver
def ascending_runs(keys: Ints, x: Floats, starts: Ints) -> int:
    """How many runs of equal keys there are, with their `starts` and end; 0 unless x rises along each."""
    count, starts[0] = 1, 0
    for i in range(1, len(keys)):
        if keys[i] != keys[i - 1]:
            starts[count] = i
            count += 1
        elif not x[i] > x[i - 1]:
            return 0
    starts[count] = len(keys)
    return count


@routine
def misfit(x: Floats, M: Floats, V: Floats, before: int, a: int, b: int, after: int) -> float:
    """How far the moment strays from its shear, of either sign, from `before` to `a` and `b` to `after`.

    -1 stands for no neighbour. Without a shear, this is how much the moment changes.
    """
    plus, minus = 0.0, 0.0
    for start, end in ((before, a), (b, after)):
        if start >= 0 and end >= 0:
            rise, area = M[end] - M[start], 0.5 * (V[start] + V[end]) * (x[end] - x[start])
            plus += abs(rise - area)
            minus += abs(rise + area)
    return fmin(plus, minus)


@driver
def order_jumps(x: Floats, My: Floats, Vz: Floats, Mz: Floats, Vy: Floats, starts: Ints, order: Ints) -> None:
    """Of two stations at one place, put first the one that continues the diagram from the left."""
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        for i in range(first, last):
            a, b = order[i], order[i + 1]
            if x[a] == x[b]:
                before, after = order[i - 1] if i > first else -1, order[i + 2] if i + 1 < last else -1
                gain = misfit(x, My, Vz, before, a, b, after) - misfit(x, My, Vz, before, b, a, after)
                gain += misfit(x, Mz, Vy, before, a, b, after) - misfit(x, Mz, Vy, before, b, a, after)
                if gain > 0.0:
                    order[i], order[i + 1] = b, a


@rule
def shear_sign(x: Floats, M: Floats, V: Floats, first: int, last: int) -> float:
    """1 or -1 if that times V is the slope of M throughout, else 0. Programs differ in the sign."""
    plus, minus, error, largest, change = True, True, 0.0, 0.0, V[first] - V[last]
    for i in range(first, last + 1):
        largest = fmax(largest, abs(V[i]))
    for i in range(first, last):
        if x[i + 1] > x[i]:
            slope, mean = (M[i + 1] - M[i]) / (x[i + 1] - x[i]), 0.5 * (V[i] + V[i + 1])
            room = 0.5 * abs(V[i] - V[i + 1]) + 0.05 * largest
            plus &= abs(slope - mean) <= room
            minus &= abs(slope + mean) <= room
            error += abs(slope - mean) - abs(slope + mean)
    if plus and minus:
        # A symmetric pair of ends cannot tell; the load is then taken to act downward.
        return where(
            abs(error) <= 0.02 * largest, where(change >= 0.0, 1.0, -1.0), where(error < 0.0, 1.0, -1.0)
        )
    return where(plus, 1.0, where(minus, -1.0, 0.0))


@rule
def hidden_peaks(x: Floats, M: Floats, V: Floats, starts: Ints, piece: Ints, found: Floats) -> int:
    """Points that the shear shows to lie off the line between two stations. Returns their number.

    Each gets the station before it in `piece`, and its share of the way, moment and shear in `found`.
    A peak is that of a parabola if the next stretch carries the same line load. Otherwise it is where the
    two tangents meet, which no load of one direction can exceed.
    """
    count = 0
    for d in range(len(starts) - 1):
        (first, last), sign = ends_of(starts, d), 2.0
        for i in range(first, last):
            width, crosses = x[i + 1] - x[i], V[i] * V[i + 1] < 0.0
            if not (crosses | ((last - first == 1) & (V[i] != V[i + 1]))) or width <= 0.0:
                continue
            if sign == 2.0:
                sign = shear_sign(x, M, V, first, last)
            # A support or a couple between two other stations must not hide this peak.
            own = sign if sign != 0.0 else shear_sign(x, M, V, i, i + 1)
            if own == 0.0:
                continue
            V_1, V_2, rise = own * V[i] * width, own * V[i + 1] * width, M[i + 1] - M[i]
            even = not crosses
            for k in (i - 1, i + 1):
                if first <= k < last and x[k + 1] > x[k]:
                    drop = own * (V[k] - V[k + 1]) * width * width / (x[k + 1] - x[k])
                    even |= abs(drop - (V_1 - V_2)) <= 0.05 * abs(V_1 - V_2)
            if even:
                t = where(crosses, V_1 / (V_1 - V_2), 0.5)
                off = 0.5 * (V_1 - V_2) * t * (1.0 - t)
            else:
                t = clamp((rise - V_2) / (V_1 - V_2), 0.0, 1.0)
                off = (V_1 - V_2) * t * (1.0 - t)
            if abs(off) > 1e-3 * fmax(abs(M[i]), abs(M[i + 1])) and 1e-3 < t < 1.0 - 1e-3:
                shear = where(even, V[i] + t * (V[i + 1] - V[i]), fmax(abs(V[i]), abs(V[i + 1])))
                piece[count], found[0, count] = i, t
                found[1, count], found[2, count] = M[i] + t * rise + off, shear
                count += 1
    return count


@driver
def add_peaks(
    columns: tuple[Floats, ...],
    moment: int,
    shear: int,
    starts: Ints,
    piece: Ints,
    found: Floats,
    rows: Ints,
    out: Floats,
) -> int:
    """Copy the columns, of which x is the first, with a row for each hidden peak. Returns how many rows.

    `rows` gets each one's source: for a peak, the nearer station. `starts` move with them.
    Empty columns are left out, and so is everything if there is no peak.
    """
    count = hidden_peaks(columns[0], columns[moment], columns[shear], starts, piece, found)
    size, k, d = len(columns[0]) + count, 0, 0
    for i in range(size - count if count else 0):
        if starts[d] == i:
            starts[d], d = i + k, d + 1
        rows[np.uint64(i + k)] = i
        if k < count and piece[k] == i:
            piece[k], rows[i + k + 1] = i + k + 1, i + (found[0, k] > 0.5)  # now the peak's own row
            k += 1
    starts[-1] = size
    for c in range(len(columns) if count else 0):
        values, column = columns[c], out[c]
        for i in range(size if len(values) else 0):
            column[i] = values[np.uint64(rows[i])]
        for k in range(count if len(values) else 0):
            between = blend(column[piece[k] - 1], column[piece[k] + 1], found[0, k])
            column[piece[k]] = where(c == moment, found[1, k], where(c == shear, found[2, k], between))
    return size


@routine
def find_bows(x: Floats, M: Floats, starts: Ints, bends: Floats, bow: Floats) -> None:
    """Curve each stretch as much as the lesser curvature at its two ends, but never past its stations.

    That gives a parabola back exactly, and leaves the lines beside a kink straight. A stretch at an end or
    a jump has a curvature on one side only, and takes the second from the next station on that side.
    """
    # bends[i + 1] is half of -M'' through station i and its neighbours, or inf at an end or a jump.
    for i in range(len(x) - 2):
        before, after = x[i + 1] - x[i], x[i + 2] - x[i + 1]
        bend = (M[i + 1] - M[i]) * after - (M[i + 2] - M[i + 1]) * before
        bends[i + 2] = where((before > 0.0) & (after > 0.0), bend / (before * after * (before + after)), INF)
    for start in starts:
        bends[start] = bends[start + 1] = INF
    for i in range(len(x) - 1):
        behind, left, right, ahead = bends[i], bends[i + 1], bends[i + 2], bends[i + 3]
        one = where(left < INF, left, where(right < INF, where(ahead < INF, ahead, right), 0.0))
        other = where(right < INF, right, where((left < INF) & (behind < INF), behind, one))
        curvature = fmax(fmin(one, other), 0.0) + fmin(fmax(one, other), 0.0)
        most = 0.25 * abs(M[i + 1] - M[i])
        bow[i] = clamp(0.25 * curvature * (x[i + 1] - x[i]) ** 2, -most, most)
    bow[len(x) - 1] = 0.0


@routine
def convert(values: Floats, scale: float, most: float, out: Floats) -> None:
    """An empty column is all 0."""
    for i in range(len(out)):
        out[i] = fmin(scale * values[i], most) if len(values) else 0.0


@driver
def draw(given: tuple[Floats, ...], starts: Ints, span: float, bends: Floats, out: Floats) -> bool:
    """Set six rows in N and mm: the `given` x, N, My and Mz, and the moments' bows.

    Returns whether all diagrams reach both ends. `bends` is two longer than a row.
    """
    for row, scale in enumerate((1e3, 1e3, 1e6, 1e6)):
        convert(given[row], scale, INF if row else span, out[row])
    for row in range(2, 4):
        find_bows(out[0], out[row], starts, bends, out[row + 2])
    reached = True
    for d in range(len(starts) - 1):
        first, last = ends_of(starts, d)
        reached &= (out[0, first] <= 0.0) & (out[0, last] >= span)
    return reached
