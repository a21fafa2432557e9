"""Members in bending and compression: (6.61) and (6.62) by Annex A or Annex B.

y is always the axis of the moment in the plane of the webs, even where z is the stronger. Tension counts
as N = 0.
"""

from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, TINY, blend, fmax, fmin, sqrt, where
from slank.kernels.fields import (
    ROUND_RULE,
    TUBE_RULE,
    Axis,
    Job,
    Loads,
    MomentFactor,
    Pair,
    Pairs,
    Section,
    Sections,
)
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
        about_y, about_z = s.about_y, s.about_z
        lambda_max = fmax(about_y.gross.slenderness, about_z.gross.slenderness)
        set_constants(about_y, s.Wel_y, s.Wpl_y, lambda_max)
        set_constants(about_z, s.Wel_z, s.Wpl_z, lambda_max)
        about_y.cross = 0.6 * sqrt(about_y.w / about_z.w)
        about_z.cross = 0.36 / about_y.cross
        s.a_LT = fmax(1.0 - s.It * fmin(s.per_Iy, s.per_Iz), 0.0)
        s.lambda_z_near = 1.0 / (0.1 + about_z.gross.slenderness**4)
        s.lambda_z_far = 1.0 / (5.0 + about_z.gross.slenderness**4)


@rule
def is_round(s: Section) -> bool:
    return (s.plastic_rule == TUBE_RULE) | (s.plastic_rule == ROUND_RULE)


@rule
def is_closed(s: Section) -> bool:
    return (s.A_cell > 0.0) | is_round(s)


@rule
def set_equations(p: Pair, n_y: float, n_z: float, stands: bool) -> None:
    """Each is n + k m_by + k m_bz, or inf if N reaches N_cr (`stands` is False). With gamma_M1 on the forces:

    n = N / (chi N_Rk),  m_by = (My + dM_y) / (chi_LT M_y,Rk),  m_bz = (Mz + dM_z) / M_z,Rk
    """
    p.eq_6_61 = where(stands, n_y + p.k_yy * p.m_by + p.k_yz * p.m_bz, INF)
    p.eq_6_62 = where(stands, n_z + p.k_zy * p.m_by + p.k_zz * p.m_bz, INF)


@rule
def per_chi_of(axis: Axis, p: Pair) -> float:
    return where(p.section_class > 3.5, axis.effective.per_chi, axis.gross.per_chi)


@rule
def C_m0(factor: MomentFactor, shift: float, load_ratio: float) -> float:
    """Table A.2, at N/N_cr = `load_ratio`."""
    return blend(factor.A_0 + factor.A_1 * load_ratio, UNIFORM[0] + UNIFORM[1] * load_ratio, shift)


