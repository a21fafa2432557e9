"""Walks a space of welded sections by area, and discards what cannot pass.

Every bound is a necessary condition: it compares a load with a resistance that no class, buckling
curve or interaction can exceed, in a check that every pair goes through.
"""

import math
from typing import NamedTuple

import numpy as np

from slank.kernels.engine.jit import driver, rule
from slank.kernels.engine.lanes import Floats, Ints, rows
from slank.kernels.engine.simd import clamp, fmax, fmin, sqrt, where
from slank.kernels.fields import HAT, Dimensions
from slank.kernels.section.material import ROOT3
from slank.kernels.section.properties import ROOT2, plastic_part
from slank.kernels.section.shear_buckling import chi_w, web_slenderness

R, KIND = rows(Dimensions)["r"], rows(Dimensions)["kind"]
# Why a candidate was discarded, as places in `counts`.
LIMITS, SHEAR, AXIAL, BENDING, STIFFNESS, BUCKLING, SURVIVES = range(7)
# Keeps rounding from turning a bound against a candidate that passes exactly.
SLACK = 1.0 + 1e-9


class Axes(NamedTuple):
    """A space, each axis ascending. An empty `t_bot` or `bottom` repeats the top flange's value."""

    kind: int
    h: Floats
    tw: Floats
    a: Floats
    b_top: Floats
    t_top: Floats
    t_bot: Floats
    bottom: Floats  # widths of an I, outstands of a hat


class Shape(NamedTuple):
    """Limits on the dimensions; inf or 0 where there is none."""

    min_depth: float
    max_depth: float
    min_width: float
    max_width: float
    max_h_over_b: float
    max_web_slenderness: float
    flange_over_web: float
    weld_clearance: float


class Demand(NamedTuple):
    """The largest of each force, times its partial factor and over the cap on utilisation."""

    N: float
    My: float
    Mz: float
    Vz: float
    V_b: float  # Vz again, with gamma_M1
    # What self-weight can at most take off My, for each mm2 of section.
    My_relief: float
    Iy: float  # for deflection and for N < N_cr
    Iz: float
    stiffener_spacing: float
    rigid_end_post: bool
    eta: float
    t_max: Floats
    fy: Floats


@rule
def tidy(area: float) -> float:
    """Areas that are equal on paper must compare equal."""
    return math.floor(area * 2.0**20 + 0.5) / 2.0**20


@rule
def buildable(
    limits: Shape, hat: bool, h: float, tw: float, b1: float, t1: float, b2: float, t2: float, leg: float
) -> bool:
    """Whether the plates fit together, with `leg` for a weld or root radius, and meet the limits."""
    h_w, narrow = h - t1 - t2, fmin(b1, b2)
    ledge = where(hat, b2 - b1, narrow - tw) / 2.0 - leg
    fits = (h_w > 2.0 * leg) & (where(hat, b1 - 2.0 * tw, narrow - tw) > 2.0 * leg) & (ledge >= 0.0)
    return (
        fits
        & (ledge * SLACK >= limits.weld_clearance)
        & (limits.min_depth <= h <= limits.max_depth)
        & (limits.min_width <= narrow)
        & (fmax(b1, b2) <= limits.max_width)
        & (h <= limits.max_h_over_b * narrow * SLACK)
        & (h_w <= limits.max_web_slenderness * tw * SLACK)
        & (fmin(t1, t2) >= limits.flange_over_web * tw)
    )


@rule
def web_too_weak(demand: Demand, fy: float, webs: float, h_w: float, tw: float, b: float, t: float) -> bool:
    """Whether a web fails in shear with any flanges up to b x t."""
    V_yield = webs * h_w * tw * fy / ROOT3
    # 6.2.6: the shear area of a welded section is eta h_w t_w.
    if demand.Vz > demand.eta * V_yield:
        return True
    # EN 1993-1-5 5.2, where even eta = 1 asks for it. Moment only lowers V_bf, and c >= a/4 in (5.8).
    a = demand.stiffener_spacing
    _, slenderness, limit = web_slenderness(h_w, tw, sqrt(235.0 / fy), a)
    V_bf = where(a > 0.0, webs * b * t * t * fy / (0.25 * a), 0.0)
    V_bw = chi_w(slenderness / SLACK, demand.eta, demand.rigid_end_post) * V_yield
    return limit > SLACK and demand.V_b > V_bw + V_bf


@rule
def too_shallow(demand: Demand, fy: float, h: float, h_w: float, t_w: float, area: float) -> bool:
    """Whether My fails all up to `area`, even with everything but the web at the outer faces: 6.2.5."""
    W_y = 0.25 * t_w * h * h + 0.5 * (area - h_w * t_w) * h
    return demand.My - demand.My_relief * area > W_y * fy


