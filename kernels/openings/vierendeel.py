"""Vierendeel bending of the T's (prEN 1993-1-13, 8.4), and a research proposal that relaxes it."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, clamp, fmax, fmin, sqrt, where
from slank.kernels.fields import Job, OpeningValues, Pairs, Section, Sections, TeeValues
from slank.kernels.openings.load_layout import OpeningLoads
from slank.kernels.openings.tees import (
    compact_flange,
    longest_outstand,
    may_be_plastic,
    outstand,
    squeezed_tee,
    tee,
    tee_forces,
)
from slank.kernels.section.resistance import over
from slank.kernels.verdict import Check, record


@rule
def reduced_moment(M_Rd: float, N_Ed: float, N_Rd: float, plastic: bool) -> float:
    """M_NV,T,Rd by (8.11) and (8.12)."""
    n = abs(N_Ed) / fmax(N_Rd, TINY)
    return M_Rd * fmax(1.0 - where(plastic, n * n, n), 0.0)


@rule
def mechanism(o: OpeningValues, M_top: float, M_bottom: float) -> float:
    """(8.10). Neither T carries more than its own shear resistance."""
    per_arm = 2.0 / o.a_eq
    top = fmin(M_top * per_arm, o.tee[0].shear_share * o.V_pl_Rd)
    return top + fmin(M_bottom * per_arm, o.tee[1].shear_share * o.V_pl_Rd)


@rule
def set_tee(t: TeeValues, d_t_eff: float, N_Ed: float, N_Rd: float, M_Rd: float, plastic: bool) -> None:
    t.d_t_eff, t.N_Ed, t.N_Rd, t.M_Rd = d_t_eff, N_Ed, N_Rd, M_Rd
    t.M_NV_Rd = reduced_moment(M_Rd, N_Ed, N_Rd, plastic)


@stage
def vierendeel_resistance(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, o = S[j], Q[j], P[j].opening
        d_1, d_2 = outstand(s, True, q.h_eq, q.cut.e_o), outstand(s, False, q.h_eq, q.cut.e_o)
        # Both T's must allow hinges: one without rotation capacity fails before the other yields.
        plastic = may_be_plastic(s, True, d_1) & may_be_plastic(s, False, d_2)
        top, bottom = squeezed_tee(s, True, d_1, o.t_w, plastic), squeezed_tee(s, False, d_2, o.t_w, plastic)
        N_1, N_2 = tee_forces(s, q.N, q.My, top, bottom)
        longest = longest_outstand(s, q.cut.a_eff, plastic)
        d_1, d_2 = fmin(d_1, longest), fmin(d_2, longest)
        bent_1, bent_2 = tee(s, True, d_1, o.t_w, True), tee(s, False, d_2, o.t_w, True)
        W_1, W_2 = where(plastic, bent_1.W_pl, bent_1.W_el), where(plastic, bent_2.W_pl, bent_2.W_el)
        set_tee(o.tee[0], d_1, N_1, top.A * o.f_yd, W_1 * o.f_yd, plastic)
        set_tee(o.tee[1], d_2, N_2, bottom.A * o.f_yd, W_2 * o.f_yd, plastic)
        o.plastic = where(plastic, 1.0, 0.0)
        o.V_vier_Rd = mechanism(o, o.tee[0].M_NV_Rd, o.tee[1].M_NV_Rd)


@rule
def hinge_outstand(s: Section, o: OpeningValues, d_t: float, A: float, N: float, tip_squeezed: bool) -> float:
    """The proposal's effective stem: the class 2 limit for the share that a plastic hinge compresses."""
    # The share of the stem whose stress has the tip's sign, from equilibrium of the T under compression N.
    at_tip = 0.5 * (A + where(tip_squeezed, N, -N) / fmax(o.f_yd, TINY)) / fmax(o.t_w * d_t, TINY)
    alpha = clamp(where(tip_squeezed, at_tip, 1.0 - at_tip), TINY, 1.0)
    limit = 10.0 * s.epsilon * s.tw / (alpha * where(tip_squeezed, 1.0, sqrt(alpha)))
    held = longest_outstand(s, o.a_eff, True)
    limit = where(tip_squeezed | (o.a_eff <= 32.0 * s.epsilon * s.tw), fmax(limit, held), limit)
    return fmin(d_t, limit)


@rule
def replace_tee(t: TeeValues, chosen: bool, d_t_eff: float, N_Ed: float, N_Rd: float, M_Rd: float) -> None:
    t.M_NV_Rd = where(chosen, reduced_moment(M_Rd, N_Ed, N_Rd, True), t.M_NV_Rd)
    t.d_t_eff, t.N_Ed = where(chosen, d_t_eff, t.d_t_eff), where(chosen, N_Ed, t.N_Ed)
    t.N_Rd, t.M_Rd = where(chosen, N_Rd, t.N_Rd), where(chosen, M_Rd, t.M_Rd)


@stage
def proposed_resistance(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    """With compact flanges, plastic hinges in effective T's of any class. The weaker end counts."""
    for end in range(2):
        # At one end the top stem's tip is compressed and the bottom one's stretched; at the other, reversed.
        first, second = end == 0, end != 0
        for j in range(LANES):
            s, q, o = S[j], Q[j], P[j].opening
            d_1, d_2 = outstand(s, True, q.h_eq, q.cut.e_o), outstand(s, False, q.h_eq, q.cut.e_o)
            top, bottom = tee(s, True, d_1, o.t_w, False), tee(s, False, d_2, o.t_w, False)
            N_1, N_2 = tee_forces(s, q.N, q.My, top, bottom)
            d_1 = hinge_outstand(s, o, d_1, top.A, N_1, first)
            d_2 = hinge_outstand(s, o, d_2, bottom.A, N_2, second)
            top, bottom = tee(s, True, d_1, o.t_w, False), tee(s, False, d_2, o.t_w, False)
            N_1, N_2 = tee_forces(s, q.N, q.My, top, bottom)
            M_1 = reduced_moment(top.W_pl * o.f_yd, N_1, top.A * o.f_yd, True)
            M_2 = reduced_moment(bottom.W_pl * o.f_yd, N_2, bottom.A * o.f_yd, True)
            V = mechanism(o, M_1, M_2)
            weaker = first | (V < o.V_vier_Rd * (1.0 - 1e-12))
            chosen = compact_flange(s, True) & compact_flange(s, False) & weaker
            replace_tee(o.tee[0], chosen, d_1, N_1, top.A * o.f_yd, top.W_pl * o.f_yd)
            replace_tee(o.tee[1], chosen, d_2, N_2, bottom.A * o.f_yd, bottom.W_pl * o.f_yd)
            o.V_vier_Rd, o.plastic = where(chosen, V, o.V_vier_Rd), where(chosen, 1.0, o.plastic)


@stage
def vierendeel(S: Sections, Q: OpeningLoads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        o = P[j].opening
        record(P[j], Check.vierendeel.value, where(o.small > 0.0, 0.0, over(abs(Q[j].Vz), o.V_vier_Rd)))
