"""The fillet welds between web and flanges, by the simplified method of EN 1993-1-8 4.5.3.3.

An I has two fillets at each flange, and each web of a hat or box has one.
"""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import HAT, WELDED_BOX, WELDED_I, Job, Loads, Pairs, Section, Sections
from slank.kernels.section.ledge import hanging_load
from slank.kernels.section.material import ROOT3
from slank.kernels.verdict import Check, record

# f_u / f_y where the steel is given without f_u: the least of EN 1993-1-1 3.2.2.
LEAST_DUCTILITY = 1.1


def beta_w(fy: float) -> float:
    """Table 4.1, by the grade's nominal strength.

    Above S460, which the table lacks, it errs on the safe side.
    """
    return next((beta for most, beta in ((235, 0.8), (275, 0.85), (355, 0.9), (460, 1.0)) if fy <= most), 1.2)


@rule
def is_welded(s: Section) -> bool:
    return (s.kind >= WELDED_I) & (s.kind <= WELDED_BOX)


@rule
def per_weld_strength(fy: float, fu: float, job: Job) -> float:
    """1 / f_vw,d of (4.4), over gamma_M0: f_vw,d = f_u / (sqrt(3) beta_w gamma_M2)."""
    return ROOT3 * job.beta_w * job.gamma_M2_over_M0 / where(fu > 0.0, fu, LEAST_DUCTILITY * fy)


@rule
def per_force(s: Section, bearing: float) -> float:
    """The flow across one web's welds from a unit force, spread at 45 degrees through the thinner flange."""
    return where(s.kind == WELDED_I, 1.0, 0.5) / (bearing + 2.0 * fmin(s.t_top, s.t_bot) + TINY)


@stage
def weld_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The flows along the welds and across them, in the section's own axes."""
    for j in range(LANES):
        s, weld = S[j], S[j].girder.weld
        single = s.kind == WELDED_I
        webs, h_w = where(single, 1.0, 2.0), fmax(s.h - s.t_top - s.t_bot, TINY)
        first, second = (
            s.b_top * s.t_top * (s.z_top - 0.5 * s.t_top),
            s.b_bot * s.t_bot * (-s.z_bottom - 0.5 * s.t_bot),
        )
        # The larger of V / h_w and V S / I.
        weld.per_Vz = fmax(1.0 / h_w, fmax(first, second) * s.per_Iy) / webs
        # Under Vy each web of a closed section is a flange, fed by its two welds.
        weld.per_Vy = where(single, 0.0, 0.25 * h_w * s.tw * s.b_top * s.per_Iz)
        weld.per_T = where(s.A_cell > 0.0, 0.5 / s.A_cell, 0.0)
        weld.per_F = per_force(s, job.bearing_length)
        weld.hanging = where(s.kind == HAT, hanging_load(s, job), 0.0)
        weld.full, weld.per_strength = s.eta * s.fy * s.tw / ROOT3, per_weld_strength(s.fy, s.fu, job)
        weld.per_throats = where(is_welded(s) & (s.a > 0.0), 0.5 * webs / s.a, 0.0)


@stage
def welds(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """(4.2). A web that needs the flanges' help in shear gives its full flow, EN 1993-1-5 9.3.5.

    In fire the strength falls by k_w, and gamma_M2 is kept.
    """
    for j in range(LANES):
        s, q, p, weld = S[j], Q[j], P[j], S[j].girder.weld
        hot, result = q.k_E > 0.0, p.web[0]
        anchored = (
            (s.web[0].V_bf > 0.0) & ((s.web[0].per_V_bw > 0.0) | hot) & (abs(q.Vz) * q.gamma_M1 > result.V_bw)
        )
        along = fmax(abs(q.Vz) * weld.per_Vz, where(anchored, weld.full / q.gamma_M1, 0.0))
        along += abs(q.Vy) * weld.per_Vy + abs(q.T) * weld.per_T
        p.weld_flow = sqrt(along * along + (abs(q.F) * weld.per_F + weld.hanging) ** 2)
        gamma = where(hot, job.largest_gamma_M0 * q.per_k_w, q.gamma_M0)
        p.per_weld = gamma * weld.per_strength * weld.per_throats
        record(p, Check.weld.value, p.weld_flow * p.per_weld)