@stage
def annex_a(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Table A.1. The three loops give C_m, C_ij and k_ij. Here r_i = N / N_cr,i, and L_i = 1 - r_i.

        C_my = C_my,0 + (1 - C_my,0) a_LT sqrt(epsilon_y) / (1 + a_LT sqrt(epsilon_y))
        C_mLT = C_my^2 a_LT / sqrt(L_z L_T) >= 1

    Below the limit on lambda_0, they are C_my,0 and 1. With l = lambda_max:

        C_yy = 1 + (w_y - 1) ((2 - 1.6 C_my^2 (l + l^2) / w_y) n_pl - b_LT)
        C_yz = 1 + (w_z - 1) ((2 - 14 C_mz^2 l^2 / w_z^5) n_pl - c_LT)
        C_zy = 1 + (w_y - 1) ((2 - 14 C_my^2 l^2 / w_y^5) n_pl - d_LT)
        C_zz = 1 + (w_z - 1) (2 - 1.6 C_mz^2 (l + l^2) / w_z - e_LT) n_pl

    With m_y = My / (chi_LT M_pl,y,Rd) and m_z = Mz / M_pl,z,Rd:

        b_LT = 0.5 a_LT lambda_0^2 m_y m_z
        c_LT = 10 a_LT lambda_0^2 / (5 + lambda_z^4) m_y / C_my
        d_LT = 2 a_LT lambda_0 / (0.1 + lambda_z^4) (m_y / C_my) (m_z / C_mz)
        e_LT = 1.7 a_LT lambda_0 / (0.1 + lambda_z^4) m_y / C_my

    With mu_i = L_i / (1 - chi_i r_i), and without the last bracket in classes 3 and 4:

        k_yy = C_my C_mLT mu_y / L_y (1 / C_yy)
        k_yz = C_mz mu_y / L_z (0.6 sqrt(w_z / w_y) / C_yz)
        k_zy = C_my C_mLT mu_z / L_y (0.6 sqrt(w_y / w_z) / C_zy)
        k_zz = C_mz mu_z / L_z (1 / C_zz)
    """
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        N = fmax(-q.N, 0.0)
        C_my0 = C_m0(q.Cm_y, p.shift_y, N * s.about_y.per_N_cr_flexural)
        p.C_mz = fmax(C_m0(q.Cm_z, p.shift_z, N * s.about_z.per_N_cr_flexural), p.ltb_z.C_mLT)
        left_z, left_T = fmax(1.0 - N * s.about_z.per_N_cr, TINY), fmax(1.0 - N * s.per_N_cr_T, TINY)
        square = 1.0 / (p.per_My_Rk * p.M_cr_0)
        p.lambda_0 = sqrt(square)
        # lambda_0 > 0.2 sqrt(C1) ((1 - N/N_cr,z) (1 - N/N_cr,TF))^(1/4), with C1 = 1/k_c^2.
        k_c = blend(q.k_c, 1.0, p.shift_y)
        twists = (square * k_c * k_c) ** 2 > 0.2**4 * left_z * (1.0 - N * s.per_N_cr_twist)
        # epsilon_y is m/n, the ratio of the elastic stresses from M and from N.
        per_M_el = where(p.section_class > 2.5, p.per_My_Rk, s.per_Mel_y)
        m, n = p.M_y * per_M_el, N * p.per_N_Rk
        weight = s.a_LT * m / (sqrt(m * n) + s.a_LT * m + TINY)
        p.C_my = where(twists, C_my0 + (1.0 - C_my0) * weight, C_my0)
        p.C_mLT = where(twists, fmax(p.C_my**2 * s.a_LT / sqrt(left_z * left_T), 1.0), 1.0)

    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        about_y, about_z, C_my, C_mz = s.about_y, s.about_z, p.C_my, p.C_mz
        n_pl = fmax(p.n_c, 0.0)
        m_y = s.a_LT * p.M_y * p.per_My_Rk * p.per_chi_LT * q.gamma_M0
        m_z = p.M_z * p.per_Mz_Rk * q.gamma_M0
        per_C = 1.0 / (C_my * C_mz)
        bent = p.lambda_0 * m_y * C_mz * per_C
        b_LT = 0.5 * p.lambda_0**2 * m_y * m_z
        c_LT = 10.0 * p.lambda_0 * s.lambda_z_far * bent
        d_LT = 2.0 * s.lambda_z_near * bent * m_z * C_my * per_C
        e_LT = 1.7 * s.lambda_z_near * bent
        C_yy = 1.0 + (about_y.w - 1.0) * ((2.0 - about_y.near * C_my**2) * n_pl - b_LT)
        C_yz = 1.0 + (about_z.w - 1.0) * ((2.0 - about_z.far * C_mz**2) * n_pl - c_LT)
        C_zy = 1.0 + (about_y.w - 1.0) * ((2.0 - about_y.far * C_my**2) * n_pl - d_LT)
        C_zz = 1.0 + (about_z.w - 1.0) * (2.0 - about_z.near * C_mz**2 - e_LT) * n_pl
        p.C_yy = fmax(C_yy, about_y.shape)
        p.C_yz = fmax(C_yz, about_z.cross * about_z.shape)
        p.C_zy = fmax(C_zy, about_y.cross * about_y.shape)
        p.C_zz = fmax(C_zz, about_z.shape)

    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        about_y, about_z, N, plastic = s.about_y, s.about_z, fmax(-q.N, 0.0), p.section_class < 2.5
        per_chi_y, per_chi_z = per_chi_of(about_y, p), per_chi_of(about_z, p)
        r_y, r_z = N * about_y.per_N_cr, N * about_z.per_N_cr
        # mu = (1 - r) / (1 - chi r); its factor 1 - r cancels in k_yy and k_zz.
        y_part, z_part = per_chi_y - r_y, per_chi_z - r_z
        C_y, C_z = p.C_my * p.C_mLT, p.C_mz
        p.k_yy = C_y * per_chi_y / (y_part * where(plastic, p.C_yy, 1.0))
        p.k_zz = C_z * per_chi_z / (z_part * where(plastic, p.C_zz, 1.0))
        yz = where(plastic, about_z.cross, 1.0) / (y_part * (1.0 - r_z) * where(plastic, p.C_yz, 1.0))
        zy = where(plastic, about_y.cross, 1.0) / (z_part * (1.0 - r_y) * where(plastic, p.C_zy, 1.0))
        p.k_yz = C_z * per_chi_y * (1.0 - r_y) * yz
        p.k_zy = C_y * per_chi_z * (1.0 - r_z) * zy
        set_equations(p, p.n_b * per_chi_y, p.n_b * per_chi_z, fmax(r_y, r_z) < 1.0)


@rule
def lambda_up_to_1(axis: Axis, p: Pair) -> float:
    return fmin(where(p.section_class > 3.5, axis.effective.slenderness, axis.gross.slenderness), 1.0)


@rule
def table_b2(s: Section, p: Pair, C_mLT: float) -> float:
    """k_zy of a member that can twist."""
    plastic, lambda_z = p.section_class < 2.5, lambda_up_to_1(s.about_z, p)
    r_z = fmin(p.n_b * per_chi_of(s.about_z, p), 1.0)
    k_zy = 1.0 - where(plastic, 0.1, 0.05) * lambda_z * r_z / (C_mLT - 0.25)
    return where(plastic & (lambda_z < 0.4), fmin(k_zy, 0.6 + lambda_z), k_zy)


@stage
def annex_b(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Tables B.1 and B.2. Limiting lambda to 1 gives the tables' limits on k. In classes 1 and 2:

        k_yy = C_my (1 + (lambda_y - 0.2) n_y) <= C_my (1 + 0.8 n_y)
        k_zz = C_mz (1 + (2 lambda_z - 0.6) n_z) <= C_mz (1 + 1.4 n_z), or like k_yy for a closed section
        k_zy = 1 - 0.1 lambda_z n_z / (C_mLT - 0.25) >= 1 - 0.1 n_z / (C_mLT - 0.25), by Table B.2

    In classes 3 and 4, k_yy and k_zz are C_m (1 + 0.6 lambda n), and k_zy has 0.05 for 0.1.
    """
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        about_y, about_z = s.about_y, s.about_z
        plastic, closed = p.section_class < 2.5, is_closed(s)
        n_y, n_z = p.n_b * per_chi_of(about_y, p), p.n_b * per_chi_of(about_z, p)
        lambda_y, lambda_z = lambda_up_to_1(about_y, p), lambda_up_to_1(about_z, p)
        p.C_my = blend(q.Cm_y.B, 1.0, p.shift_y)
        p.C_mz = blend(q.Cm_z.B, 1.0, p.shift_z)
        p.C_mLT = blend(q.CmLT, 1.0, p.shift_y)
        # Limit n to 1 in the k factors, so that a falling k cannot make an overloaded member pass.
        r_y, r_z = fmin(n_y, 1.0), fmin(n_z, 1.0)
        growth_z = where(closed, lambda_z - 0.2, 2.0 * lambda_z - 0.6)
        p.k_yy = p.C_my * (1.0 + where(plastic, lambda_y - 0.2, 0.6 * lambda_y) * r_y)
        p.k_zz = p.C_mz * (1.0 + where(plastic, growth_z, 0.6 * lambda_z) * r_z)
        # If Mz can cause LTB too, k_yz is at least 1, the largest k_zy of Table B.2.
        p.k_yz = fmax(where(plastic, 0.6, 1.0) * p.k_zz, fmin(p.ltb_z.C_mLT, 1.0))
        twisting = table_b2(s, p, p.C_mLT)
        p.k_zy = where(closed | (p.M_cr == INF), where(plastic, 0.6, 0.8) * p.k_yy, twisting)
        set_equations(p, n_y, n_z, -q.N * fmax(about_y.per_N_cr, about_z.per_N_cr) < 1.0)


@stage
def resultant_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """A round section under My and Mz bends about one axis, so both equations take the resultant.

    The bending term is computed with the resultant about y, then about z, and weighted by its direction.
    """
    for j in range(LANES):
        s, p = S[j], P[j]
        n_y = p.eq_6_61 - p.k_yy * p.m_by - p.k_yz * p.m_bz
        n_z = p.eq_6_62 - p.k_zy * p.m_by - p.k_zz * p.m_bz
        n, m = fmax(n_y, n_z), sqrt(p.m_by**2 + p.m_bz**2)
        as_y = fmax(n_y + p.k_yy * m, n_z + p.k_zy * m) - n
        as_z = fmax(n_y + p.k_yz * m, n_z + p.k_zz * m) - n
        both = where(p.n_b > 0.0, n + sqrt((as_y * p.m_by) ** 2 + (as_z * p.m_bz) ** 2) / m, 0.0)
        applies = is_round(s) & (p.m_by * p.m_bz > 0.0) & (fmax(p.eq_6_61, p.eq_6_62) < INF)
        p.eq_6_61, p.eq_6_62 = where(applies, both, p.eq_6_61), where(applies, both, p.eq_6_62)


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
        together = (p.n_b * (p.m_by + p.m_bz) + p.m_by * p.m_bz) != 0.0
        record(p, Check.eq_6_61.value, where(together, p.eq_6_61, 0.0))
        record(p, Check.eq_6_62.value, where(together, p.eq_6_62, 0.0))
