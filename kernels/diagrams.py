"""Turns moment diagrams into load lanes: one for each segment between restraints, and each sign.

A diagram is a run of stations with a parabola between each two. Its `bow` is how far the middle of the
parabola lies off the chord. Two stations at one place make a jump.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slank.kernels.fields import CELLS, Job, Load, Loads, MomentFactor
from slank.kernels.jit import driver, routine, rule
from slank.kernels.lanes import LANES, Floats, Ints, viewer
from slank.kernels.moment_factors import UNIFORM, diagram_kind, figure_4_2, table_6_6, table_a2, table_b3
from slank.kernels.simd import INF, TINY, clamp, fmax, fmin, where

as_loads: Callable[[int], Loads] = viewer(Loads)
as_job: Callable[[int], Job] = viewer(Job)

Extremes = tuple[float, int, float, int]
Factor = tuple[float, float, float, float]


class Curve(NamedTuple):
    """One moment at the stations of many diagrams."""

    x: Floats
    M: Floats
    bow: Floats


@rule
def piece_value(curve: Curve, i: int, t: float) -> float:
    value: float = curve.M[i] + t * (curve.M[i + 1] - curve.M[i] + 4.0 * curve.bow[i] * (1.0 - t))
    return value


@rule
def keep_extreme(found: Extremes, M: float, station: int) -> Extremes:
    low, at_low, high, at_high = found
    return fmin(low, M), station if M < low else at_low, fmax(high, M), station if M > high else at_high


@routine
def extremes(curve: Curve, first: int, last: int, start: float, end: float) -> Extremes:
    """The least and greatest moment from `start` to `end`, each with its nearest station."""
    found = (INF, first, -INF, first)
    for i in range(first, last):
        x, width = curve.x[i], curve.x[i + 1] - curve.x[i]
        if width <= 0.0 or x >= end or x + width <= start:
            continue
        t_1, t_2, M_1, M_2, bow = 0.0, 1.0, curve.M[i], curve.M[i + 1], curve.bow[i]
        rise = M_2 - M_1
        if x < start or x + width > end:
            t_1, t_2 = fmax((start - x) / width, 0.0), fmin((end - x) / width, 1.0)
            M_1, M_2 = piece_value(curve, i, t_1), piece_value(curve, i, t_2)
        found = keep_extreme(keep_extreme(found, M_1, i + (t_1 > 0.5)), M_2, i + (t_2 > 0.5))
        if 4.0 * abs(bow) > abs(rise):  # it turns between the stations
            t = clamp(0.5 + 0.125 * rise / bow, t_1, t_2)
            found = keep_extreme(found, piece_value(curve, i, t), i + (t > 0.5))
    return found


@routine
def sample(curve: Curve, first: int, last: int, start: float, end: float, peak: float, out: Floats) -> None:
    """Three rows over `peak`: the moment, its square, and the moment with its jumps taken out."""
    step, scale, jumps, node, jumped = (end - start) / CELLS, 1.0 / fmax(peak, TINY), 0.0, 0, False
    for i in range(first, last):
        x, width, M, bow = (
            curve.x[i],
            curve.x[i + 1] - curve.x[i],
            curve.M[i] * scale,
            4.0 * curve.bow[i] * scale,
        )
        rise = curve.M[i + 1] * scale - M
        if width <= 0.0:
            jumps, jumped = jumps + rise, True
        elif x + width > start:
            stop = CELLS + 1 if x + width >= end else int((x + width - start) / step) + 1
            per_width = 1.0 / width
            while node < stop:
                t, at = (start + node * step - x) * per_width, np.uint64(node)
                m = M + t * (rise + bow * (1.0 - t))
                out[0, at], out[1, at], out[2, at] = m, m * m, m - jumps
                node += 1
    for i in range(first, last if jumped else first):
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
def equivalent_moment(work: Floats, low: float, high: float) -> tuple[Factor, int]:
    """A_0, A_1 and B of a sampled span, each times its peak moment, and beta; then its kind."""
    m, peak = work[0], fmax(high, -low)
    kind = diagram_kind(m)
    A_0, A_1 = table_a2(m, kind)
    return (A_0 * peak, A_1 * peak, table_b3(m, kind) * peak, figure_4_2(m, kind, (high - low) / peak)), kind


@routine
def weak_axis(
    z: Curve, first: int, last: int, edges: Floats, job: Job, work: Floats
) -> tuple[float, float, Factor]:
    """The extremes of Mz, and the worst segment's equivalent moment. Every segment meets both."""
    least, most, worst = INF, -INF, (0.0, -INF, 0.0, INF)
    for bay in range(len(edges) - 1):
        low, _, high, _ = extremes(z, first, last, edges[bay], edges[bay + 1])
        least, most, own = fmin(least, low), fmax(most, high), uniform(fmax(high, -low))
        if job.Cmz_from_diagram > 0.0 and low != high:
            sample(z, first, last, edges[bay], edges[bay + 1], fmax(high, -low), work)
            own = equivalent_moment(work, low, high)[0]
        worst = (
            fmax(worst[0], own[0]),
            fmax(worst[1], own[1]),
            fmax(worst[2], own[2]),
            fmin(worst[3], own[3]),
        )
    return least, most, worst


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
        source = np.uint64(CELLS - node if turn else node)
        q.m[node] = work[0, source]
        q.m_squared[node] = work[1, source]
    for node in range(1, CELLS):
        q.force[CELLS - node if turn else node] = CELLS * (
            2.0 * work[2, node] - work[2, node - 1] - work[2, node + 1]
        )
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
    """Write all diagrams' lanes to `blocks`, and each peak's station to `owner`. Returns their number."""
    job, count, length = as_job(job_address), 0, edges[-1]
    for d in range(len(starts) - 1):
        first, last = starts[d], starts[d + 1] - 1
        N_worst = N[first]
        for i in range(first, last):
            N_worst = fmin(N_worst, N[i + 1])
        if N_worst > 0.0:
            for i in range(first, last):
                N_worst = fmax(N_worst, N[i + 1])

        low, high, factor_z = weak_axis(z, first, last, edges, job, work)
        Mz, peak_z = where(high >= -low, high, low), fmax(high, -low)
        Mz_reversed = where(both_signs and low < 0.0 < high, low + high - Mz, 0.0)

        low, at_low, high, at_high = extremes(y, first, last, 0.0, length)
        peak_y, whole = fmax(high, -low), job.Cmy_from_diagram > 0.0 and low != high
        factor_y, kind = uniform(peak_y), 0
        if whole:
            sample(y, first, last, 0.0, length, peak_y, work)
            factor_y, kind = equivalent_moment(work, low, high)

        for bay in range(len(edges) - 1):
            start, end, own = edges[bay], edges[bay + 1], factor_y
            if len(edges) > 2:
                low, at_low, high, at_high = extremes(y, first, last, start, end)
            peak, sagging = fmax(high, -low), high >= -low
            shaped = job.ltb_from_diagram > 0.0 and peak > 0.0 and (low != high or job.plain_forks == 0.0)
            k_c, tabulated, CmLT, beta_LT = 1.0, True, 1.0, UNIFORM[3]
            if shaped and (len(edges) > 2 or not whole):  # else the work for C_my serves
                sample(y, first, last, start, end, peak, work)
                own, kind = equivalent_moment(work, low, high)
            if shaped and job.cantilever == 0.0:
                CmLT, beta_LT = own[2] / peak, own[3]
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
