"""Lateral-torsional buckling (6.3.2), about whichever axis is the strong one."""

from slank.kernels.buckling import per_chi
from slank.kernels.classify import per_M_eff
from slank.kernels.fields import BANDS, Job, Loads, Pairs, Section, Sections
from slank.kernels.jit import rule, stage
from slank.kernels.lanes import LANES
from slank.kernels.material import E, G
from slank.kernels.simd import INF, TINY, blend, fmax, fmin, sqrt, where
from slank.kernels.verdict import Check, record


@rule
def load_height(s: Section, job: Job) -> float:
    """Above the shear centre."""
    return job.load_top * (s.z_top - s.z_s) + job.load_bottom * (s.z_bottom - s.z_s) + job.load_offset


@stage
def ltb_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s = S[j]
        band = where(s.h_over_b <= 2.0 + 1e-12, 0.0, where(s.h_over_b <= 3.1, 1.0, 2.0))
        curve = job.lateral[int(s.kind * BANDS + band)]
        # 6.3.2.3 is for bending about the web's strong axis; its place is taken by curve d of 6.3.2.2.
        usual = s.z_strong == 0.0
        s.alpha_LT = where(usual, curve.alpha, 0.76)
        s.lambda_LT_0 = where(usual, curve.lambda_0, 0.2)
        s.beta = where(usual, curve.beta, 1.0)
        s.rolled_case = where(usual, curve.rolled_case, 0.0)
        s.lambda_LT_negligible = curve.negligible
    for j in range(LANES):
        s = S[j]
        can_tip = abs(s.Iy - s.Iz) > 1e-9 * s.Iy
        s.EI_weak = where(can_tip, E * fmin(s.Iy, s.Iz), 0.0)
        s.GIt = G * s.It
        s.z_g = where(s.z_strong > 0.0, 0.0, load_height(s, job))


@rule
def design_moment(s: Section, axis: int, M: float, dM: float, per_M: float) -> tuple[float, float, float]:
    """|M + dM| for 6.3.3, 1/M_Rk, and the side in compression: 1, -1, or 0 for either.

    The shift moment dM acts along the whole member and M may not, so it never gives relief.
    """
    together, shift_wins = M * dM >= 0.0, abs(dM) > abs(M)
    side = where(together | (not shift_wins), where(M + dM >= 0.0, 1.0, -1.0), 0.0)
    per_M = where(shift_wins, fmax(per_M_eff(s, axis, dM), where(M == 0.0, 0.0, per_M)), per_M)
    return where(together, abs(M + dM), fmax(abs(M), abs(dM))), per_M, side


@rule
def uniform_moment(N_cr: float, stiffness: float, lever: float) -> float:
    """M_cr between forks. `stiffness` is G I_T + pi^2 E I_w / L^2; a positive `lever` stabilises."""
    return N_cr * lever + sqrt(N_cr * (stiffness + N_cr * lever * lever))


@stage
def uniform_critical_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    cantilever = job.cantilever > 0.0
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        My, per_M_y, side = design_moment(s, 0, q.My, p.dM_y, p.per_M_y)
        Mz, per_M_z, _ = design_moment(s, 1, q.Mz, p.dM_z, p.per_M_z)
        swap = s.z_strong > 0.0
        p.M_strong, p.per_M_strong = where(swap, Mz, My), where(swap, per_M_z, per_M_y)
        p.M_weak, p.per_M_weak = where(swap, My, Mz), where(swap, per_M_y, per_M_z)
        p.z_j = where(swap, 0.0, where(side == 0.0, -abs(s.z_j), side * s.z_j))
        p.N_cr_LT = s.EI_weak * q.pi2_per_L2
        p.torsion = s.GIt + E * s.Iw * q.pi2_per_L2
        # A cantilever is half of a span twice as long. Its root may be free to warp.
        N_cr, torsion = where(cantilever, 0.25, 1.0) * p.N_cr_LT, where(cantilever, s.GIt, p.torsion)
        p.M_cr_0 = where(N_cr > 0.0, uniform_moment(N_cr, torsion, p.z_j), INF)
        p.M_cr = p.M_cr_0


@stage
def given_critical_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The engineer's M_cr, or the three-factor formula with the engineer's C1 and C2."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        # C3 is unknown: a larger flange helps under uniform moment only, and a C1 above that of a
        # triangular diagram may mean that the smaller flange is compressed too.
        z_j = where(q.C1 == 1.0, p.z_j, where(q.C1 > 1.88, -abs(p.z_j), fmin(p.z_j, 0.0)))
        formula = q.C1 * uniform_moment(p.N_cr_LT, p.torsion, z_j - q.C2 * s.z_g)
        p.M_cr = where(q.M_cr > 0.0, q.M_cr, where((q.C1 > 0.0) & (p.N_cr_LT > 0.0), formula, p.M_cr))


