"""M_cr for any diagram, load height and mono-symmetry.

With the sideways deflection eliminated, a beam under M = lambda M_unit m(x) stands while

    integral of  w phi''^2 / pi^4 + (1 - w + 2 lambda j m) phi'^2 / pi^2
                 - (lambda^2 m^2 + lambda g force / pi^2) phi^2    over x from 0 to 1

is positive for every twist phi. `w` is warping's share of the torsional stiffness; j (`wagner`) and g
(`height`) are z_j and z_g without units. Both solvers here bisect on lambda with a test of
definiteness, so neither can settle on a higher mode.

Four sine terms, corrected for the next three, serve most pairs; the diagram's integrals are then computed
once per load. Pairs that need more, and all other end conditions, go to a mesh of 32 cubic elements.
"""

import math

import numpy as np

from slank.kernels.diagrams.integrals import ENTRIES, PI2, wagner_term
from slank.kernels.engine.jit import routine, rule, stage
from slank.kernels.engine.lanes import LANES, Floats, from_lane
from slank.kernels.engine.simd import INF, TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import (
    CELLS,
    TERMS,
    Front,
    Job,
    Load,
    Loads,
    Pair,
    Pairs,
    Sections,
)

# Bisection of a logarithm: each step tries the stable bound times the next of these.
SINE_LADDER: Floats = 4.0 ** (0.5 ** np.arange(7))
MESH_LADDER: Floats = 2.0 ** (12 * 0.5 ** np.arange(14))
LARGEST_CORRECTION = 0.06
RIGID = 1e30
VECTOR = 8  # lanes that the widest instruction takes


@rule
def factorise(q: Load, p: Pair, x: float) -> tuple[float, ...]:
    """Gauss's elimination of K + x B - x^2 C: the rows a, b, c and d of its upper triangle.

    To spare divisions, row b is left multiplied by a0, row c by a0 b0, and row d by a0 b0 c0.
    """
    B, C, w = p.B, q.C, p.warping
    a0 = 16.0 + 240.0 * w + x * (B[0] - x * C[0])
    a1, a2, a3 = x * (B[1] - x * C[1]), x * (B[2] - x * C[2]), x * (B[3] - x * C[3])
    ax = a0 * x
    b0 = a0 * (9.0 + 72.0 * w + x * (B[4] - x * C[4])) - a1 * a1
    b1, b2 = ax * (B[5] - x * C[5]) - a1 * a2, ax * (B[6] - x * C[6]) - a1 * a3
    c0 = b0 * (a0 * (4.0 + 12.0 * w + x * (B[7] - x * C[7])) - a2 * a2) - b1 * b1
    c1 = b0 * (ax * (B[8] - x * C[8]) - a2 * a3) - b1 * b2
    d = c0 * (b0 * (a0 + ax * (B[9] - x * C[9]) - a3 * a3) - b2 * b2) - c1 * c1
    return a0, a1, a2, a3, b0, b1, b2, c0, c1, d


@rule
def last_pivot(q: Load, p: Pair, x: float) -> float:
    """Or -inf, if an earlier one is not positive."""
    a0, _, _, _, b0, _, _, c0, _, d = factorise(q, p, x)
    return where((a0 > 0.0) & (b0 > 0.0) & (c0 > 0.0), d / (a0 * b0 * c0), -INF)


@rule
def stiffness(p: Pair, term: int) -> float:
    return term * term * (1.0 + (term * term - 1.0) * p.warping)


