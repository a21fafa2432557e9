"""M_cr by a mesh of 32 cubic elements, for the few pairs that the series of critical_moment.py do not settle.
"""

import math

import numpy as np

from slank.kernels.diagrams.integrals import PI2
from slank.kernels.engine.jit import routine, rule, stage
from slank.kernels.engine.lanes import LANES, VECTOR, Floats, from_lane
from slank.kernels.engine.simd import TINY, where
from slank.kernels.fields import CELLS, Front, Job, Load, Loads, Pair, Pairs, Sections

# Bisection of a logarithm: each step tries the stable bound times the next of these.
MESH_LADDER: Floats = 2.0 ** (12 * 0.5 ** np.arange(14))
RIGID = 1e30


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
def add_element(p: Pair, m_1: float, m_2: float, wagner: float, load: float) -> None:
    """Add an element with these moments at its ends, and eliminate its first node, which has the `load`."""
    front, bend, scale = p.front, p.warping * (CELLS**3 / PI2**2), CELLS / (60.0 * PI2)
    T1, T2 = scale * (1.0 - p.warping + wagner * m_1), scale * (1.0 - p.warping + wagner * m_2)
    twist, start, end = 12.0 * bend + 36.0 * (T1 + T2), 6.0 * (bend + T2), 6.0 * (bend + T1)
    slopes = 2.0 * bend - T1 - T2
    tt = front.tt + twist - load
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
def mesh(Q: Loads, P: Pairs, lanes: int, job: Job) -> None:
    """Set `high` to lambda by the mesh. Where only one end is fixed, it is the start."""
    warps_first, warps_last = job.warping_ends == 0.0, job.warping_ends < 2.0 or job.cantilever > 0.0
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
                    q, p = Q[j], P[j]
                    load = node_load(q, p, node, 1.0 / CELLS)
                    add_element(p, q.m[node], q.m[node + 1], 2.0 * p.trial * p.wagner, load)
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
                line = math.sqrt(3.0) * where(both, 2.0 * x - 1.0, 1.0 - x)
                carry_end_fixity(Q, P, lanes, node, line / CELLS, where(both, 1.0 / CELLS, 0.0))
        for j in range(lanes):
            p, f = P[j], P[j].front
            # The added terms cure as many negative pivots as their own 2 x 2 matrix has.
            unstable, f.unstable = f.unstable, 0.0
            eliminate(f, f.uu, f.uv, f.vv)
            p.high = where(unstable == f.unstable, p.trial, p.high)


@stage
def mesh_critical_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """It takes only the vectors of lanes that hold a pair in need of it."""
    first, last = LANES, -1
    for j in range(LANES):
        needed = P[j].needs_mesh > 0.0
        first, last = min(first, j if needed else LANES), max(last, j if needed else -1)
    if last < 0:
        return
    first -= first % VECTOR
    Q, P, lanes = from_lane(Q, first), from_lane(P, first), (last - first) // VECTOR * VECTOR + VECTOR
    mesh(Q, P, lanes, job)
    for j in range(lanes):
        q, p = Q[j], P[j]
        found = where(p.high > 1.0 / MESH_LADDER[0], p.high, TINY)
        p.M_cr = where(p.needs_mesh > 0.0, found * p.M_unit * q.share, p.M_cr)
