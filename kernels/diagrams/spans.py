"""Samples parts of moment diagrams into lanes, so that all further work on them vectorises.

A diagram is a run of stations with a parabola between each two. Its `bow` is how far the middle of the
parabola lies off the chord. Two stations at one place make a jump.
"""

from collections.abc import Callable
from typing import NamedTuple

from slank.kernels.engine.jit import routine, rule
from slank.kernels.engine.lanes import LANES, Floats, Ints, viewer
from slank.kernels.engine.simd import INF, TINY, clamp, fmax, fmin, where
from slank.kernels.fields import CELLS, Span, Spans

# How far, over its peak, a diagram may lie from a tabulated one: exported forces are rounded.
CLOSE = 0.01

Extremes = tuple[float, float, float, float]


class Curve(NamedTuple):
    """One moment at the stations of many diagrams."""

    x: Floats
    M: Floats
    bow: Floats


class Diagrams(NamedTuple):
    """Diagram d has the stations from starts[d] up to starts[d + 1]; `row` is where each came from."""

    y: Curve
    z: Curve
    N: Floats
    starts: Ints
    row: Ints


as_spans: Callable[[int], Spans] = viewer(Spans)


@rule
def peak_of(low: float, high: float) -> float:
    return fmax(high, -low)


@rule
def parabola(start: float, end: float, bow: float, t: float) -> float:
    return start + t * (end - start + 4.0 * bow * (1.0 - t))


@rule
def piece_value(curve: Curve, i: int, t: float) -> float:
    return parabola(curve.M[i], curve.M[i + 1], curve.bow[i], t)


@rule
def ends_of(starts: Ints, d: int) -> tuple[int, int]:
    """A diagram's first and last station. The `max` lets numba omit its tests for a negative index."""
    return max(starts[d], 0), max(starts[d + 1] - 1, 0)


@rule
def keep_extreme(found: Extremes, M: float, station: float) -> Extremes:
    low, at_low, high, at_high = found
    return fmin(low, M), where(M < low, station, at_low), fmax(high, M), where(M > high, station, at_high)


@rule
def extremes(curve: Curve, first: int, last: int, start: float, end: float) -> Extremes:
    """The least and greatest moment from `start` to `end`, each with its nearest station."""
    found, joined = (INF, float(first), -INF, float(first)), False
    for i in range(first, last):
        x_1, x_2, M_1, M_2, bow = curve.x[i], curve.x[i + 1], curve.M[i], curve.M[i + 1], curve.bow[i]
        if joined & (x_1 < x_2) & (x_2 <= end) & (4.0 * abs(bow) <= abs(M_2 - M_1)):
            found = keep_extreme(found, M_2, i + 1)  # the usual piece: whole, and without a turn
            continue
        joined = (x_1 < x_2) & (x_1 < end) & (x_2 > start)
        if joined:
            t_1, t_2, rise = 0.0, 1.0, M_2 - M_1
            if x_1 < start or x_2 > end:
                t_1, t_2 = fmax((start - x_1) / (x_2 - x_1), 0.0), fmin((end - x_1) / (x_2 - x_1), 1.0)
                M_1, M_2 = piece_value(curve, i, t_1), piece_value(curve, i, t_2)
            found = keep_extreme(keep_extreme(found, M_1, i + (t_1 > 0.5)), M_2, i + (t_2 > 0.5))
            if 4.0 * abs(bow) > abs(rise):
                t = clamp(0.5 + 0.125 * rise / bow, t_1, t_2)
                found = keep_extreme(found, piece_value(curve, i, t), i + (t > 0.5))
    return found


@routine
def clear_jumps(W: Spans) -> None:
    for node in range(CELLS + 1):
        for j in range(LANES):
            W[j].steps[node] = W[j].variance[node] = 0.0


@rule
def add_jump(w: Span, place: float, jump: float) -> None:
    """The node nearest a jump takes the mean over its own cell, which keeps the integrals right."""
    for node in range(int(place) + 1, CELLS + 1):
        w.steps[node] += jump
    node = int(place + 0.5)
    edge = fmax(node - 0.5, 0.0)
    left = (place - edge) / (fmin(node + 0.5, CELLS) - edge)
    share = where(node > int(place), -left, 1.0 - left) * jump
    w.steps[node] += share
    w.m[node], w.variance[node] = w.m[node] + share, left * (1.0 - left) * jump * jump


@rule
def sample(curve: Curve, first: int, last: int, start: float, end: float, w: Span) -> None:
    """Set the nodes of a span whose extremes are known."""
    step, per_step = (end - start) / CELLS, CELLS / (end - start)
    scale, node, jumped = 1.0 / fmax(peak_of(w.low, w.high), TINY), 0, False
    for i in range(first, last):
        x_1, x_2 = curve.x[i], curve.x[i + 1]
        jumped |= x_1 == x_2
        if (x_1 < x_2) & (x_2 > start) & (node <= CELLS):
            M, bow, per_width = curve.M[i] * scale, 4.0 * curve.bow[i] * scale, 1.0 / (x_2 - x_1)
            stop = min(int(where(x_2 >= end, CELLS, (x_2 - start) * per_step)), CELLS) + 1
            t, dt = (start + node * step - x_1) * per_width, step * per_width
            slope = curve.M[i + 1] * scale - M + bow
            # Four nodes at a time, which the processor predicts better. The next piece overwrites the excess.
            while node < stop:
                for k in range(4):
                    w.m[node + k] = M + t * (slope - bow * t)
                    t += dt
                node += 4
            node = stop
    for i in range(first, last if jumped else first):
        before, after = curve.M[i] * scale, curve.M[i + 1] * scale
        if curve.x[i] == curve.x[i + 1] and start < curve.x[i] < end and before != after:
            add_jump(w, (curve.x[i] - start) * per_step, after - before)


@rule
def either_root(start: float, end: float, peak: float) -> bool:
    """Whether a cantilever's end moments are too close in size to show which end is the root."""
    return abs(abs(start) - abs(end)) <= CLOSE * peak


@rule
def start_at_root(w: Span, other_end: bool) -> None:
    """Turn a cantilever so that its larger end moment comes first, or else the `other_end`."""
    if (abs(w.m[CELLS]) > abs(w.m[0])) != other_end:
        for values in (w.m, w.steps, w.variance):
            for node in range(CELLS // 2):
                values[node], values[CELLS - node] = values[CELLS - node], values[node]


@routine
def find_deflection(W: Spans, cantilever: bool) -> None:
    """The largest from the chord, or from the tangent at the start of a cantilever."""
    for j in range(LANES):
        w = W[j]
        w.slope = w.sag[1] = (7.0 * w.m[0] + 6.0 * w.m[1] - w.m[2]) / 24.0
        w.deflection = 0.0
    for node in range(1, CELLS):
        for j in range(LANES):
            w = W[j]
            # The weights 1, 10, 1 make the double sum exact for a parabola.
            w.slope += (w.m[node - 1] + 10.0 * w.m[node] + w.m[node + 1]) / 12.0
            w.sag[node + 1] = w.sag[node] + w.slope
    for node in range(1, CELLS + 1):
        chord = where(cantilever, 0.0, node / CELLS)
        for j in range(LANES):
            w = W[j]
            w.deflection = fmax(abs(w.sag[node] - chord * w.sag[CELLS]) / (CELLS * CELLS), w.deflection)
