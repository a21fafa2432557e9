"""Turns moment diagrams into load lanes: one for each segment between restraints, and each sign.

A diagram is a run of stations with a parabola between each two. Its `bow` is how far the middle of the
parabola lies off the chord. Two stations at one place make a jump.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from slank.kernels.fields import CELLS, Job, Load, Loads, MomentFactor
from slank.kernels.jit import driver, routine, rule
from slank.kernels.lanes import LANES, Floats, Ints, viewer
from slank.kernels.moment_factors import UNIFORM, diagram_kind, figure_4_2, table_6_6, table_a2, table_b3
from slank.kernels.simd import INF, TINY, clamp, fmax, fmin, where

as_loads: Callable[[int], Loads] = viewer(Loads)
as_job: Callable[[int], Job] = viewer(Job)

Factor = tuple[float, float, float, float]


class Curve(NamedTuple):
    """One moment at the stations of many diagrams."""

    x: Floats
    M: Floats
    bow: Floats


@rule
def piece_value(curve: Curve, i: int, t: float) -> float:
    return curve.M[i] + t * (curve.M[i + 1] - curve.M[i] + 4.0 * curve.bow[i] * (1.0 - t))


@routine
def extremes(curve: Curve, first: int, last: int, start: float, end: float) -> tuple[float, int, float, int]:
    """The least and greatest moment from `start` to `end`, each with its nearest station."""
    low, high, at_low, at_high = INF, -INF, first, first
    for i in range(first, last):
        x, width = curve.x[i], curve.x[i + 1] - curve.x[i]
        if width <= 0.0 or x >= end or x + width <= start:
            continue
        t_1, t_2, bow = fmax((start - x) / width, 0.0), fmin((end - x) / width, 1.0), curve.bow[i]
        vertex = where(bow == 0.0, t_1, 0.5 + 0.125 * (curve.M[i + 1] - curve.M[i]) / bow)
        for t in (t_1, t_2, clamp(vertex, t_1, t_2)):
            M = piece_value(curve, i, t)
            if M < low:
                low, at_low = M, i + (t > 0.5)
            if M > high:
                high, at_high = M, i + (t > 0.5)
    return low, at_low, high, at_high


@routine
def sample(curve: Curve, first: int, last: int, start: float, end: float, peak: float, out: Floats) -> None:
    """Three rows over `peak`: the moment, its square, and the moment with its jumps taken out."""
    step, scale, jumps, node = (end - start) / CELLS, 1.0 / fmax(peak, TINY), 0.0, 0
    for i in range(first, last):
        x, width = curve.x[i], curve.x[i + 1] - curve.x[i]
        if width <= 0.0:
            jumps += (curve.M[i + 1] - curve.M[i]) * scale
        elif x + width > start:
            per_width, reach = 1.0 / width, where(x + width >= end, INF, x + width)
            while node <= CELLS and start + node * step <= reach:
                m = piece_value(curve, i, (start + node * step - x) * per_width) * scale
                out[0, node], out[1, node], out[2, node] = m, m * m, m - jumps
                node += 1
    for i in range(first, last):
        # The node nearest a jump takes the mean over its own cell, which keeps the integrals right.
        before, after = curve.M[i] * scale, curve.M[i + 1] * scale
        if curve.x[i] == curve.x[i + 1] and start < curve.x[i] < end and before != after:
            place = (curve.x[i] - start) / step
            node = int(place + 0.5)
            edge = fmax(node - 0.5, 0.0)
            left = (place - edge) / (fmin(node + 0.5, CELLS) - edge)
            out[0, node] = left * before + (1.0 - left) * after
            out[1, node] = left * before**2 + (1.0 - left) * after**2


@rule
def uniform(peak: float) -> Factor:
    return UNIFORM[0] * peak, UNIFORM[1] * peak, UNIFORM[2] * peak, UNIFORM[3]


@routine
def equivalent_moment(curve: Curve, first: int, last: int, start: float, end: float, work: Floats) -> Factor:
    """A_0, A_1 and B of one span, each times the span's peak moment, and beta."""
    low, _, high, _ = extremes(curve, first, last, start, end)
    peak = fmax(high, -low)
    if low == high:
        return uniform(peak)
    sample(curve, first, last, start, end, peak, work)
    kind = diagram_kind(work[0])
    A_0, A_1 = table_a2(work[0], kind)
    return (
        A_0 * peak,
        A_1 * peak,
        table_b3(work[0], kind) * peak,
        figure_4_2(work[0], kind, (high - low) / peak),
    )


@rule
def set_factor(target: MomentFactor, factor: Factor, peak: float, sway: bool) -> None:
    """A sway mode gains nothing from double curvature: see the note to Table B.3."""
    unloaded = peak == 0.0
    target.A_0 = where(unloaded | sway, UNIFORM[0], factor[0] / peak)
    target.A_1 = where(unloaded, UNIFORM[1], fmax(factor[1] / peak, where(sway, 0.0, -INF)))
    target.beta = where(sway, fmin(factor[3], 1.3), factor[3])
    target.B = where(unloaded, UNIFORM[2], fmax(factor[2] / peak, where(sway, 0.9, 0.0)))


