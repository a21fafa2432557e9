"""What the shape of a moment diagram is worth: k_c (Table 6.6) and C_m (Tables A.2 and B.3).

A diagram is its values at CELLS + 1 even nodes, scaled to a peak of 1.
"""

import math

from slank.kernels.fields import CELLS
from slank.kernels.jit import routine, rule
from slank.kernels.lanes import Floats
from slank.kernels.simd import TINY, fmax, fmin, where

LINEAR, UDL, POINT, IRREGULAR = range(4)
# How far, over its peak, a diagram may lie from a tabulated one: exported forces are rounded.
CLOSE = 0.01
# A_0, A_1, B and beta of uniform moment.
UNIFORM = (1.0, 0.36 * (1.0 - 0.33), 1.0, 1.1)


@rule
def end_ratio(m: Floats) -> tuple[float, float]:
    """The larger end moment M_h, and psi."""
    first = abs(m[0]) >= abs(m[CELLS])
    M_h, other = where(first, m[0], m[CELLS]), where(first, m[CELLS], m[0])
    return M_h, where(M_h == 0.0, 1.0, other / M_h)


@routine
def diagram_kind(m: Floats) -> int:
    start, rise = m[0], m[CELLS] - m[0]
    bow = m[CELLS // 2] - start - 0.5 * rise
    curved, not_udl, not_point = False, False, False
    for node in range(CELLS):
        x = node / CELLS
        free = m[node] - start - rise * x
        curved |= abs(free) > CLOSE
        not_udl |= abs(free - 4.0 * bow * x * (1.0 - x)) > CLOSE
        not_point |= abs(free - 2.0 * bow * fmin(x, 1.0 - x)) > CLOSE
    if not curved:
        return LINEAR
    if not not_udl:
        return UDL
    return IRREGULAR if not_point else POINT


@routine
def largest_deflection(m: Floats, cantilever: bool) -> float:
    """E I delta / L^2 from the chord, or from the tangent at the start of a cantilever."""
    # The weights 1, 10, 1 make the double sum exact for a parabola.
    first = (7.0 * m[0] + 6.0 * m[1] - m[2]) / 24.0
    chord = CELLS * first
    for node in range(1, CELLS):
        chord += (CELLS - node) * (m[node - 1] + 10.0 * m[node] + m[node + 1]) / 12.0
    slope = first - where(cantilever, 0.0, chord / CELLS)
    sag = slope
    largest = abs(sag)
    for node in range(1, CELLS):
        slope += (m[node - 1] + 10.0 * m[node] + m[node + 1]) / 12.0
        sag += slope
        largest = fmax(largest, abs(sag))
    return float(largest / CELLS**2)


@routine
def table_b3(m: Floats, kind: int) -> float:
    M_h, psi = end_ratio(m)
    M_s, point = m[CELLS // 2], kind == POINT
    if kind == LINEAR:
        return fmax(0.6 + 0.4 * psi, 0.4)
    if abs(M_s) <= abs(M_h):
        alpha_s, reverse = M_s / where(M_h == 0.0, TINY, M_h), fmin(psi, 0.0)
        hogging = where(point, -0.2 * reverse, 0.1 * (1.0 - reverse)) - 0.8 * alpha_s
        C_m = fmax(where(alpha_s >= 0.0, 0.2 + 0.8 * alpha_s, hogging), 0.4)
    else:
        alpha_h = M_h / M_s
        alpha_h *= where((alpha_h < 0.0) & (psi < 0.0), 1.0 + 2.0 * psi, 1.0)
        C_m = where(point, 0.9 + 0.1 * alpha_h, 0.95 + 0.05 * alpha_h)
    if kind == IRREGULAR:
        # The table reads one span moment. Take the largest of the middle half, whatever its sign.
        for node in range(CELLS // 4, 3 * CELLS // 4 + 1):
            C_m = fmax(C_m, 0.2 + 0.8 * abs(m[node]))
    return C_m


@routine
def table_a2(m: Floats, kind: int) -> tuple[float, float]:
    """A_0 and A_1 of C_m,0 = A_0 + A_1 N/N_cr."""
    if kind == LINEAR:
        psi = end_ratio(m)[1]
        return 0.79 + 0.21 * psi, 0.36 * (psi - 0.33)
    return 1.0, math.pi**2 * largest_deflection(m, False) - 1.0


@rule
def figure_4_2(m: Floats, kind: int, spread: float) -> float:
    """beta_M of EN 1993-1-2. `spread` is the largest moment less the smallest."""
    from_ends = 1.8 - 0.7 * end_ratio(m)[1]
    M_Q = where(kind == LINEAR, 0.0, abs(m[CELLS // 2] - 0.5 * (m[0] + m[CELLS])))
    beta = from_ends + M_Q / fmax(spread, 1.0) * (where(kind == POINT, 1.4, 1.3) - from_ends)
    return where(kind == IRREGULAR, UNIFORM[3], fmax(beta, UNIFORM[3]))


@routine
def table_6_6(m: Floats, kind: int) -> tuple[float, bool]:
    """k_c, and whether the table has this diagram.

    If not, k_c is 1/sqrt(C1), but no lower than the table's least for such a load, which is returned.
    """
    M_h, psi = end_ratio(m)
    if kind == LINEAR:
        return 1.0 / (1.33 - 0.33 * psi), True
    point, M_s = kind == POINT, m[CELLS // 2]
    if kind != IRREGULAR:
        if abs(M_h) <= CLOSE:
            return where(point, 0.86, 0.94), True
        if abs(psi - 1.0) <= CLOSE and abs(M_h + where(point, 1.0, 2.0) * M_s) <= CLOSE:
            return where(point, 0.77, 0.90), True
        if abs(psi) <= CLOSE and abs(M_h + where(point, 1.2, 2.0) * M_s) <= CLOSE:
            return where(point, 0.82, 0.91), True
    return where(point, 0.77, 0.90), False