@rule
def first_bound(
    demand: Demand,
    fy: float,
    webs: float,
    area: float,
    h: float,
    tw: float,
    b1: float,
    t1: float,
    b2: float,
    t2: float,
) -> int:
    """The first necessary condition that a candidate breaks."""
    h_w, t_w, A1, A2 = h - t1 - t2, webs * tw, b1 * t1, b2 * t2
    welds = area - A1 - A2 - h_w * t_w
    # 6.2.3 and 6.2.4: A_eff <= A.
    if demand.N > area * fy:
        return AXIAL
    # 6.2.5: W_eff and W_el are at most W_pl, which is the least integral of |z - z0| over all z0.
    z0 = clamp(0.5 * (h + t2 - t1 + (A1 - A2) / t_w), 0.0, h)
    W_y = plastic_part(b1, h - t1 - z0, h - z0) + plastic_part(t_w, t2 - z0, h - t1 - z0)
    W_y += plastic_part(b2, -z0, t2 - z0) + welds * h
    y_web = where(webs > 1.0, 0.5 * b1, 0.5 * tw)
    W_z = 0.25 * (A1 * b1 + A2 * b2) + h_w * t_w * y_web + 0.5 * welds * fmax(b1, b2)
    if demand.My - demand.My_relief * area > W_y * fy or demand.Mz > W_z * fy:
        return BENDING
    # The second moment about mid-depth is at least that about the centroid.
    Iy = 0.25 * (A1 + A2 + welds) * h * h + t_w * h**3 / 12.0
    Iz = (A1 * b1 * b1 + A2 * b2 * b2) / 12.0 + h_w * t_w * y_web**2 + 0.25 * welds * fmax(b1, b2) ** 2
    if demand.Iy > Iy:
        return STIFFNESS
    # 6.3.1: a member cannot stand at N >= N_cr.
    return BUCKLING if demand.Iz > Iz else SURVIVES


@rule
def first_from(values: Floats, start: float, slope: float, area: float) -> int:
    """How many of the ascending `values` give an area, start + slope * value, below `area`."""
    count, left = 0, len(values)
    while left > 1:  # halved without a branch, which the processor could not predict
        half = left >> 1
        count += half * (tidy(start + slope * values[np.uint64(count + half - 1)]) < area)
        left -= half
    return count + int(tidy(start + slope * values[np.uint64(count)]) < area)


@rule
def set_row(out: Floats, values: tuple[float, ...]) -> None:
    for i, value in enumerate(values):
        out[i] = value


@driver
def walk(
    axes: Axes,
    limits: Shape,
    demand: Demand,
    first: int,
    last: int,
    low: float,
    high: float,
    dimensions: Floats,
    areas: Floats,
    counts: Ints,
) -> None:
    """Count the survivors with low <= area < high, and list as many as fit. With no room, count all fates.

    The space is cut into boxes, one for each weld, depth, web and top flange thickness; this takes those
    from `first` up to `last`. Area grows with every plate, so each loop ends where it passes `high`.
    """
    hat = axes.kind == HAT
    webs, same_t, same_b = where(hat, 2.0, 1.0), len(axes.t_bot) == 0, len(axes.bottom) == 0
    widest = axes.b_top[-1] + (0.0 if same_b else 2.0 * axes.bottom[-1])
    for box in range(first, last):
        rest, top = divmod(box, len(axes.t_top))
        rest, web = divmod(rest, len(axes.tw))
        weld, depth = divmod(rest, len(axes.h))
        h, tw, t1, a = axes.h[depth], axes.tw[web], axes.t_top[top], axes.a[weld]
        for k in range(1 if same_t else len(axes.t_bot)):
            t2 = t1 if same_t else axes.t_bot[k]
            step = 0
            while step < len(demand.fy) - 1 and fmax(tw, fmax(t1, t2)) > demand.t_max[step]:
                step += 1
            fy, web_area = demand.fy[step] * SLACK, (h - t1 - t2) * webs * tw + 4.0 * a * a
            no_shear = h > t1 + t2 and web_too_weak(demand, fy, webs, h - t1 - t2, tw, widest, fmax(t1, t2))
            if len(areas) and (no_shear or too_shallow(demand, fy, h, h - t1 - t2, webs * tw, high)):
                continue
            for i in range(len(axes.b_top)):
                b1 = axes.b_top[i]
                widths = axes.b_top[i : i + 1] if same_b else axes.bottom
                offset, factor = where(hat, b1, 0.0), where(hat, 2.0, 1.0)
                start, slope = web_area + b1 * t1 + offset * t2, factor * t2
                if tidy(start + slope * widths[0]) >= high:
                    break
                if tidy(start + slope * widths[-1]) < low:
                    continue
                lightest = first_from(widths, start, slope, low) if low > 0.0 else 0
                for m in range(first_from(widths, start, slope, high) - 1, lightest - 1, -1):
                    area, b2 = tidy(start + slope * widths[m]), offset + factor * widths[m]
                    fate = SHEAR if no_shear else LIMITS
                    if not no_shear and buildable(limits, hat, h, tw, b1, t1, b2, t2, ROOT2 * a):
                        fate = first_bound(demand, fy, webs, area * SLACK, h, tw, b1, t1, b2, t2)
                    if LIMITS < fate < SURVIVES:
                        # A narrower flange of the same plate has less of every gross property.
                        counts[fate] += m - lightest + 1
                        break
                    if fate == SURVIVES and counts[fate] < len(areas):
                        areas[counts[fate]] = area
                        set_row(dimensions[counts[fate]], (h, tw, b1, t1, b2, t2, a, 0.0, float(axes.kind)))
                    counts[fate] += 1