@routine
def set_diagram(q: Load, work: Floats, cantilever: bool) -> None:
    """Copy a sampled diagram to a lane. A cantilever is turned to start at its root."""
    turn = cantilever and abs(work[0, CELLS]) > abs(work[0, 0])
    for node in range(CELLS + 1):
        source = CELLS - node if turn else node
        q.m[node] = work[0, source]
        q.m_squared[node] = work[1, source]
        if 0 < node < CELLS:
            q.force[node] = CELLS * (2.0 * work[2, source] - work[2, source - 1] - work[2, source + 1])
    q.force[0] = 0.0
    q.force[CELLS] = CELLS * where(turn, work[2, 0] - work[2, 1], work[2, CELLS] - work[2, CELLS - 1])


@driver
def fill_segments(
    y: Curve,
    z: Curve,
    N: Floats,
    starts: Ints,
    edges: Floats,
    both_signs: bool,
    job_address: int,
    blocks: Floats,
    owner: Ints,
    work: Floats,
) -> int:
    """Write the lanes of all diagrams to `blocks`, and the peak's station to `owner`. Returns their number."""
    job, count, length = as_job(job_address), 0, edges[-1]
    for d in range(len(starts) - 1):
        first, last = starts[d], starts[d + 1] - 1
        N_worst = N[first]
        for i in range(first, last):
            N_worst = fmin(N_worst, N[i + 1])
        if N_worst > 0.0:
            for i in range(first, last):
                N_worst = fmax(N_worst, N[i + 1])

        # Every segment meets the member's largest Mz, with the worst segment's equivalent moment.
        low, _, high, _ = extremes(z, first, last, 0.0, length)
        Mz, peak_z = where(high >= -low, high, low), fmax(high, -low)
        Mz_reversed = where(both_signs and low < 0.0 < high, low + high - Mz, 0.0)
        factor_z = uniform(peak_z)
        if job.Cmz_from_diagram > 0.0:
            factor_z = (0.0, -INF, 0.0, INF)
            for bay in range(len(edges) - 1):
                A_0, A_1, B, beta = equivalent_moment(z, first, last, edges[bay], edges[bay + 1], work)
                factor_z = (
                    fmax(factor_z[0], A_0),
                    fmax(factor_z[1], A_1),
                    fmax(factor_z[2], B),
                    fmin(factor_z[3], beta),
                )

        low, _, high, _ = extremes(y, first, last, 0.0, length)
        peak_y = fmax(high, -low)
        factor_y = uniform(peak_y)
        # Without restraints, the samples for C_my serve LTB as well.
        sampled = job.Cmy_from_diagram > 0.0 and len(edges) == 2 and low != high
        if job.Cmy_from_diagram > 0.0:
            factor_y = equivalent_moment(y, first, last, 0.0, length, work)

        for bay in range(len(edges) - 1):
            start, end = edges[bay], edges[bay + 1]
            low, at_low, high, at_high = extremes(y, first, last, start, end)
            peak, sagging = fmax(high, -low), high >= -low
            shaped = job.ltb_from_diagram > 0.0 and peak > 0.0 and (low != high or job.plain_forks == 0.0)
            k_c, tabulated, CmLT, beta_LT = 1.0, True, 1.0, UNIFORM[3]
            if shaped:
                if not sampled:
                    sample(y, first, last, start, end, peak, work)
                if job.cantilever == 0.0:
                    kind = diagram_kind(work[0])
                    CmLT, beta_LT = table_b3(work[0], kind), figure_4_2(work[0], kind, (high - low) / peak)
                    k_c, tabulated = (0.0, False) if job.k_c_from_C1 > 0.0 else table_6_6(work[0], kind)
            for signs in range(4 if both_signs else 1):
                reverse = signs & 1
                if (reverse and not low < 0.0 < high) or (signs > 1 and Mz_reversed == 0.0):
                    continue
                q = as_loads(blocks.ctypes.data + count // LANES * blocks.strides[0])[count % LANES]
                upper = sagging != (reverse == 1)
                owner[count] = at_high if upper else at_low
                q.N, q.My, q.Mz = N_worst, where(upper, high, low), where(signs > 1, Mz_reversed, Mz)
                q.reversed, q.peaks, q.beta_LT = signs > 0, 1.0, beta_LT
                q.pi2_per_L2 = where(
                    job.ltb_from_diagram > 0.0, (math.pi / (end - start)) ** 2, job.pi2_per_L2
                )
                set_factor(q.Cm_y, factor_y, peak_y, job.sway_y > 0.0)
                set_factor(q.Cm_z, factor_z, peak_z, job.sway_z > 0.0)
                q.k_c, q.k_c_from_C1, q.CmLT = k_c, where(tabulated, 0.0, 1.0), CmLT
                q.share = where(shaped, abs(q.My) / peak, 0.0)
                q.spread = (high - low) / fmax(peak, TINY)
                if shaped:
                    set_diagram(q, work, job.cantilever > 0.0)
                count += 1
    return count