@stage
def shift_moment(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """N e_N is uniform along the member, so its share gains nothing from the diagram of M."""
    shifted = False
    for j in range(LANES):
        p = P[j]
        p.shift_strong = p.shift_weak = 0.0
        shifted |= (p.dM_y != 0.0) | (p.dM_z != 0.0)
    if shifted:
        for j in range(LANES):
            q, p, swap = Q[j], P[j], S[j].z_strong > 0.0
            p.shift_strong = abs(where(swap, p.dM_z, p.dM_y)) / fmax(p.M_strong, TINY)
            p.shift_weak = abs(where(swap, p.dM_y, p.dM_z)) / fmax(p.M_weak, TINY)
            mixed = 1.0 / blend(1.0 / p.M_cr, 1.0 / p.M_cr_0, p.shift_strong)
            # M_cr of a diagram's lesser sign is in proportion to that moment, which may be next to nothing.
            scale = where(q.share > 0.0, fmin(1.0 / q.share, fmax(p.M_strong / abs(q.My), 1.0)), 1.0)
            p.M_cr = where((q.M_cr == 0.0) & (p.shift_strong > 0.0), fmin(p.M_cr * scale, mixed), p.M_cr)


@stage
def small_flange(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """A wide flange makes z the strong axis, but does not stop a narrow one from swinging about it.

    So My on an open section is checked whenever it compresses the smaller flange, and 6.3.3 takes its chi.
    """
    needed = False
    for j in range(LANES):
        needed |= (S[j].z_strong > 0.0) & (S[j].z_j != 0.0) & (S[j].A_cell == 0.0)
    if not needed:
        return
    cantilever = job.cantilever > 0.0
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        side = design_moment(s, 0, q.My, p.dM_y, p.per_M_y)[2]
        # The width of a stretched flange adds to z_j only if it twists as a rigid plate; z_s leaves it out.
        z_j = where(side == 0.0, -fmax(abs(s.z_j), abs(s.z_s)), fmin(side * s.z_j, side * s.z_s))
        applies = (s.z_strong > 0.0) & (z_j < 0.0) & (s.A_cell == 0.0) & (q.pi2_per_L2 > 0.0)
        # Uniform moment, with C2 = 0.5 for the height of a diagram's load, whichever way that acts.
        lever = z_j - where(q.share > 0.0, 0.5 * abs(load_height(s, job)), 0.0)
        N_cr = where(cantilever, 0.25, 1.0) * E * s.Iz * q.pi2_per_L2
        M_cr = uniform_moment(N_cr, where(cantilever, s.GIt, p.torsion), lever)
        hot = q.k_E > 0.0
        slenderness = 1.0 / sqrt(p.per_M_weak * M_cr * where(hot, q.gamma_M1 * q.k_E, 1.0))
        reduction = per_chi(slenderness, where(hot, p.fire.alpha, 0.76), where(hot, 0.0, 0.2), 1.0)
        p.per_M_weak *= where(applies, reduction, 1.0)
        record(p, Check.ltb_small_flange.value, where(applies, abs(q.My) * q.gamma_M1 * p.per_M_weak, 0.0))


@stage
def lateral_torsional(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        swap, rolled = s.z_strong > 0.0, s.rolled_case > 0.0
        M = abs(where(swap, q.Mz, q.My))
        square = 1.0 / (p.per_M_strong * p.M_cr)
        slenderness = p.lambda_LT = sqrt(square)
        cap = where(rolled, fmax(square, 1.0), 1.0)  # chi_LT <= 1 and 1/lambda^2
        reduction = fmax(per_chi(slenderness, s.alpha_LT, s.lambda_LT_0, s.beta), cap)
        f = 1.0 - 0.5 * (1.0 - blend(q.k_c, 1.0, p.shift_strong)) * fmax(
            1.0 - 2.0 * (slenderness - 0.8) ** 2, 0.0
        )  # (6.58)
        p.f = where(rolled & (job.f_modification > 0.0), f, 1.0)
        limit = s.lambda_LT_negligible**2  # 6.3.2.2(4)
        exempt = (job.ignore_negligible > 0.0) & ((square <= limit) | (p.M_strong <= limit * p.M_cr))
        p.per_chi_LT = where(exempt, 1.0, fmax(reduction * p.f, cap))
        per_M_b = q.gamma_M1 * p.per_M_strong * p.per_chi_LT  # (6.55)
        record(p, Check.ltb.value, where(exempt | (p.M_cr == INF), 0.0, M * per_M_b))
        p.n_b = fmax(-q.N, 0.0) * q.gamma_M1 * p.per_N_Rk
        p.m_strong = p.M_strong * per_M_b
        p.m_weak = p.M_weak * q.gamma_M1 * p.per_M_weak
