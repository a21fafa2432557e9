"""Members at a uniform steel temperature: EN 1993-1-2 4.2.3, and Annex E for class 4.

Each pair's own copy of the load carries 1/k as its partial factors, so that the cross-section checks for
normal temperature serve unchanged. gamma_M,fi is 1 in every annex here.
"""

import numpy as np

from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, blend, fmax, fmin, sqrt, where
from slank.kernels.fields import Axis, Column, Job, Load, Loads, Pair, Pairs, Section, Sections
from slank.kernels.member.buckling import per_chi
from slank.kernels.member.interaction import is_round
from slank.kernels.member.ltb import set_terms
from slank.kernels.section.material import ROOT3
from slank.kernels.section.shear_buckling import check_flange_induced, check_web, chi_w
from slank.kernels.verdict import Check, record

EPSILON_FACTOR = 0.85  # 4.2.2
TEMPERATURES = np.arange(100.0, 1201.0, 100.0)
FACTORS = {
    "k_y": (1.0, 1.0, 1.0, 1.0, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0.0),  # Table 3.1
    "k_E": (1.0, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225, 0.0),
    "k_p02": (1.0, 0.89, 0.78, 0.65, 0.53, 0.30, 0.13, 0.07, 0.05, 0.03, 0.02, 0.0),  # Table E.1
}
# Of fillet welds: Table D.1.
K_W = (1.0, 1.0, 1.0, 0.876, 0.627, 0.378, 0.13, 0.074, 0.018, 0.0, 0.0, 0.0)


# Under shear alone a section has no class, yet its strength in fire depends on one. Shear implies a moment
# nearby, so such a pair is classified under this negligible My, once for each sign.
TRACE = 2.0**-30


