"""Lateral-torsional buckling of a member with one flange held sideways: 6.3.2, and 1-2 4.2.3.3 in fire.

(6.54) is checked for the largest moment that compresses the free flange, with M_cr = alpha times that moment.
A load that destabilises is also checked with the moment that compresses the held flange. Neither gains from
f or C_mLT, whose tables are for beams that are free to sway. A restraint cannot weaken a member, so the
result without it, with those gains, is kept where it is lower.
"""

from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, TINY, blend, fmax, fmin, where
from slank.kernels.fields import Job, Load, Loads, Pair, Pairs, Section, Sections
from slank.kernels.member.buckling import per_chi
from slank.kernels.member.fire import hot_softening, k_LT
from slank.kernels.member.held_critical_moment import compresses_free_flange
from slank.kernels.member.interaction import is_closed, is_round, table_b2
from slank.kernels.member.ltb import ltb_reduction, set_terms
from slank.kernels.section.classify import per_M_eff
from slank.kernels.verdict import Check, record

# Below this lambda_LT, 6.3.2.2(4) allows the check to be left out. That of the held flange fades to 0.
NEGLIGIBLE = 0.2


@rule
def reduction(
    s: Section, q: Load, p: Pair, job: Job, M: float, per_M_Rk: float, M_cr: float, k_c: float
) -> tuple[float, float, float, bool]:
    """As `ltb_reduction`, or by (4.12) and (4.15) in fire."""
    slenderness, f, cold, exempt = ltb_reduction(s, job, M, per_M_Rk, M_cr, k_c)
    hot = q.k_E > 0.0
    slenderness = where(hot, slenderness * hot_softening(q), slenderness)
    found = where(hot, per_chi(slenderness, p.fire.alpha, 0.0, 1.0), cold)
    return slenderness, where(hot, 1.0, f), found, (exempt & (not hot)) | (M_cr == INF)


@rule
def check_unheld(s: Section, q: Load, p: Pair, job: Job) -> None:
    k_c = blend(q.k_c, 1.0, p.shift_y)
    p.lambda_LT, p.f, p.per_chi_LT, exempt = reduction(s, q, p, job, p.M_y, p.per_My_Rk, p.M_cr, k_c)
    p.held.unheld = where(exempt, 0.0, abs(q.My) * q.gamma_M1 * p.per_My_Rk * p.per_chi_LT)
    p.held.per_chi_unheld = p.per_chi_LT


@rule
def check_free_flange(s: Section, q: Load, p: Pair, job: Job) -> None:
    """The shift moment N e_N is uniform, and counts where it compresses the free flange."""
    held, shift = p.held, fmax(-p.dM_y * job.held_flange, 0.0)
    M, per_alpha = held.M_free + shift, held.per_alpha_free + shift * held.per_M_cr_0
    # The lane's class may be that of the other sign.
    own = compresses_free_flange(q.My, job) | (s.symmetric > 0.0)
    held.per_M_Rk = fmax(p.per_My_Rk, where(own, 0.0, per_M_eff(s, 0, -job.held_flange)))
    held.M_Ed, held.M_cr = held.M_free, where(M * per_alpha == 0.0, INF, M / per_alpha)
    held.slenderness, _, found, exempt = reduction(s, q, p, job, M, held.per_M_Rk, held.M_cr, 1.0)
    held.utilisation = where(exempt, 0.0, held.M_free * q.gamma_M1 * held.per_M_Rk * found)
    held.per_chi, held.m = found, M * held.per_M_Rk * found


@rule
def check_load(s: Section, q: Load, p: Pair, job: Job) -> None:
    """A search takes a given M_cr where it is below the candidate's own."""
    held, M = p.held, abs(q.My)
    M_cr = where(M * held.per_alpha_load == 0.0, INF, M / held.per_alpha_load)
    M_cr = fmin(M_cr, where(q.M_cr > 0.0, q.M_cr, INF))
    slenderness, _, found, exempt = reduction(s, q, p, job, p.M_y, p.per_My_Rk, M_cr, 1.0)
    fading = where((q.k_E > 0.0) | (q.M_cr > 0.0), 1.0, fmin(slenderness * (1.0 / NEGLIGIBLE), 1.0))
    utilisation = where(exempt, 0.0, M * q.gamma_M1 * p.per_My_Rk * found * fading)
    worse = utilisation > held.utilisation
    held.M_Ed, held.M_cr = where(worse, M, held.M_Ed), where(worse, M_cr, held.M_cr)
    held.per_M_Rk = where(worse, p.per_My_Rk, held.per_M_Rk)
    held.slenderness = where(worse, slenderness, held.slenderness)
    held.per_chi = where(worse, found, held.per_chi)
    held.utilisation, held.m = fmax(held.utilisation, utilisation), fmax(held.m, p.M_y * p.per_My_Rk * found)


@stage
def held_lateral_torsional(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """It leaves `per_chi_LT` as the factor on the lane's own moment that 6.3.3 needs."""
    for j in range(LANES):
        check_unheld(S[j], Q[j], P[j], job)
    for j in range(LANES):
        check_free_flange(S[j], Q[j], P[j], job)
    for j in range(LANES):
        check_load(S[j], Q[j], P[j], job)
    for j in range(LANES):
        s, q, p, held = S[j], Q[j], P[j], P[j].held
        upright = (s.moment_turn.sin == 0.0) & (s.moment_turn.cos >= 0.0) & (s.no_ltb_rule == 0.0)
        counts = upright & (p.N_cr_LT > 0.0) & ((q.M_cr == 0.0) | (job.candidates > 0.0))
        held.counts = where(counts, 1.0, 0.0)
        about_y = where(counts, fmin(held.utilisation, held.unheld), held.unheld)
        record(p, Check.ltb.value, fmax(about_y, p.ltb_z.utilisation))
        on_own_moment = fmax(held.m / fmax(p.M_y * p.per_My_Rk, TINY), 1.0)
        p.per_chi_LT = where(counts, fmin(on_own_moment, p.per_chi_LT), p.per_chi_LT)
        set_terms(q, p)


@rule
def drop_gain(p: Pair, applies: bool, uniform: float) -> None:
    """k_zy becomes that of `uniform` moment, unless its term in (6.62) is lower without the restraint."""
    unheld = p.k_zy * p.held.per_chi_unheld / p.per_chi_LT
    k_zy = where(applies, fmax(fmin(uniform, unheld), p.k_zy), p.k_zy)
    p.eq_6_62 += (k_zy - p.k_zy) * p.m_by
    p.k_zy = k_zy


@stage
def held_annex_b(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, p = S[j], P[j]
        drop_gain(p, (not is_closed(s)) & (p.M_cr < INF), table_b2(s, p, 1.0))


@stage
def held_in_fire(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        drop_gain(P[j], not is_round(S[j]), k_LT(S[j], Q[j], P[j], UNIFORM[3]))
