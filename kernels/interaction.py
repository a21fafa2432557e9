"""Members in bending and compression: (6.61) and (6.62) by Annex A or Annex B.

s is the strong axis and w the weak one; the standard calls them y and z. Tension counts as N = 0.
"""

from slank.kernels.fields import Axis, Job, Load, Loads, Pair, Pairs, Sections
from slank.kernels.jit import rule, stage
from slank.kernels.lanes import LANES
from slank.kernels.moment_factors import UNIFORM
from slank.kernels.simd import INF, TINY, blend, fmax, fmin, sqrt, where
from slank.kernels.verdict import Check, record


@rule
def set_constants(axis: Axis, W_el: float, W_pl: float, lambda_max: float) -> None:
    axis.shape = W_el / W_pl
    axis.w = fmin(W_pl / W_el, 1.5)
    axis.near = 1.6 * (lambda_max + lambda_max**2) / axis.w
    axis.far = 14.0 * lambda_max**2 / axis.w**5


@stage
def annex_a_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """What Table A.1 takes from the section and the member alone."""
    for j in range(LANES):
        s = S[j]
        strong, weak, swap = s.strong, s.weak, s.z_strong > 0.0
        lambda_max = fmax(strong.gross.slenderness, weak.gross.slenderness)
        set_constants(strong, where(swap, s.Wel_z, s.Wel_y), where(swap, s.Wpl_z, s.Wpl_y), lambda_max)
        set_constants(weak, where(swap, s.Wel_y, s.Wel_z), where(swap, s.Wpl_y, s.Wpl_z), lambda_max)
        strong.cross = 0.6 * sqrt(strong.w / weak.w)
        weak.cross = 0.36 / strong.cross
        s.a_LT = fmax(1.0 - s.It * fmin(s.per_Iy, s.per_Iz), 0.0)
        s.lambda_w_near = 1.0 / (0.1 + weak.gross.slenderness**4)
        s.lambda_w_far = 1.0 / (5.0 + weak.gross.slenderness**4)


@rule
def set_equations(p: Pair, n_s: float, n_w: float, stands: bool) -> None:
    p.eq_6_61 = where(stands, n_s + p.k_ss * p.m_strong + p.k_sw * p.m_weak, INF)
    p.eq_6_62 = where(stands, n_w + p.k_ws * p.m_strong + p.k_ww * p.m_weak, INF)


@rule
def per_chi_of(axis: Axis, p: Pair) -> float:
    return where(p.section_class > 3.5, axis.effective.per_chi, axis.gross.per_chi)


@rule
def C_m0(q: Load, about_z: bool, shift: float, load_ratio: float) -> float:
    """Table A.2, at N/N_cr = `load_ratio`."""
    own = where(about_z, q.Cm_z.A_0, q.Cm_y.A_0) + where(about_z, q.Cm_z.A_1, q.Cm_y.A_1) * load_ratio
    return blend(own, UNIFORM[0] + UNIFORM[1] * load_ratio, shift)


