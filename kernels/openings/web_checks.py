"""Shear and moment at a web opening, and buckling beside it (prEN 1993-1-13, 8.2, 8.3, 8.5 and 8.8)."""

import math

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, fmax, fmin, sqrt, where
from slank.kernels.fields import Job, Pairs, Section, Sections
from slank.kernels.member.buckling import per_chi
from slank.kernels.openings.load_layout import OpeningLoad, OpeningLoads
from slank.kernels.openings.tees import (
    flange_width,
    is_small,
    longest_outstand,
    may_be_plastic,
    off_centre,
    opening_modulus,
    outstand,
    squeezed_tee,
    tee,
    tee_depth,
    tee_forces,
)
from slank.kernels.section.material import ROOT3, E
from slank.kernels.section.resistance import over, shear_reduction
from slank.kernels.verdict import Check, record

CURVE_A, CURVE_C = 0.21, 0.49
PI_ROOT_E = math.pi * math.sqrt(E)


@rule
def shear_area(s: Section, h_o: float) -> float:
    """(8.2). eta multiplies the net area, after the opening is deducted."""
    removed = h_o * s.tw
    return fmin(fmax(s.Av_z, s.eta * s.A_w) - removed, s.eta * (s.Av_z - removed))


@stage
def opening_shear(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        o, V = p.opening, abs(q.Vz)
        record(p, Check.opening_action.value, where(q.other_action > 0.0, INF, 0.0))
        record(p, Check.opening_near_end.value, where(q.near_end > 0.0, INF, 0.0))
        record(p, Check.opening_near_load.value, where(q.near_load > 0.0, INF, 0.0))
        o.x, o.a_eff, o.a_eq, o.h_eq = q.x, q.cut.a_eff, q.a_eq, q.h_eq
        o.small = where(is_small(s, q.cut), 1.0, 0.0)

        A_v, f_yd = shear_area(s, q.cut.h_o), s.fy / q.gamma_M0
        o.V_pl_Rd = A_v * f_yd / ROOT3
        o.V_Rd = fmin(o.V_pl_Rd, where(s.web[0].per_V_bw > 0.0, s.web[0].V_bw / q.gamma_M1, INF))
        record(p, Check.opening_shear.value, V / o.V_Rd)  # (8.1)

        # 8.2: rho reduces t_w if the stems are at least 70 % of the shear area, and else f_y of the T.
        o.rho = shear_reduction(V / o.V_Rd)
        stems = s.A_w - q.cut.h_o * s.tw
        thinned = stems >= 0.7 * A_v
        o.t_w = s.tw * where(thinned, 1.0 - o.rho, 1.0)
        rho_y = shear_reduction(abs(q.Vy) * q.gamma_M0 * s.per_Vpl_y)
        o.f_yd = f_yd * where(thinned, 1.0, 1.0 - o.rho) * (1.0 - rho_y)

        # (8.16), (8.17): the T's share the shear by their shear areas.
        roots = s.Av_z - s.A_w
        top = (tee_depth(s, True, q.cut.h_o, q.cut.e_o) - s.t_top) * s.tw + 0.5 * roots
        o.tee[0].shear_share = top / (stems + roots)
        o.tee[1].shear_share = 1.0 - o.tee[0].shear_share


@rule
def flanges_modulus(s: Section) -> float:
    """W_el,z of the effective flanges alone."""
    top, bottom = fmin(s.b_top, flange_width(s, True, 14.0)), fmin(s.b_bot, flange_width(s, False, 14.0))
    return (s.t_top * top**3 + s.t_bot * bottom**3) / (6.0 * fmax(top, bottom))


@rule
def axial_share(s: Section, q: OpeningLoad, t_w: float) -> float:
    """The larger stress that N alone gives an effective T."""
    d_top, d_bottom = outstand(s, True, q.cut.h_o, q.cut.e_o), outstand(s, False, q.cut.h_o, q.cut.e_o)
    top = squeezed_tee(s, True, d_top, t_w, may_be_plastic(s, True, d_top))
    bottom = squeezed_tee(s, False, d_bottom, t_w, may_be_plastic(s, False, d_bottom))
    N_top, N_bottom = tee_forces(s, q.N, 0.0, top, bottom)
    return fmax(abs(N_top) / top.A, abs(N_bottom) / bottom.A)


@stage
def opening_bending(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    """(8.5). The draft has no rule for N and Mz, so they are added linearly."""
    for j in range(LANES):
        s, q, o = S[j], Q[j], P[j].opening
        W, sideways = opening_modulus(s, q.cut, q.My >= 0.0, o.t_w), abs(q.Mz) / flanges_modulus(s)
        o.M_Rd = W * o.f_yd
        o.bending = over(abs(q.My) / W + axial_share(s, q, o.t_w) + sideways, o.f_yd)
        o.f_yd = fmax(o.f_yd - sideways, 0.0)
    for j in range(LANES):
        # A small opening is exempt in bending only: under N or high shear, check the net section.
        s, q, p = S[j], Q[j], P[j]
        o, removed = p.opening, q.cut.h_o * s.tw
        A_share = 1.0 - (removed + o.rho * shear_area(s, q.cut.h_o)) * s.per_A
        M = abs(q.My) + abs(q.N * off_centre(s, q.cut)) * removed / (s.A - removed)
        m_y = over(M * p.per_M_y, 1.0 - o.rho * (1.0 - s.flanges.Wpl_y / s.Wpl_y))
        net = q.gamma_M0 * (over(abs(q.N) * p.per_N_Rk, A_share) + m_y + abs(q.Mz) * p.per_M_z)
        net = where((q.N != 0.0) | (o.rho > 0.0), net, 0.0)
        record(p, Check.opening_bending.value, where(o.small > 0.0, net, o.bending))


@rule
def strut(s: Section, q: OpeningLoad, length: float, width: float) -> tuple[float, float, float]:
    """lambda, chi and N_Rd of a strip of web. `length` is its buckling length times sqrt(12)."""
    slenderness = length * sqrt(s.fy) / (s.tw * PI_ROOT_E)
    chi = 1.0 / per_chi(slenderness, CURVE_A, 0.2, 1.0)
    return slenderness, chi, chi * width * s.tw * s.fy / q.gamma_M1


@stage
def opening_web(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    """Buckling of the web beside the opening (8.5), and of the end posts (8.8.1)."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        o, h_o, rectangular, unit = p.opening, q.cut.h_o, q.cut.rectangular > 0.0, s.epsilon * s.tw
        o.lambda_w, o.chi_w, N_w = strut(s, q, where(rectangular, 3.5, 2.4) * h_o, 0.5 * h_o)  # (8.18)
        slender = (s.panel[0].h_w * s.eta > 72.0 * unit) & (h_o > where(rectangular, 15.0, 25.0) * unit)
        o.N_w_Rd = where(slender & (o.small == 0.0), N_w, INF)
        share = fmax(o.tee[0].shear_share, o.tee[1].shear_share)
        record(p, Check.opening_web_buckling.value, share * abs(q.Vz) / o.N_w_Rd)
        o.end_post, o.N_ep_Rd = 0.0, INF
    for end in range(2):
        for j in range(LANES):
            s, q, o = S[j], Q[j], P[j].opening
            # s_e,eff depends on the joint, and is at most s_e.
            s_e, h_o = q.s_e[end], q.cut.h_o
            length = where(q.cut.rectangular > 0.0, 2.5, 1.75) * sqrt(s_e * s_e + h_o * h_o)
            near = (s_e < where(q.cut.circular > 0.0, h_o, q.cut.a_eff)) & (o.small == 0.0)
            N_ep = where(near, strut(s, q, length, fmin(s_e, h_o))[2], INF)
            o.N_ep_Rd = where(near & (q.V_end[end] / N_ep >= o.end_post), N_ep, o.N_ep_Rd)
            o.end_post = fmax(q.V_end[end] / N_ep, o.end_post)
    for j in range(LANES):
        record(P[j], Check.end_post.value, P[j].opening.end_post)


@stage
def tee_buckling(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    """8.3.2: a compressed T over a long opening, in the plane of the web."""
    needed = False
    for j in range(LANES):
        s, q, o = S[j], Q[j], P[j].opening
        o.tee_buckling, o.N_b_Rd = 0.0, INF
        shallowest = 0.5 * (s.h - q.cut.h_o) - abs(q.cut.e_o)
        needed |= q.cut.a_eff**2 * o.bending > (6.0 * shallowest * s.epsilon) ** 2
    for side in range(2 if needed else 0):
        top, other_side = side == 0, side != 0
        for j in range(LANES):
            s, q, o = S[j], Q[j], P[j].opening
            h_o, e_o, a, V = q.cut.h_o, q.cut.e_o, q.cut.a_eff, abs(q.Vz)
            d_t, d_other = outstand(s, top, h_o, e_o), outstand(s, other_side, h_o, e_o)
            plastic = may_be_plastic(s, top, d_t)
            own = squeezed_tee(s, top, d_t, o.t_w, plastic)
            other = tee(s, other_side, d_other, o.t_w, False)
            bent = tee(s, top, fmin(d_t, longest_outstand(s, a, plastic)), o.t_w, True)
            N = where(top, tee_forces(s, q.N, q.My, own, other)[0], tee_forces(s, q.N, q.My, other, own)[1])
            slenderness = 0.5 * a * sqrt(own.A * s.fy / own.I_y) / PI_ROOT_E
            N_b = own.A * o.f_yd * q.gamma_M0 / (q.gamma_M1 * per_chi(slenderness, CURVE_C, 0.2, 1.0))
            sway = V * a**3 / (12.0 * E * (bent.I_y + other.I_y))
            M_T = 0.5 * fmax(o.tee[side].shear_share, 0.5) * V * a + N * sway
            M_Rd = where(plastic, bent.W_pl, bent.W_el) * o.f_yd
            u = over(N, N_b) + over(0.4 * M_T + q.line_load * a * a / 12.0, M_Rd)
            long = a * a * o.bending > (6.0 * tee_depth(s, top, h_o, e_o) * s.epsilon) ** 2
            u = where(long & (N > 0.0) & (o.small == 0.0), u, 0.0)
            o.N_b_Rd = where(u > o.tee_buckling, N_b, o.N_b_Rd)
            o.tee_buckling = fmax(u, o.tee_buckling)
    for j in range(LANES):
        record(P[j], Check.tee_buckling.value, P[j].opening.tee_buckling)
