"""Slender webs by EN 1993-1-5: shear buckling (5), with bending (7.1), and flange-induced buckling (8)."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import (
    BOX_RULE,
    HOT_HOLLOW,
    I_RULE,
    Job,
    Load,
    Loads,
    Pair,
    Pairs,
    Panel,
    Section,
    Sections,
    WebBuckling,
)
from slank.kernels.section.material import ROOT3, E
from slank.kernels.section.resistance import moment_left
from slank.kernels.verdict import Check, record


@rule
def k_tau(h_w: float, a: float) -> float:
    """(A.5), for rigid transverse stiffeners a apart; a = 0 means none.

    5.34 + 4 (h_w / a)^2 if a >= h_w, else 4 + 5.34 (h_w / a)^2.
    """
    ratio = where(a > 0.0, h_w / a, 0.0) ** 2
    return where(ratio <= 1.0, 5.34 + 4.0 * ratio, 4.0 + 5.34 * ratio)


@rule
def web_slenderness(h_w: float, t_w: float, epsilon: float, a: float) -> tuple[float, float, float]:
    """k_tau, lambda_w, and h_w/t_w over the limit of 5.1(2) for eta = 1.

    unstiffened, (5.5): lambda_w = h_w / (86.4 t_w epsilon); limit 72 epsilon / eta
    stiffened, (5.6): lambda_w = h_w / (37.4 t_w epsilon sqrt(k_tau)); limit 31 epsilon sqrt(k_tau) / eta
    """
    ratio, k = h_w / fmax(t_w * epsilon, TINY), k_tau(h_w, a)
    return k, ratio / where(a > 0.0, 37.4 * sqrt(k), 86.4), ratio / where(a > 0.0, 31.0 * sqrt(k), 72.0)


@rule
def chi_w(slenderness: float, eta: float, rigid_end_post: bool) -> float:
    """Table 5.1."""
    return where(
        rigid_end_post & (slenderness >= 1.08), 1.37 / (0.7 + slenderness), fmin(0.83 / slenderness, eta)
    )


@rule
def flange_contribution(s: Section, panel: Panel, web: WebBuckling, a: float) -> float:
    """V_bf of (5.8) without a moment, from the flange of least axial resistance.

    For each web it is b_f t_f^2 f_y / c, with c = a (0.25 + 1.6 b_f t_f^2 / (t_w h_w^2)).
    """
    first, second = panel.flange[0], panel.flange[1]
    top = first.A < second.A
    # Flanges of equal area: the thinner contributes less.
    top |= (first.A == second.A) & (first.t < second.t)
    t = where(top, first.t, second.t)
    b = where(top, first.A - web.lost[0], second.A - web.lost[1]) / (t * panel.count)
    # Each web takes 15 epsilon t_f on either side; the web of a box may have flange on one side only.
    b = fmin(b, where(panel.count > 1.0, 15.0, 30.0) * s.epsilon * t + panel.t_w)
    c = a * (0.25 + 1.6 * b * t * t / (panel.t_w * panel.h_w**2))
    return where(a > 0.0, panel.count * b * t * t * s.fy / c, 0.0)


@rule
def flange_resistances(s: Section, panel: Panel, web: WebBuckling, side: int, W_pl: float) -> None:
    """M_f,Rk, M_pl,Rk and (8.1) with flange `side` in compression and effective."""
    flange, lost, t_cut = panel.flange[side], web.lost[side], fmax(panel.count * panel.t_w, TINY)
    A_fc = fmax(flange.A - lost, TINY)
    # The rounded corners of a hollow section leave its flanges less than b t h_f.
    most = where(s.kind >= HOT_HOLLOW, W_pl - 0.25 * t_cut * panel.h_w**2, INF)
    web.M_f[side] = fmin(fmin(A_fc, panel.flange[1 - side].A) * panel.h_f, most) * s.fy
    # Exact while the neutral axis stays in the web, and on the safe side once it leaves.
    lever = fmin(flange.to_neutral_axis + 0.25 * lost / t_cut, panel.h_f)
    web.M_pl[side] = fmax((W_pl - lost * lever) * s.fy, web.M_f[side])
    slenderness = panel.h_w / fmax(panel.t_w, TINY)
    web.flange_induced[side] = slenderness * s.fy / E * sqrt(A_fc / fmax(panel.h_w * t_cut, TINY))


@stage
def web_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for way in range(2):
        # Stiffeners are taken to hold the upright webs only.
        a = where(way == 0, job.stiffener_spacing, 0.0)
        rigid = (way == 0) & (job.rigid_end_post > 0.0)
        for j in range(LANES):
            s = S[j]
            panel, web = s.panel[way], s.web[way]
            web.k_tau, web.lambda_w, web.over_limit = web_slenderness(panel.h_w, panel.t_w, s.epsilon, a)
            web.chi_w = chi_w(web.lambda_w, s.eta, rigid)
            V_yield = panel.count * panel.h_w * panel.t_w * s.fy / ROOT3
            web.V_bw = web.chi_w * V_yield  # (5.2)
            web.V_max = s.eta * V_yield
            web.V_per_T = where(s.A_cell > 0.0, 0.5 * panel.count * panel.h_w / s.A_cell, 0.0)
            buckles = web.over_limit * s.eta > 1.0
            web.per_V_bw = where(buckles, 1.0 / web.V_bw, 0.0)
            web.V_bf = where(panel.count > 0.0, flange_contribution(s, panel, web, a), 0.0)
            web.per_N_f = s.per_fy / fmax(
                panel.flange[0].A + panel.flange[1].A - web.lost[0] - web.lost[1], TINY
            )
        for j in range(LANES):
            s = S[j]
            W_pl = where(way == 0, s.Wpl_y, s.Wpl_z)
            flange_resistances(s, s.panel[way], s.web[way], 0, W_pl)
            flange_resistances(s, s.panel[way], s.web[way], 1, W_pl)


@rule
def check_web(s: Section, q: Load, p: Pair, way: int, V_bw: float, per_V_bw: float, V_max: float) -> None:
    """5.5 and 7.1. `per_V_bw` is 0 for a web that is too stocky to buckle.

        (5.10): V_Ed / V_b,Rd <= 1, with V_b,Rd = V_bw,Rd + V_bf,Rd <= eta f_y h_w t_w / (sqrt(3) gamma_M1)
        (7.1): M_Ed / M_pl,Rd + (1 - M_f,Rd / M_pl,Rd) (2 eta_3 - 1)^2 <= 1, with eta_3 = V_Ed / V_bw,Rd

    (7.1) applies if eta_3 > 0.5 and M_Ed >= M_f,Rd. The partial factors multiply the forces here.
    """
    panel, web, result = s.panel[way], s.web[way], p.web[way]
    V = (abs(where(way == 0, q.Vz, q.Vy)) + abs(q.T) * web.V_per_T) * q.gamma_M1
    M = where(way == 0, q.My, q.Mz)
    m, m_other = where(way == 0, p.m_y, p.m_z), where(way == 0, p.m_z, p.m_y)
    first, N, M_Ed = M >= 0.0, abs(q.N) * q.gamma_M0, abs(M) * q.gamma_M0 * where(way == 0, p.lag, 1.0)
    # (5.9). The flanges carry the other moment as well, so it counts like N.
    M_f = where(first, web.M_f[0], web.M_f[1]) * fmax(1.0 - N * web.per_N_f - m_other, 0.0)
    V_bf = where(M_Ed < M_f, web.V_bf * (1.0 - (M_Ed / M_f) ** 2), 0.0)  # (5.8)
    # Omit V_bf if the torsional shear stress exceeds 1 % of f_y.
    V_bf = where(abs(q.T) * s.t_max > 0.01 * s.It * s.fy, 0.0, V_bf)
    result.V_bw = V_bw
    result.M_f, result.V_bf, result.V_b = M_f, V_bf, fmin(V_bw + V_bf, V_max)
    record(p, Check.shear_buckling_z.value + way, where(per_V_bw > 0.0, V / result.V_b, 0.0))

    M_pl = where(first, web.M_pl[0], web.M_pl[1])
    n = N / (s.fy * (s.A - s.A_weak - web.lost[0] - web.lost[1]))
    symmetric = (s.plastic_rule == I_RULE) | ((s.plastic_rule == BOX_RULE) & (way == 0))
    M_pl *= where(symmetric, moment_left(n, s.a_w), fmax(1.0 - n, 0.0))  # 7.1(4)
    per_M_pl, eta_3 = 1.0 / fmax(M_pl, TINY), V * per_V_bw
    excess = (2.0 * eta_3 - 1.0) ** 2
    eq_7_1 = where(M_Ed >= M_f, M_Ed * per_M_pl + fmax(1.0 - M_f * per_M_pl, 0.0) * excess, 0.0)
    # 7.1(5), when the plastic neutral axis has left the web in compression.
    stretched = where(first, panel.flange[1].A, panel.flange[0].A)
    stretched = where(M == 0.0, fmax(panel.flange[0].A, panel.flange[1].A), stretched)
    whole_web = (p.n_c > 0.0) & (0.5 * s.A * (1.0 - p.n_c) <= stretched)
    eq_7_1 = where(whole_web, fmax(eq_7_1, fmax(p.n + m, p.u_elastic) + excess), eq_7_1)
    record(p, Check.shear_buckling_bending_z.value + way, where(eta_3 > 0.5, eq_7_1, 0.0))


@rule
def check_flange_induced(s: Section, q: Load, p: Pair, way: int, softer: float) -> None:
    """(8.1): h_w / t_w <= k (E / f_y) sqrt(A_w / A_fc). `softer` is the factor on f_y / E in fire."""
    web = s.web[way]
    M = where(way == 0, q.My, q.Mz)
    per_k = where(p.section_class < 1.5, 1 / 0.3, where(p.section_class < 2.5, 1 / 0.4, 1 / 0.55))
    ratio = where(M > 0.0, web.flange_induced[0], web.flange_induced[1]) * per_k * softer
    # A limit on geometry: it says nothing of reserve strength, so it counts only when broken.
    record(p, Check.flange_induced_z.value + way, where((M != 0.0) & (ratio > 1.0), ratio, 0.0))


@stage
def slender_webs(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for way in range(2):
        shear, flange_induced = False, False
        for j in range(LANES):
            web = S[j].web[way]
            shear |= web.per_V_bw > 0.0
            flange_induced |= fmax(web.flange_induced[0], web.flange_induced[1]) > 0.3

        if shear:
            for j in range(LANES):
                web = S[j].web[way]
                check_web(S[j], Q[j], P[j], way, web.V_bw, web.per_V_bw, web.V_max)
        if flange_induced:
            for j in range(LANES):
                check_flange_induced(S[j], Q[j], P[j], way, 1.0)