@stage
def trace_of_sagging(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        q = Q[j]
        q.gamma_M0 = 1.0 / q.k_y  # the station before may have left that of class 4
        q.My = where((q.N == 0.0) & (q.My == 0.0) & (q.Mz == 0.0) & (q.Vz != 0.0), TRACE, q.My)


@stage
def trace_of_hogging(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        q = Q[j]
        q.My = where((q.My == TRACE) & (q.N == 0.0) & (q.Mz == 0.0), -TRACE, q.My)


@rule
def hot_imperfection(s: Section) -> float:
    """alpha of (4.6) and (4.14)."""
    return 0.65 * s.epsilon


@stage
def hot_strength(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """E.2: class 4 takes the 0.2 % proof strength, on the effective section for 20 C."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        q.My = where(q.My == -TRACE, 0.0, q.My)
        q.gamma_M0 = q.gamma_M1 = 1.0 / where(p.section_class > 3.5, q.k_p02, q.k_y)
        p.n_c = -q.N * q.gamma_M0 * s.per_N_pl
        p.fire.alpha = hot_imperfection(s)
        p.fire.k_column = where(s.slenderness_over_class_3 > EPSILON_FACTOR, q.k_p02, q.k_y)
        record(p, Check.ledge_in_fire.value, where(s.A_weak > 0.0, INF, 0.0))


@stage
def hot_resistance(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        record(p, Check.axial.value, fmax(-q.N * s.per_N_c / p.fire.k_column, p.check[Check.axial.value]))
        without_eta = q.no_eta * abs(q.Vz) * q.gamma_M0 * ROOT3 * s.per_fy / s.Av_z
        record(p, Check.shear_z.value, fmax(without_eta, p.check[Check.shear_z.value]))


@stage
def hot_webs(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """EN 1993-1-5 with the reduced f_y, E and epsilon."""
    for way in range(2):
        rigid = (way == 0) & (job.rigid_end_post > 0.0)
        for j in range(LANES):
            s, q, p = S[j], Q[j], P[j]
            # Where E falls more slowly than the strength, keep the slenderness at 20 C.
            web, softer = s.web[way], fmax(1.0 / (q.gamma_M0 * q.k_E), 1.0)
            eta = where(q.no_eta > 0.0, 1.0, s.eta)
            V_bw = chi_w(web.lambda_w * sqrt(softer), eta, rigid) * web.V_max / s.eta
            buckles = web.over_limit * eta * fmax(sqrt(softer), 1.0 / EPSILON_FACTOR) > 1.0
            check_web(s, q, p, way, V_bw, where(buckles, 1.0 / V_bw, 0.0), web.V_max * eta / s.eta)
            check_flange_induced(s, q, p, way, softer)


@rule
def hot_column(p: Pair, column: Column, slenderness: float) -> None:
    """(4.6) and (4.12)."""
    column.slenderness = slenderness
    column.per_chi = per_chi(slenderness, p.fire.alpha, 0.0, 1.0)


@rule
def cold_slenderness(axis: Axis, p: Pair) -> float:
    return where(p.section_class > 3.5, axis.effective.slenderness, axis.gross.slenderness)


@rule
def mu_y(beta: float, cold: float, softer: float) -> float:
    """Of 4.2.3.5(1), from the slenderness at 20 C."""
    return fmin((2.0 * beta - 5.0) * fmin(cold, 1.1) * softer + 0.44 * beta + 0.29, 0.8)


@stage
def hot_columns(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """4.2.3.2. Nothing is exempt as negligible."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        hot, N = p.fire, fmax(-q.N, 0.0)
        softer, n = sqrt(hot.k_column / q.k_E), N * s.per_N_c / hot.k_column  # (4.7)
        hot_column(p, hot.y, s.y.slenderness * softer)
        hot_column(p, hot.z, s.z.slenderness * softer)
        hot_column(p, hot.T, s.T.slenderness * softer)
        record(p, Check.buckling_y.value, where(s.per_N_cr_y > 0.0, n * hot.y.per_chi, 0.0))
        record(p, Check.buckling_z.value, where(s.per_N_cr_z > 0.0, n * hot.z.per_chi, 0.0))
        record(p, Check.buckling_T.value, where(s.per_N_cr_twist > 0.0, n * hot.T.per_chi, 0.0))


@rule
def hot_softening(q: Load) -> float:
    """sqrt(k_y / k_E) of (4.15)."""
    return 1.0 / sqrt(q.gamma_M1 * q.k_E)


@stage
def hot_lateral_torsional(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """4.2.3.3 and 4.2.3.4."""
    for j in range(LANES):
        q, p = Q[j], P[j]
        p.lambda_LT = hot_softening(q) / sqrt(p.per_My_Rk * p.M_cr)  # (4.15)
        p.per_chi_LT = per_chi(p.lambda_LT, p.fire.alpha, 0.0, 1.0)
        about_y = where(p.M_cr < INF, abs(q.My) * (q.gamma_M1 * p.per_My_Rk) * p.per_chi_LT, 0.0)
        record(p, Check.ltb.value, fmax(about_y, p.ltb_z.utilisation))
        set_terms(q, p)


@rule
def k_LT(s: Section, q: Load, p: Pair, beta_LT: float) -> float:
    """Of 4.2.3.5(1)."""
    lambda_z = cold_slenderness(s.about_z, p) * hot_softening(q)
    n_z = p.n_b * per_chi(lambda_z, p.fire.alpha, 0.0, 1.0)
    return fmin(1.0 - fmin(0.15 * lambda_z * beta_LT - 0.15, 0.9) * fmin(n_z, 1.0), 1.0)


@stage
def hot_interaction(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """4.2.3.5."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        softer, alpha, per_M = hot_softening(q), p.fire.alpha, q.gamma_M1 * p.per_My_Rk
        cold_y, cold_z = cold_slenderness(s.about_y, p), cold_slenderness(s.about_z, p)
        lambda_z = cold_z * softer
        n_y = p.n_b * per_chi(cold_y * softer, alpha, 0.0, 1.0)
        n_z = p.n_b * per_chi(lambda_z, alpha, 0.0, 1.0)
        beta_y, beta_z = blend(q.Cm_y.beta, UNIFORM[3], p.shift_y), blend(q.Cm_z.beta, UNIFORM[3], p.shift_z)
        mu_z = fmin((1.2 * beta_z - 3.0) * lambda_z + 0.71 * beta_z - 0.29, 0.8)
        # A round section has no weak axis, so mu_y is used for both, and (4.21b) has no LTB.
        mu_z = where(is_round(s), mu_y(beta_z, cold_z, softer), mu_z)
        # Limit n to 1 in the k factors, so that a falling k cannot make an overloaded member pass.
        p.k_yy = fmin(1.0 - mu_y(beta_y, cold_y, softer) * fmin(n_y, 1.0), 3.0)
        p.k_yz = p.k_zz = fmax(fmin(1.0 - mu_z * fmin(n_z, 1.0), 3.0), fmin(p.ltb_z.C_mLT, 1.0))
        p.k_zy = where(is_round(s), p.k_yy, k_LT(s, q, p, blend(q.beta_LT, UNIFORM[3], p.shift_y)))
        p.eq_6_61 = fmax(n_y, n_z) + p.k_yy * p.M_y * per_M + p.k_yz * p.m_bz  # (4.21a), (4.21c)
        p.eq_6_62 = n_z + p.k_zy * p.m_by + p.k_zz * p.m_bz  # (4.21b), (4.21d)
