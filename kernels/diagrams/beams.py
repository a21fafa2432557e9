"""Completes the lanes of a beam under actions, whose moment is a known cubic from each station to the next.

Self-weight is a second diagram, with the section's area as its factor. As in rows.py, the stages never change
the fields that they read, so one block serves every section.
"""

from collections.abc import Callable

import numpy as np

from slank.kernels.diagrams.moment_factors import equivalent_moments
from slank.kernels.diagrams.rows import keep_as_member
from slank.kernels.diagrams.segments import both_sides, complete_lanes, set_factor, spread_between
from slank.kernels.diagrams.spans import clear_jumps, peak_of
from slank.kernels.drivers import place
from slank.kernels.engine.jit import driver, routine, rule, stage
from slank.kernels.engine.lanes import LANES, Floats, Ints, block_of, viewer
from slank.kernels.engine.simd import INF, TINY, blend, clamp, fmax, fmin, sqrt, where
from slank.kernels.fields import (
    CELLS,
    KNOTS,
    NO_LOAD,
    BeamLoads,
    CellLoad,
    CellLoads,
    Extreme,
    Job,
    Nodes,
    Pairs,
    Sections,
    Spans,
)

# The areas, in mm2, at which a segment's extremes are found exactly.
AREAS = np.array([0.0, *(1000.0 * 2.0 ** np.arange(KNOTS - 1))])
PER_STEP = 1.0 / np.diff(AREAS)
# The rows of what `sample_beams` is given.
X, MOMENT, SHEAR, OWN_MOMENT, OWN_SHEAR = range(5)

Values = tuple[float, float, float, float]  # the fields of a Cubic

as_beam_loads: Callable[[int], BeamLoads] = viewer(BeamLoads)


@rule
def cubic_at(cubic: Values, t: float) -> float:
    start, end, start_slope, end_slope = cubic
    rise = end - start
    return start + t * (rise + (1.0 - t) * blend(start_slope - rise, rise - end_slope, t))


@rule
def turning_values(cubic: Values) -> tuple[float, float]:
    """At the two roots of the slope. A root outside the cell gives the value at the start."""
    start, end, start_slope, end_slope = cubic
    a = 3.0 * (start_slope + end_slope - 2.0 * (end - start))
    b = end_slope - start_slope - a
    root = sqrt(fmax(b * b - 4.0 * a * start_slope, 0.0))
    half = -0.5 * (b + where(b < 0.0, -root, root))
    t_1, t_2 = start_slope / where(half == 0.0, TINY, half), half / where(a == 0.0, TINY, a)
    t_1, t_2 = where(t_1 < 1.0 - 1e-9, fmax(t_1, 0.0), 0.0), where(t_2 < 1.0 - 1e-9, fmax(t_2, 0.0), 0.0)
    return cubic_at(cubic, t_1), cubic_at(cubic, t_2)


@rule
def largest_from_start(cubic: Values) -> float:
    """The value at the start, or at a peak within the cell if that is larger in size."""
    first, second = turning_values(cubic)
    peak = where(abs(second) > abs(first), second, first)
    return where(abs(peak) > abs(cubic[0]), peak, cubic[0])


@rule
def weighed(q: CellLoad, A: float) -> Values:
    given, weight = q.given, q.weight
    return (
        given.start + A * weight.start,
        given.end + A * weight.end,
        given.start_slope + A * weight.start_slope,
        given.end_slope + A * weight.end_slope,
    )


@stage
def cell_forces(S: Sections, Q: CellLoads, P: Pairs, job: Job) -> None:
    """The forces at a station. Where the moment peaks before the next one, it takes that peak."""
    for j in range(LANES):
        q, A = Q[j], S[j].A
        q.My, q.Vz = largest_from_start(weighed(q, A)), q.given_shear.start + A * q.weight_shear.start
        q.R = q.given_R + A * q.weight_R


@stage
def cell_deflections(S: Sections, Q: CellLoads, P: Pairs, job: Job) -> None:
    """Likewise.

    Shear counts only where it adds to the deflection in bending: the search's bounds rely on that.
    """
    for j in range(LANES):
        q, A = Q[j], S[j].A
        sag = largest_from_start(weighed(q, A))
        start, end = (
            q.given_shear.start + A * q.weight_shear.start,
            q.given_shear.end + A * q.weight_shear.end,
        )
        q.EI_delta_z, q.GA_delta = abs(sag), fmax(where(sag < 0.0, -fmin(start, end), fmax(start, end)), 0.0)
        q.allowed_deflection = where(sag < 0.0, q.allowed_up, q.allowed_down)


@rule
def cell_of(given: Floats, i: int, moment: int) -> Values:
    width = given[X, i + 1] - given[X, i]
    return (
        given[moment, i],
        given[moment, i + 1],
        width * given[moment + 1, i],
        width * given[moment + 1, i + 1],
    )