@rule
def set_mode(q: Load, p: Pair) -> None:
    """One step of inverse iteration just below the root, and the rate at which the mode's energy falls."""
    a0, a1, a2, a3, b0, b1, b2, c0, c1, d = factorise(q, p, p.low)
    # Terms 1 and 2 are both pushed, since a symmetric diagram keeps them apart.
    per_pivots = 1.0 / (a0 * b0 * c0)
    v1 = a0 * b0 * (c0 - 0.7 * c1) / d
    v2 = (0.7 * a0 * b0 - c1 * v1) * (a0 * b0 * per_pivots)
    v3 = -(b1 * v2 + b2 * v1) * (a0 * c0 * per_pivots)
    v4 = -(a1 * v3 + a2 * v2 + a3 * v1) * (b0 * c0 * per_pivots)
    p.mode[0], p.mode[1], p.mode[2], p.mode[3], B = v1, v2, v3, v4, p.B
    load = v4 * (B[0] * v4 + 2.0 * (B[1] * v3 + B[2] * v2 + B[3] * v1)) + v3 * (
        B[4] * v3 + 2.0 * (B[5] * v2 + B[6] * v1)
    )
    load += v2 * (B[7] * v2 + 2.0 * B[8] * v1) + B[9] * v1 * v1
    elastic = v1 * v1 + stiffness(p, 2) * v2 * v2 + stiffness(p, 3) * v3 * v3 + stiffness(p, 4) * v4 * v4
    p.energy = 2.0 * elastic + p.low * load


@rule
def uneven_load(q: Load, p: Pair, n: int) -> float:
    """Cosine moment n of what destabilises the twist itself, over lambda."""
    return p.height / PI2 * q.cos_force[n] + p.low * q.cos_m_squared[n]


@rule
def overtone(q: Load, p: Pair, k: int, lopsided: bool) -> float:
    """The energy that term k takes from the mode, over lambda^2. Unless `lopsided`, z_j is 0."""
    by_load, by_wagner = 0.0, 0.0
    for i in range(1, TERMS + 1):
        by_load += (uneven_load(q, p, k + i) - uneven_load(q, p, k - i)) * p.mode[i - 1]
        by_wagner += wagner_term(q, i, k) * p.mode[i - 1]
    force = by_load + where(lopsided, p.wagner * by_wagner, 0.0)
    mean = where(lopsided, 2.0 * k * k * p.wagner * q.cos_m[0], 0.0) - uneven_load(q, p, 0)
    return force * force / fmax(stiffness(p, k) + p.low * mean, TINY)


@rule
def set_correction(q: Load, p: Pair, lopsided: bool) -> None:
    taken = overtone(q, p, 5, lopsided) + overtone(q, p, 6, lopsided) + overtone(q, p, 7, lopsided)
    p.correction = taken * p.low**2 / p.energy


@routine
def sine_terms(Q: Loads, P: Pairs) -> None:
    """Set `low` to lambda by four sine terms, corrected for three more, or to 0 where they fall short."""
    for entry in range(len(ENTRIES)):
        for j in range(LANES):
            q, p = Q[j], P[j]
            p.B[entry] = p.wagner * q.B_wagner[entry] + p.height * q.B_height[entry]
    for j in range(LANES):
        q, p = Q[j], P[j]
        one_term = (p.B[9] + sqrt(p.B[9] ** 2 + 4.0 * q.C[9])) / (2.0 * q.C[9])  # an upper bound
        p.low, p.high = one_term / SINE_LADDER[0], one_term
        p.pivot_low, p.pivot_high = 0.0, -INF
    for step in range(len(SINE_LADDER)):
        for j in range(LANES):
            q, p = Q[j], P[j]
            trial = p.low * SINE_LADDER[step]
            pivot = last_pivot(q, p, trial)
            stands = pivot > 0.0
            p.low, p.pivot_low = where(stands, trial, p.low), where(stands, pivot, p.pivot_low)
            p.high, p.pivot_high = where(stands, p.high, trial), where(stands, p.pivot_high, pivot)
    lopsided = False
    for j in range(LANES):
        set_mode(Q[j], P[j])
        lopsided |= P[j].wagner != 0.0
    if lopsided:
        for j in range(LANES):
            set_correction(Q[j], P[j], True)
    else:
        for j in range(LANES):
            set_correction(Q[j], P[j], False)
    for j in range(LANES):
        p = P[j]
        # The pivot is concave in lambda, so the secant stays below the root.
        secant = p.low + (p.high - p.low) * p.pivot_low / (p.pivot_low - p.pivot_high)
        small = (p.correction >= 0.0) & (p.correction <= LARGEST_CORRECTION)
        p.low = where((p.pivot_low > 0.0) & small, secant * (1.0 - p.correction), 0.0)


