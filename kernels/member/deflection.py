"""Deflection with the gross stiffness (7.2). Bending is integrated from the moment diagram."""

from slank.kernels.diagrams.spans import (
    Curve,
    as_spans,
    either_root,
    ends_of,
    extremes,
    find_deflection,
    peak_of,
    sample,
    start_at_root,
)
from slank.kernels.engine.jit import driver, rule, stage
from slank.kernels.engine.lanes import LANES, Floats, Ints
from slank.kernels.engine.simd import fmax, sqrt, where
from slank.kernels.fields import CELLS, Geometry, Job, Loads, Pairs, Sections
from slank.kernels.section.material import E, G
from slank.kernels.verdict import Check, record


@driver
def integrate(curve: Curve, starts: Ints, length: float, cantilever: bool, work: Floats, out: Floats) -> None:
    """E I times the largest deflection of each diagram."""
    W = as_spans(work.ctypes.data)
    out[:] = 0.0
    for root in range(2 if cantilever else 1):
        for done in range(0, len(out), LANES):
            lanes = min(len(out) - done, LANES)
            for j in range(lanes):
                w, (first, last) = W[j], ends_of(starts, done + j)
                w.low, _, w.high, _ = extremes(curve, first, last, 0.0, length)
                sample(curve, first, last, 0.0, length, w)
                if cantilever:
                    start_at_root(w, root == 1 and either_root(w.m[0], w.m[CELLS], 1.0))
            find_deflection(W, cantilever)
            for j in range(lanes):
                found = W[j].deflection * peak_of(W[j].low, W[j].high) * length * length
                out[done + j] = fmax(found, out[done + j])


@rule
def shear_stiffness(s: Geometry) -> float:
    """G A_v for a vertical load: of the webs, or else of three quarters of the plastic shear area."""
    other = 0.75 * where(abs(s.shear_turn.sin) == 1.0, s.Av_y, s.Av_z)
    return G * where((s.A_w > 0.0) & (s.shear_turn.sin == 0.0), s.A_w, other)


@stage
def deflection(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.deflection = sqrt((q.EI_delta_z * s.per_Iy) ** 2 + (q.EI_delta_y * s.per_Iz) ** 2) / E
        p.deflection += where(q.GA_delta > 0.0, q.GA_delta / shear_stiffness(s), 0.0)
        record(p, Check.deflection.value, p.deflection / q.allowed_deflection)