@stage
def annex_a(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        N, swap = fmax(-q.N, 0.0), s.z_strong > 0.0
        C_ms0 = C_m0(q, swap, p.shift_strong, N * s.strong.per_N_cr_flexural)
        p.C_mw = C_m0(q, not swap, p.shift_weak, N * s.weak.per_N_cr_flexural)
        left_w, left_T = fmax(1.0 - N * s.weak.per_N_cr, TINY), fmax(1.0 - N * s.per_N_cr_T, TINY)
        square = 1.0 / (p.per_M_strong * p.M_cr_0)
        p.lambda_0 = sqrt(square)
        # lambda_0 > 0.2 sqrt(C1) ((1 - N/N_cr,z) (1 - N/N_cr,TF))^(1/4), with C1 = 1/k_c^2.
        k_c = where(swap, 1.0, blend(q.k_c, 1.0, p.shift_strong))
        twists = (square * k_c * k_c) ** 2 > 0.2**4 * left_w * (1.0 - N * s.per_N_cr_twist)
        # epsilon_y is m/n, the ratio of the elastic stresses from M and from N.
        per_M_el = where(p.section_class > 2.5, p.per_M_strong, where(swap, s.per_Mel_z, s.per_Mel_y))
        m, n = p.M_strong * per_M_el, N * p.per_N_Rk
        weight = s.a_LT * m / (sqrt(m * n) + s.a_LT * m + TINY)
        p.C_ms = where(twists, C_ms0 + (1.0 - C_ms0) * weight, C_ms0)
        p.C_mLT = where(twists, fmax(p.C_ms**2 * s.a_LT / sqrt(left_w * left_T), 1.0), 1.0)

    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        strong, weak, C_ms, C_mw = s.strong, s.weak, p.C_ms, p.C_mw
        n_pl = fmax(p.n_c, 0.0)
        m_s = s.a_LT * p.M_strong * p.per_M_strong * p.per_chi_LT * q.gamma_M0
        m_w = p.M_weak * p.per_M_weak * q.gamma_M0
        per_C = 1.0 / (C_ms * C_mw)
        bent = p.lambda_0 * m_s * C_mw * per_C
        b_LT = 0.5 * p.lambda_0**2 * m_s * m_w
        c_LT = 10.0 * p.lambda_0 * s.lambda_w_far * bent
        d_LT = 2.0 * s.lambda_w_near * bent * m_w * C_ms * per_C
        e_LT = 1.7 * s.lambda_w_near * bent
        C_ss = 1.0 + (strong.w - 1.0) * ((2.0 - strong.near * C_ms**2) * n_pl - b_LT)
        C_sw = 1.0 + (weak.w - 1.0) * ((2.0 - weak.far * C_mw**2) * n_pl - c_LT)
        C_ws = 1.0 + (strong.w - 1.0) * ((2.0 - strong.far * C_ms**2) * n_pl - d_LT)
        C_ww = 1.0 + (weak.w - 1.0) * (2.0 - weak.near * C_mw**2 - e_LT) * n_pl
        p.C_ss = fmax(C_ss, strong.shape)
        p.C_sw = fmax(C_sw, weak.cross * weak.shape)
        p.C_ws = fmax(C_ws, strong.cross * strong.shape)
        p.C_ww = fmax(C_ww, weak.shape)

    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        strong, weak, N, plastic = s.strong, s.weak, fmax(-q.N, 0.0), p.section_class < 2.5
        per_chi_s, per_chi_w = per_chi_of(strong, p), per_chi_of(weak, p)
        r_s, r_w = N * strong.per_N_cr, N * weak.per_N_cr
        # mu = (1 - r) / (1 - chi r); its factor 1 - r cancels in k_ss and k_ww.
        s_part, w_part = per_chi_s - r_s, per_chi_w - r_w
        C_s, C_w = p.C_ms * p.C_mLT, p.C_mw
        p.k_ss = C_s * per_chi_s / (s_part * where(plastic, p.C_ss, 1.0))
        p.k_ww = C_w * per_chi_w / (w_part * where(plastic, p.C_ww, 1.0))
        sw = where(plastic, weak.cross, 1.0) / (s_part * (1.0 - r_w) * where(plastic, p.C_sw, 1.0))
        ws = where(plastic, strong.cross, 1.0) / (w_part * (1.0 - r_s) * where(plastic, p.C_ws, 1.0))
        p.k_sw = C_w * per_chi_s * (1.0 - r_s) * sw
        p.k_ws = C_s * per_chi_w * (1.0 - r_w) * ws
        set_equations(p, p.n_b * per_chi_s, p.n_b * per_chi_w, fmax(r_s, r_w) < 1.0)


@stage
def annex_b(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        strong, weak, swap = s.strong, s.weak, s.z_strong > 0.0
        plastic, effective, closed = p.section_class < 2.5, p.section_class > 3.5, s.A_cell > 0.0
        n_s, n_w = p.n_b * per_chi_of(strong, p), p.n_b * per_chi_of(weak, p)
        lambda_s = fmin(where(effective, strong.effective.slenderness, strong.gross.slenderness), 1.0)
        lambda_w = fmin(where(effective, weak.effective.slenderness, weak.gross.slenderness), 1.0)
        p.C_ms = blend(where(swap, q.Cm_z.B, q.Cm_y.B), 1.0, p.shift_strong)
        p.C_mw = blend(where(swap, q.Cm_y.B, q.Cm_z.B), 1.0, p.shift_weak)
        p.C_mLT = where(swap, 1.0, blend(q.CmLT, 1.0, p.shift_strong))
        # Beyond n = 1 the member has failed, and a falling k must not bring it back.
        r_s, r_w = fmin(n_s, 1.0), fmin(n_w, 1.0)
        growth_w = where(closed, lambda_w - 0.2, 2.0 * lambda_w - 0.6)
        p.k_ss = p.C_ms * (1.0 + where(plastic, lambda_s - 0.2, 0.6 * lambda_s) * r_s)
        p.k_ww = p.C_mw * (1.0 + where(plastic, growth_w, 0.6 * lambda_w) * r_w)
        p.k_sw = where(plastic, 0.6, 1.0) * p.k_ww
        twisting = 1.0 - where(plastic, 0.1, 0.05) * lambda_w * r_w / (p.C_mLT - 0.25)  # Table B.2
        twisting = where(plastic & (lambda_w < 0.4), fmin(twisting, 0.6 + lambda_w), twisting)
        p.k_ws = where(closed | (p.M_cr == INF), where(plastic, 0.6, 0.8) * p.k_ss, twisting)
        set_equations(p, n_s, n_w, -q.N * fmax(strong.per_N_cr, weak.per_N_cr) < 1.0)


@stage
def remember_method(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        p = P[j]
        p.other_6_61, p.other_6_62 = p.eq_6_61, p.eq_6_62


@stage
def lower_method(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Take both equations from the annex whose worse equation is lower."""
    for j in range(LANES):
        p = P[j]
        other = fmax(p.other_6_61, p.other_6_62) < fmax(p.eq_6_61, p.eq_6_62)
        p.eq_6_61 = where(other, p.other_6_61, p.eq_6_61)
        p.eq_6_62 = where(other, p.other_6_62, p.eq_6_62)


@stage
def beam_column(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The two equations count when at least two of N, My and Mz act."""
    for j in range(LANES):
        p = P[j]
        together = (p.n_b * (p.m_strong + p.m_weak) + p.m_strong * p.m_weak) != 0.0
        record(p, Check.eq_6_61.value, where(together, p.eq_6_61, 0.0))
        record(p, Check.eq_6_62.value, where(together, p.eq_6_62, 0.0))