@routine
def sample_nodes(nodes: Nodes, given: Floats, first: int, last: int, mirrored: bool) -> None:
    i = first
    for node in range(CELLS + 1):
        x = blend(given[X, first], given[X, last], node / CELLS)
        while i + 1 < last and given[X, i + 1] <= x:
            i += 1
        t = clamp((x - given[X, i]) / fmax(given[X, i + 1] - given[X, i], TINY), 0.0, 1.0)
        at = CELLS - node if mirrored else node
        nodes.given[at] = cubic_at(cell_of(given, i, MOMENT), t)
        nodes.weight[at] = cubic_at(cell_of(given, i, OWN_MOMENT), t)


@routine
def range_of(given: Floats, first: int, last: int, load: float, A: float) -> tuple[float, float]:
    """The least and greatest of `load` times the given moment, plus A times that of self-weight."""
    low, high = INF, -INF
    for i in range(first, last):
        (a, b, c, d), (e, f, g, h) = cell_of(given, i, MOMENT), cell_of(given, i, OWN_MOMENT)
        cubic = load * a + A * e, load * b + A * f, load * c + A * g, load * d + A * h
        one, two = turning_values(cubic)
        low = fmin(fmin(fmin(one, two), fmin(cubic[0], cubic[1])), low)
        high = fmax(fmax(fmax(one, two), fmax(cubic[0], cubic[1])), high)
    return low, high


@driver
def sample_beams(given: Floats, places: Ints, knots: int, blocks: Floats) -> None:
    """Set the nodes and extremes of BeamLoad. Only the first `knots` are found, and the rest repeat the last.

    A row of `places` has the first and last station of the lane's diagram, those of its segment, and 1 to
    mirror it.
    """
    for lane in range(len(blocks) * LANES):
        q, own = (
            as_beam_loads(place(blocks, lane // LANES, 0))[lane % LANES],
            places[min(lane, len(places) - 1)],
        )
        sample_nodes(q.whole, given, own[0], own[1], own[4] > 0)
        sample_nodes(q.segment, given, own[2], own[3], own[4] > 0)
        low, q.sagging.steepest = range_of(given, own[2], own[3], 0.0, 1.0)
        q.hogging.steepest, high = -low, 0.0
        for k in range(KNOTS):
            if k < knots:
                low, high = range_of(given, own[2], own[3], 1.0, AREAS[k])
            q.sagging.knot[k], q.hogging.knot[k] = high, -low


@rule
def extreme_at(extreme: Extreme, A: float) -> float:
    """It is convex in the area, so the lines between the knots lie above it."""
    found: float = extreme.knot[KNOTS - 1] + (A - AREAS[KNOTS - 1]) * extreme.steepest
    for k in range(KNOTS - 1):
        found = fmax(blend(extreme.knot[k], extreme.knot[k + 1], (A - AREAS[k]) * PER_STEP[k]), found)
    return found


@routine
def set_nodes(S: Sections, nodes: list[Nodes], W: Spans) -> None:
    """Sample spans, and widen their extremes to hold every node."""
    for node in range(CELLS + 1):
        for j in range(LANES):
            w = W[j]
            w.m[node] = nodes[j].given[node] + S[j].A * nodes[j].weight[node]
            w.low, w.high = fmin(w.low, w.m[node]), fmax(w.high, w.m[node])
    for j in range(LANES):
        W[j].slope = 1.0 / fmax(peak_of(W[j].low, W[j].high), TINY)
    for node in range(0, CELLS + 1, 3):
        for j in range(LANES):
            w = W[j]
            w.m[node], w.m[node + 1], w.m[node + 2] = (
                w.slope * w.m[node],
                w.slope * w.m[node + 1],
                w.slope * w.m[node + 2],
            )


@stage
def draw_beam(S: Sections, Q: BeamLoads, P: Pairs, job: Job) -> None:
    W = block_of(P[0].span)
    for whole in range(int(job.one_segment == 0.0), -1, -1):
        for j in range(LANES):
            W[j].low = where(whole > 0, INF, -extreme_at(Q[j].hogging, S[j].A))
            W[j].high = where(whole > 0, -INF, extreme_at(Q[j].sagging, S[j].A))
        set_nodes(S, block_of(Q[0].whole if whole else Q[0].segment), W)
        equivalent_moments(W)
        if whole:
            keep_as_member(W)
        for j in range(LANES if whole or job.one_segment > 0.0 else 0):
            w = W[j]
            # A straight diagram has no load, except at a cantilever's tip.
            off_line = where(job.cantilever > 0.0, w.high - w.low, w.off_line * peak_of(w.low, w.high))
            Q[j].spread_y = spread_between(w.low, w.high, off_line)
    for j in range(LANES):
        q, w = Q[j], W[j]
        other = (q.other_My > 0.0) & both_sides(w.low, w.high)
        q.My, q.spread_z = where((w.high >= -w.low) != other, w.high, w.low), NO_LOAD
        w.length = (q.segment_end - q.segment_start) * job.length
        set_factor(q.Cm_z, q.about_z, True, False)
    clear_jumps(W)
    complete_lanes(W, Q, job)  # type: ignore[arg-type]  # a BeamLoad starts with a Load
