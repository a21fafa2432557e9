"""What web openings do to the whole member: the limits of scope, stability and deflection."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, fmax, fmin, where
from slank.kernels.fields import ROLLED_I, WELDED_I, Cut, Job, Loads, Pairs, Section, Sections
from slank.kernels.openings.load_layout import OpeningServices
from slank.kernels.openings.tees import is_small, net_inertia, opening_modulus, outstand, tee, tee_depth
from slank.kernels.section.material import E, G
from slank.kernels.verdict import Check, record

# Lets an opening that is exactly at a limit meet it.
SLACK = 1.0 + 1e-12


@rule
def fits(s: Section, cut: Cut) -> bool:
    """Table 8.1. Both T's meet the limit for the one in compression, and keep their fillets."""
    top, bottom = tee_depth(s, True, cut.h_o, cut.e_o), tee_depth(s, False, cut.h_o, cut.e_o)
    circular = cut.circular > 0.0
    sized = (
        (cut.h_o <= where(circular, 0.8, 0.75) * s.h * SLACK)
        & (cut.a_o <= 2.5 * cut.h_o * SLACK)
        & (fmin(top, bottom) * SLACK >= fmax(cut.a_o / 12.0, 0.1 * s.h))
        & (fmin(top - s.t_top, bottom - s.t_bot) * SLACK >= where(circular, 30.0, 0.0))
    )
    clear = fmin(outstand(s, True, cut.h_o, cut.e_o), outstand(s, False, cut.h_o, cut.e_o)) >= 0.0
    return clear & (sized | is_small(s, cut))


@rule
def refuse(s: Section, broken: bool, reason: float) -> None:
    s.unverified = where(broken & (s.unverified == 0.0), reason, s.unverified)


@stage
def net_section(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Check the scope (1.2), and find the smallest net section. Its I_T is used for the whole member."""
    for j in range(LANES):
        s = S[j]
        turned = (s.moment_turn.sin != 0.0) | (s.moment_turn.cos < 0.0)
        refuse(s, ((s.kind != ROLLED_I) & (s.kind != WELDED_I)) | turned, Check.opening_section.value)
        refuse(s, job.openings.close > 0.0, Check.opening_spacing.value)
        refuse(s, s.panel[0].h_w > 121.0 * s.epsilon * s.tw, Check.opening_slender_web.value)
        s.net.A_share, s.net.W_share, s.net.per_M_o = 1.0, 1.0, 0.0
    deepest = 0.0
    for i in range(int(job.openings.count)):
        cut = job.openings.cut[i]
        deepest = fmax(deepest, cut.h_o)
        for j in range(LANES):
            s = S[j]
            refuse(s, not fits(s, cut), Check.opening_size.value)
            removed, valid = cut.h_o * s.tw, s.unverified == 0.0
            lever = abs(0.5 * (s.h - s.t_bot) + cut.e_o - s.panel[0].flange[1].to_neutral_axis)
            W_share = 1.0 - removed * (lever + 0.25 * cut.h_o) / s.Wpl_y
            W_o = fmin(opening_modulus(s, cut, True, s.tw), opening_modulus(s, cut, False, s.tw))
            large = valid & (not is_small(s, cut))
            s.net.A_share = fmin(where(valid, 1.0 - removed * s.per_A, 1.0), s.net.A_share)
            s.net.W_share = fmin(where(valid, W_share, 1.0), s.net.W_share)
            s.net.per_M_o = fmax(where(large, s.per_fy / W_o, 0.0), s.net.per_M_o)
    for j in range(LANES):
        s = S[j]
        s.It -= where(s.unverified == 0.0, deepest * s.tw**3 / 3.0, 0.0)


@stage
def net_member(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """6.3 with the weakest opening's resistance everywhere. The draft does not cover columns (1.2)."""
    for j in range(LANES):
        s, p = S[j], P[j]
        column = -Q[j].N * s.per_N_cr_TF > 0.04  # EN 1993-1-1 6.3.1.2(4)
        record(p, Check.opening_column.value, where(column, INF, 0.0))
        p.per_My_Rk = fmax(p.per_My_Rk / s.net.W_share, s.net.per_M_o)
        p.per_N_Rk /= s.net.A_share


@stage
def opening_deflection(S: Sections, Q: OpeningServices, P: Pairs, job: Job) -> None:
    """Deflection from the lost stiffness and the T's sway, by virtual work. Each adds its largest value."""
    for j in range(LANES):
        P[j].opening.deflection = 0.0
    for i in range(int(job.openings.count)):
        cut = job.openings.cut[i]
        for j in range(LANES):
            s, q = S[j], Q[j]
            top = tee(s, True, outstand(s, True, cut.h_o, cut.e_o), s.tw, False)
            bottom = tee(s, False, outstand(s, False, cut.h_o, cut.e_o), s.tw, False)
            # Both lengths exceed the opening: stress spreads back into the web, and the T's ends rotate.
            bent, swayed = cut.a_o + cut.h_o, cut.a_eff + 0.5 * (s.h - cut.h_o)
            bending = bent * (1.0 / net_inertia(s.h, top, bottom)[0] - s.per_Iy) / E
            sway = swayed**3 / (12.0 * E * (top.I_y + bottom.I_y))
            shear = 1.2 * swayed / (G * (s.h - cut.h_o) * s.tw)
            P[j].opening.deflection += q.Mm[i] * bending + q.Vv[i] * (sway + shear)
    for j in range(LANES):
        p = P[j]
        p.deflection += p.opening.deflection
        record(p, Check.deflection.value, p.deflection / Q[j].allowed_deflection)
