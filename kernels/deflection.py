"""Deflection in bending, integrated from the moment diagram with the gross stiffness (7.2)."""

from slank.kernels.diagrams import Curve, extremes, sample
from slank.kernels.fields import CELLS, Job, Loads, Pairs, Sections
from slank.kernels.jit import driver, stage
from slank.kernels.lanes import LANES, Floats, Ints
from slank.kernels.material import E
from slank.kernels.moment_factors import largest_deflection
from slank.kernels.simd import fmax, sqrt
from slank.kernels.verdict import Check, record


@driver
def integrate(curve: Curve, starts: Ints, length: float, cantilever: bool, work: Floats, out: Floats) -> None:
    """E I times the largest deflection of each diagram."""
    for d in range(len(out)):
        low, _, high, _ = extremes(curve, starts[d], starts[d + 1] - 1, 0.0, length)
        peak = fmax(high, -low)
        sample(curve, starts[d], starts[d + 1] - 1, 0.0, length, peak, work)
        turn = cantilever and abs(work[0, CELLS]) > abs(work[0, 0])
        for node in range(CELLS + 1):
            work[1, node] = work[0, CELLS - node if turn else node]
        out[d] = largest_deflection(work[1], cantilever) * peak * length * length


@stage
def deflection(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.deflection = sqrt((q.EI_delta_z * s.per_Iy) ** 2 + (q.EI_delta_y * s.per_Iz) ** 2) / E
        record(p, Check.deflection.value, p.deflection / job.deflection_limit)
