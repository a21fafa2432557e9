"""What a diagram does between its stations. Each function takes many diagrams, sorted by position."""

from slank.kernels.jit import driver, routine
from slank.kernels.lanes import Floats, Ints
from slank.kernels.simd import INF, clamp, fmax, fmin, where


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
        first, last = starts[d], starts[d + 1] - 1
        for i in range(first, last):
            a, b = order[i], order[i + 1]
            if x[a] == x[b]:
                before, after = order[i - 1] if i > first else -1, order[i + 2] if i + 1 < last else -1
                gain = misfit(x, My, Vz, before, a, b, after) - misfit(x, My, Vz, before, b, a, after)
                gain += misfit(x, Mz, Vy, before, a, b, after) - misfit(x, Mz, Vy, before, b, a, after)
                if gain > 0.0:
                    order[i], order[i + 1] = b, a


@routine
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


@driver
def hidden_peaks(x: Floats, M: Floats, V: Floats, starts: Ints, piece: Ints, found: Floats) -> int:
    """Points that the shear shows to lie off the line between two stations. Returns their number.

    Each gets the station before it in `piece`, and its share of the way, moment and shear in `found`.
    A peak is that of a parabola if the next stretch carries the same line load. Otherwise it is where the
    two tangents meet, which no load of one direction can exceed.
    """
    count = 0
    for d in range(len(starts) - 1):
        first, last, sign = starts[d], starts[d + 1] - 1, 2.0
        for i in range(first, last):
            width, crosses = x[i + 1] - x[i], V[i] * V[i + 1] < 0.0
            if width <= 0.0 or not (crosses or (last - first == 1 and V[i] != V[i + 1])):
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


@routine
def curvature_at(x: Floats, M: Floats, i: int, first: int, last: int, otherwise: float) -> float:
    """Half of -M'' through station i and its neighbours, or `otherwise` at an end or a jump."""
    if i <= first or i >= last or x[i - 1] == x[i] or x[i] == x[i + 1]:
        return otherwise
    before, after = x[i] - x[i - 1], x[i + 1] - x[i]
    bend: float = (M[i] - M[i - 1]) * after - (M[i + 1] - M[i]) * before
    return float(bend / (before * after * (before + after)))


@driver
def find_bows(x: Floats, M: Floats, starts: Ints, bow: Floats) -> None:
    """Curve each stretch as much as the lesser curvature at its two ends, but never past its stations.

    That gives a parabola back exactly, and leaves the lines beside a kink straight. A stretch at an end or
    a jump has a curvature on one side only, and takes the second from the next station on that side.
    """
    for d in range(len(starts) - 1):
        first, last = starts[d], starts[d + 1] - 1
        left = INF
        for i in range(first, last):
            one = left
            other = left = curvature_at(x, M, i + 1, first, last, INF)
            if one == INF and other == INF:
                one = other = 0.0
            elif one == INF:
                one = curvature_at(x, M, i + 2, first, last, other)
            elif other == INF:
                other = curvature_at(x, M, i - 1, first, last, one)
            curvature = fmax(fmin(one, other), 0.0) + fmin(fmax(one, other), 0.0)
            most = 0.25 * abs(M[i + 1] - M[i])
            bow[i] = clamp(0.25 * curvature * (x[i + 1] - x[i]) ** 2, -most, most)
        bow[last] = 0.0