@rule
def eliminate(front: Front, tt: float, ts: float, ss: float) -> tuple[float, float, float]:
    """Invert the 2 x 2 pivot of a node's twist and slope, and count its negative eigenvalues."""
    determinant = tt * ss - ts * ts
    front.unstable += where(determinant > 0.0, where(tt > 0.0, 0.0, 2.0), 1.0)
    inverse = 1.0 / determinant
    return ss * inverse, -ts * inverse, tt * inverse


@rule
def node_load(q: Load, p: Pair, node: int, weight: float) -> float:
    return p.trial * (p.trial * q.m_squared[node] * weight + p.height / PI2 * q.force[node])


@rule
def advance(q: Load, p: Pair, node: int) -> None:
    """Add the element that starts at `node`, and eliminate that node."""
    front, bend = p.front, p.warping * (CELLS**3 / PI2**2)
    scale, wagner = CELLS / (60.0 * PI2), 2.0 * p.trial * p.wagner
    T1, T2 = (
        scale * (1.0 - p.warping + wagner * q.m[node]),
        scale * (1.0 - p.warping + wagner * q.m[node + 1]),
    )
    twist, start, end = 12.0 * bend + 36.0 * (T1 + T2), 6.0 * (bend + T2), 6.0 * (bend + T1)
    slopes = 2.0 * bend - T1 - T2
    tt = front.tt + twist - node_load(q, p, node, 1.0 / CELLS)
    a, b, c = eliminate(front, tt, front.ts + start, front.ss + 4.0 * bend + 6.0 * T1 + 2.0 * T2)
    # The inverse times the coupling to the next twist, (-twist, -start), and slope, (end, slopes).
    front.t_t, front.t_s = -a * twist - b * start, -b * twist - c * start
    front.s_t, front.s_s = a * end + b * slopes, b * end + c * slopes
    front.inverse = a
    front.tt = twist + twist * front.t_t + start * front.t_s
    front.ts = -end + twist * front.s_t + start * front.s_s
    front.ss = 4.0 * bend + 2.0 * T1 + 6.0 * T2 - end * front.s_t - slopes * front.s_s
    front.inverse_ts, front.inverse_ss = b, c


@routine
def carry_end_fixity(Q: Loads, P: Pairs, lanes: int, node: int, first: float, second: float) -> None:
    """Ends fixed in plan add two rank-one terms to the energy; pass their vectors through a node."""
    for j in range(lanes):
        f, load = P[j].front, P[j].trial * Q[j].m[node]
        u_t, u_s, v_t, v_s = f.u_t + load * first, f.u_s, f.v_t + load * second, f.v_s
        x_t, x_s = f.inverse * u_t + f.inverse_ts * u_s, f.inverse_ts * u_t + f.inverse_ss * u_s
        f.uu += u_t * x_t + u_s * x_s
        f.uv += v_t * x_t + v_s * x_s
        f.vv += f.inverse * v_t**2 + 2.0 * f.inverse_ts * v_t * v_s + f.inverse_ss * v_s**2
        f.u_t, f.u_s = -f.t_t * u_t - f.t_s * u_s, -f.s_t * u_t - f.s_s * u_s
        f.v_t, f.v_s = -f.t_t * v_t - f.t_s * v_s, -f.s_t * v_t - f.s_s * v_s


@rule
def warping_restraint(p: Pair) -> float:
    """The spring on the twist's slope at an end that cannot warp: rigid unless I_w is next to nothing.

    The restraint then acts over less than an element, and a rigid one would stiffen the whole element.
    """
    return 1e12 * p.warping**3


