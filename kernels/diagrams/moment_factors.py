"""Factors from the shape of a moment diagram: k_c (Table 6.6) and C_m (Tables A.2 and B.3)."""

import math

from slank.kernels.diagrams.spans import CLOSE, find_deflection, peak_of
from slank.kernels.engine.jit import routine, rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, clamp, fmax, fmin, sqrt, where
from slank.kernels.fields import CELLS, Job, Loads, MomentFactor, Pairs, Sections, Span, Spans

LINEAR, UDL, POINT, IRREGULAR = range(4)
# A_0, A_1, B and beta of uniform moment.
UNIFORM = (1.0, 0.36 * (1.0 - 0.33), 1.0, 1.1)
# `off_line`, `off_udl`, `off_point` and `middle` of a span.
Deviations = tuple[float, float, float, float]


@rule
def end_ratio(w: Span) -> tuple[float, float]:
    """The larger end moment M_h, and psi."""
    first = abs(w.m[0]) >= abs(w.m[CELLS])
    M_h, other = where(first, w.m[0], w.m[CELLS]), where(first, w.m[CELLS], w.m[0])
    return M_h, where(M_h == 0.0, 1.0, other / M_h)


@rule
def free_moment(w: Span) -> float:
    """At midspan, from the line between the end moments."""
    return w.m[CELLS // 2] - 0.5 * (w.m[0] + w.m[CELLS])


@rule
def compare_node(w: Span, node: int, found: Deviations) -> Deviations:
    x, (off_line, off_udl, off_point, middle) = node / CELLS, found
    udl, point = 4.0 * x * (1.0 - x), 2.0 * fmin(x, 1.0 - x)
    central = where(abs(x - 0.5) <= 0.25, 1.0, 0.0)
    free = w.m[node] - w.m[0] - (w.m[CELLS] - w.m[0]) * x
    return (
        fmax(abs(free), off_line),
        fmax(abs(free - udl * free_moment(w)), off_udl),
        fmax(abs(free - point * free_moment(w)), off_point),
        fmax(central * abs(w.m[node]), middle),
    )


@routine
def find_kind(W: Spans) -> bool:
    """Set each span's `kind` to the tabulated shape that it matches. Returns whether any is not linear."""
    for j in range(LANES):
        w = W[j]
        w.off_line = w.off_udl = w.off_point = w.middle = 0.0
    for node in range(0, CELLS, 4):  # four nodes to a pass, which keeps the maxima in registers
        for j in range(LANES):
            w = W[j]
            found = compare_node(w, node, (w.off_line, w.off_udl, w.off_point, w.middle))
            found = compare_node(w, node + 2, compare_node(w, node + 1, found))
            w.off_line, w.off_udl, w.off_point, w.middle = compare_node(w, node + 3, found)
    any_curved = False
    for j in range(LANES):
        w = W[j]
        curved = where(w.off_udl <= CLOSE, UDL, where(w.off_point <= CLOSE, POINT, IRREGULAR))
        w.kind = where(w.off_line <= CLOSE, LINEAR, curved)
        any_curved |= w.kind != LINEAR
    return any_curved


@rule
def table_b3(w: Span, M_h: float, psi: float) -> float:
    M_s, point = w.m[CELLS // 2], w.kind == POINT
    alpha_s, reverse = M_s / where(M_h == 0.0, TINY, M_h), fmin(psi, 0.0)
    hogging = where(point, -0.2 * reverse, 0.1 * (1.0 - reverse)) - 0.8 * alpha_s
    ends_larger = fmax(where(alpha_s >= 0.0, 0.2 + 0.8 * alpha_s, hogging), 0.4)
    alpha_h = M_h / M_s
    alpha_h *= where((alpha_h < 0.0) & (psi < 0.0), 1.0 + 2.0 * psi, 1.0)
    span_larger = where(point, 0.9 + 0.1 * alpha_h, 0.95 + 0.05 * alpha_h)
    C_m = where(abs(M_s) <= abs(M_h), ends_larger, span_larger)
    # The table reads one span moment. Take the largest of the middle half, whatever its sign.
    C_m = where(w.kind == IRREGULAR, fmax(C_m, 0.2 + 0.8 * w.middle), C_m)
    return where(w.kind == LINEAR, fmax(0.6 + 0.4 * psi, 0.4), C_m)


@rule
def table_a2(w: Span, psi: float) -> tuple[float, float]:
    """A_0 and A_1 of C_m,0 = A_0 + A_1 N/N_cr, by Table A.2:

    linear: 0.79 + 0.21 psi + 0.36 (psi - 0.33) N/N_cr
    otherwise: 1 + (pi^2 E I |delta| / (L^2 |M|) - 1) N/N_cr
    """
    linear = w.kind == LINEAR
    A_1 = where(linear, 0.36 * (psi - 0.33), math.pi**2 * w.deflection - 1.0)
    return where(linear, 0.79 + 0.21 * psi, 1.0), A_1


@rule
def spread(w: Span) -> float:
    """The largest moment less the smallest, over the peak."""
    return (w.high - w.low) / fmax(peak_of(w.low, w.high), TINY)


@rule
def figure_4_2(w: Span, psi: float) -> float:
    """beta_M of EN 1993-1-2."""
    from_ends, M_Q = 1.8 - 0.7 * psi, where(w.kind == LINEAR, 0.0, abs(free_moment(w)))
    beta = from_ends + M_Q / fmax(spread(w), 1.0) * (where(w.kind == POINT, 1.4, 1.3) - from_ends)
    return where(w.kind == IRREGULAR, UNIFORM[3], fmax(beta, UNIFORM[3]))


@rule
def set_own_factors(w: Span) -> None:
    """Set `own` from the kind, the deflection, the extremes, and m at the ends and the middle."""
    (M_h, psi), peak, factor = end_ratio(w), peak_of(w.low, w.high), w.own.factor
    A_0, A_1 = table_a2(w, psi)
    w.own.peak, factor.A_0, factor.A_1 = peak, A_0 * peak, A_1 * peak
    factor.B, factor.beta = table_b3(w, M_h, psi) * peak, figure_4_2(w, psi)


@routine
def equivalent_moments(W: Spans) -> None:
    """Set `kind` and `own` of sampled spans."""
    if find_kind(W):
        find_deflection(W, False)
    for j in range(LANES):
        set_own_factors(W[j])


@rule
def table_6_6(w: Span) -> tuple[float, bool]:
    """k_c, and whether the table has this diagram.

    If not, k_c is 1/sqrt(C1), but no lower than the table's least for such a load, which is returned.
    """
    (M_h, psi), point, M_s = end_ratio(w), w.kind == POINT, w.m[CELLS // 2]
    regular = w.kind != IRREGULAR
    simple = regular & (abs(M_h) <= CLOSE)
    fixed = regular & (abs(psi - 1.0) <= CLOSE) & (abs(M_h + where(point, 1.0, 2.0) * M_s) <= CLOSE)
    propped = regular & (abs(psi) <= CLOSE) & (abs(M_h + where(point, 1.2, 2.0) * M_s) <= CLOSE)
    by_udl = where(simple, 0.94, where(propped, 0.91, 0.90))
    by_point = where(simple, 0.86, where(propped, 0.82, 0.77))
    linear = w.kind == LINEAR
    k_c = where(linear, 1.0 / (1.33 - 0.33 * psi), where(point, by_point, by_udl))
    return k_c, linear | simple | fixed | propped


@rule
def replace_C_m(factor: MomentFactor, given: float) -> None:
    """Under Annex A the given value stands for C_m,0."""
    own = given > 0.0
    factor.A_0, factor.A_1 = where(own, given, factor.A_0), where(own, 0.0, factor.A_1)
    factor.B = where(own, given, factor.B)


@stage
def given_factors(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The engineer's factors replace those of the diagram. C1 gives k_c, but not below that of Table 6.6."""
    for j in range(LANES):
        q = Q[j]
        from_C1 = fmax(clamp(1.0 / sqrt(q.C1), 0.6, 1.0), where(q.k_c < 1.0, q.k_c, 0.0))
        q.k_c = where(q.given_k_c > 0.0, q.given_k_c, where(q.C1 > 0.0, from_C1, q.k_c))
        q.CmLT = where(q.given_CmLT > 0.0, q.given_CmLT, q.CmLT)
        replace_C_m(q.Cm_y, q.given_Cmy)
        replace_C_m(q.Cm_z, q.given_Cmz)