@routine
def mesh(Q: Loads, P: Pairs, lanes: int, job: Job, at_end: bool) -> None:
    """Set `high` to lambda by the mesh. `at_end` says which end is fixed if only one is."""
    warps_first = job.warping_ends == 0.0 or (job.warping_ends == 1.0 and at_end)
    warps_last = job.warping_ends == 0.0 or (job.warping_ends == 1.0 and not at_end) or job.cantilever > 0.0
    for j in range(lanes):
        P[j].high = 1.0 / MESH_LADDER[0]
    for step in range(len(MESH_LADDER)):
        for j in range(lanes):
            p, f = P[j], P[j].front
            p.trial = p.high * MESH_LADDER[step]
            f.tt, f.ts, f.ss, f.unstable = RIGID, 0.0, where(warps_first, 0.0, warping_restraint(p)), 0.0
            f.u_t = f.u_s = f.v_t = f.v_s = f.uv = 0.0
            f.uu = f.vv = 1.0
        for node in range(CELLS + 1):
            if node < CELLS:
                for j in range(lanes):
                    advance(Q[j], P[j], node)
            else:
                for j in range(lanes):
                    p, f = P[j], P[j].front
                    tt = where(job.cantilever > 0.0, f.tt - node_load(Q[j], p, node, 0.5 / CELLS), RIGID)
                    f.inverse, f.inverse_ts, f.inverse_ss = eliminate(
                        f, tt, f.ts, f.ss + where(warps_last, 0.0, warping_restraint(p))
                    )
            if job.plan_ends > 0.0:
                # Orthonormal shapes of the sideways moment that the fixed ends can supply.
                x, both = node / CELLS, job.plan_ends == 2.0
                line = math.sqrt(3.0) * where(both, 2.0 * x - 1.0, where(at_end, x, 1.0 - x))
                carry_end_fixity(Q, P, lanes, node, line / CELLS, where(both, 1.0 / CELLS, 0.0))
        for j in range(lanes):
            p, f = P[j], P[j].front
            # The added terms cure as many negative pivots as their own 2 x 2 matrix has.
            unstable, f.unstable = f.unstable, 0.0
            eliminate(f, f.uu, f.uv, f.vv)
            p.high = where(unstable == f.unstable, p.trial, p.high)


@routine
def mesh_where_needed(Q: Loads, P: Pairs, job: Job) -> None:
    """Few lanes need the mesh between forks, so it takes only the vectors from the first to the last."""
    first, last = LANES, 0
    for j in range(LANES):
        needed = P[j].needs_mesh > 0.0
        first, last = min(first, j if needed else LANES), max(last, j * needed)
    first -= first % VECTOR
    Q, P, lanes = from_lane(Q, first), from_lane(P, first), (last - first) // VECTOR * VECTOR + VECTOR
    either_end = job.cantilever == 0.0 and (job.plan_ends == 1.0 or job.warping_ends == 1.0)
    for end in range(2 if either_end else 1):
        mesh(Q, P, lanes, job, end == 1)
        for j in range(lanes):
            p = P[j]
            found = where(p.high > 1.0 / MESH_LADDER[0], p.high, TINY)
            p.low = where(p.needs_mesh > 0.0, fmin(found, p.low), p.low)


@stage
def diagram_critical_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    any_diagram = False
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.M_unit = sqrt(p.N_cr_LT * p.torsion)
        per_torsion = 1.0 / p.torsion
        p.warping = 1.0 - s.GIt * per_torsion
        z_j = where(q.My < 0.0, -s.z_j_hogging, s.z_j_sagging)
        p.wagner, p.height = z_j * p.M_unit * per_torsion, s.z_g * p.M_unit * per_torsion
        p.needs_mesh = where((q.share > 0.0) & (p.N_cr_LT > 0.0), 1.0, 0.0)
        p.low = 0.0
        any_diagram |= p.needs_mesh > 0.0
    if not any_diagram:
        return
    if job.plain_forks > 0.0:
        sine_terms(Q, P)
    any_mesh = False
    for j in range(LANES):
        q, p = Q[j], P[j]
        # Higher terms matter where an uneven moment or load acts on little warping stiffness.
        uneven = p.low * (abs(p.wagner) * q.spread + 0.02 * abs(p.height) * q.roughness)
        settled = (p.low > 0.0) & (uneven * uneven <= 0.25 * (p.warping + 0.003))
        settled &= (q.jumps <= 1.0) | (p.correction <= 0.002)  # a jump's series converges slowly
        p.low = where(p.needs_mesh > 0.0, where(settled, p.low, INF), 0.0)
        p.needs_mesh = where(p.low == INF, 1.0, 0.0)
        any_mesh |= p.needs_mesh > 0.0
    if any_mesh:
        mesh_where_needed(Q, P, job)
    for j in range(LANES):
        q, p = Q[j], P[j]
        p.M_cr = where(p.low > 0.0, p.low * p.M_unit * q.share, p.M_cr)
