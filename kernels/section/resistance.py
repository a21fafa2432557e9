"""Resistance of the cross-section to N, My, Mz, Vy and Vz, alone and together (6.2.3 to 6.2.10)."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, TINY, clamp, fmax, fmin, power, where
from slank.kernels.fields import I_RULE, Job, Loads, Pair, Pairs, Section, Sections
from slank.kernels.section.classify import per_M_eff
from slank.kernels.section.effective import find_peak_stress, set_plane
from slank.kernels.section.material import web_share
from slank.kernels.verdict import Check, record


@rule
def moment_left(n: float, a: float) -> float:
    """M_N,Rd / M_pl,Rd = (1 - n) / (1 - 0.5 a) <= 1, by (6.36)."""
    return clamp((1.0 - n) / (1.0 - 0.5 * a), 0.0, 1.0)


@rule
def over(moment: float, left: float) -> float:
    """A utilisation, `moment` / `left`. With no resistance left it is inf, or 0 if there is no load."""
    return where(left > 0.0, moment / left, where(moment > 0.0, INF, 0.0))


@rule
def plastic_interaction(
    kind: float, n: float, m_y: float, m_z: float, a: float, curved: bool
) -> tuple[float, float, float, float]:
    """M_N,Rd / M_pl,Rd about y and z, the worse single-axis utilisation, and the biaxial value.

    Doubly symmetric I sections follow 6.2.9.1, and other shapes the linear sum (6.2), n + m_y + m_z.

        (6.37), (6.38): M_N,z,Rd = M_pl,z,Rd (1 - ((n - a) / (1 - a))^2) if n > a, else M_pl,z,Rd
        (6.41): (My / M_N,y,Rd)^2 + (Mz / M_N,z,Rd)^beta <= 1, with beta = 5 n >= 1

    `curved` may be False if n <= 0.2 in all lanes. Then beta is 1, and the power is skipped.
    """
    left_y = moment_left(n, a)
    left_z = fmax(1.0 - (fmax(n - a, 0.0) / (1.0 - a)) ** 2, 0.0)  # (6.37), (6.38)
    u_y, u_z = over(m_y, left_y), over(m_z, left_z)
    biaxial = u_y * u_y + where(curved & (n > 0.2), power(u_z, 5.0 * n), u_z)  # (6.41)
    is_I = kind == I_RULE
    return (
        left_y,
        left_z,
        where(is_I, fmax(u_y, u_z), n + fmax(m_y, m_z)),
        where(is_I, biaxial, n + m_y + m_z),
    )


@rule
def record_plastic(s: Section, p: Pair, curved: bool) -> None:
    p.left_y, p.left_z, single, p.eq_6_41 = plastic_interaction(
        s.plastic_rule, p.n, p.m_y, p.m_z, s.a_w, curved
    )
    plastic = (p.section_class < 2.5) & (s.plastic_rule <= I_RULE)  # see families.py for the rest
    record(p, Check.bending_axial.value, where(plastic, single, 0.0))
    record(p, Check.biaxial.value, where(plastic & (p.m_y * p.m_z > 0.0), p.eq_6_41, 0.0))


@stage
def resistance(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    any_plastic, any_elastic, curved = False, False, False
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        gamma = q.gamma_M0
        p.n = abs(q.N) * gamma * p.per_N_Rk
        p.m_y = abs(q.My) * gamma * p.per_M_y
        p.m_z = abs(q.Mz) * gamma * p.per_M_z
        p.u_elastic = 0.0
        # Compression goes by the class in uniform compression, whatever the class of the pair.
        record(p, Check.axial.value, abs(q.N) * gamma * where(q.N < 0.0, s.per_N_c, s.per_N_pl))
        record(p, Check.bending_y.value, p.m_y)
        record(p, Check.bending_z.value, p.m_z)
        record(p, Check.shear_y.value, abs(q.Vy) * gamma * s.per_Vpl_y)
        on_outstands = fmax(abs(q.Vy) * s.per_V_outstand_y, abs(q.Vz) * s.per_V_outstand_z)
        record(p, Check.outstand_shear.value, where(on_outstands * gamma > 1.0, INF, 0.0))
        record(p, Check.shear_z.value, abs(q.Vz) * gamma * s.per_Vpl_z)
        any_plastic |= p.section_class < 2.5
        any_elastic |= p.section_class > 2.5
        curved |= p.n > 0.2

    if any_plastic and curved:
        for j in range(LANES):
            record_plastic(S[j], P[j], True)
    elif any_plastic:
        for j in range(LANES):
            record_plastic(S[j], P[j], False)

    if any_elastic:
        for j in range(LANES):
            p = P[j]
            set_plane(p.plane, p.elastic.mean, p.elastic.slope_y, p.elastic.slope_z)
        find_peak_stress(S, P)
        for j in range(LANES):
            s, q, p = S[j], Q[j], P[j]
            My, Mz = q.My + p.dM_y, q.Mz + p.dM_z
            eq_4_15 = p.n + q.gamma_M0 * (abs(My) * per_M_eff(s, 0, My) + abs(Mz) * per_M_eff(s, 1, Mz))
            class_3 = where(p.section_class == 3.0, p.peak_stress * q.gamma_M0 * s.per_fy, 0.0)  # (6.42)
            class_4 = where(p.section_class == 4.0, eq_4_15, 0.0)
            p.u_elastic = class_3 + class_4
            record(p, Check.elastic_stress.value, class_3)
            record(p, Check.effective_section.value, class_4)


@rule
def shear_reduction(utilisation: float) -> float:
    """rho = (2 V_Ed / V_pl,Rd - 1)^2 of 6.2.8(3); 0 up to half of V_pl,Rd."""
    return clamp(2.0 * utilisation - 1.0, 0.0, 1.0) ** 2


@rule
def share_left(flanges: float, webs: float, rho_y: float, rho_z: float) -> float:
    """The share of a plastic resistance that is left under shear.

    `flanges` and `webs` are the shares that each resists alone. The result is a sum of admissible stress
    fields, so a lower bound. For equal flanges under Vz it is (6.30): W_pl,y - rho A_w^2 / (4 t_w).
    """
    left = 1.0 - fmax(rho_y, rho_z) + fmax(rho_z - rho_y, 0.0) * flanges + fmax(rho_y - rho_z, 0.0) * webs
    return fmax(left, TINY)


@stage
def high_shear(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """6.2.8 and 6.2.10: beyond half of V_pl,Rd, the shear area alone loses strength."""
    needed = False
    for j in range(LANES):
        p = P[j]
        needed |= fmax(p.check[Check.shear_y.value], p.check[Check.shear_z.value]) > 0.5
    if not needed:
        return
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        rho_y = p.rho_y = shear_reduction(p.check[Check.shear_y.value])
        rho_z = p.rho_z = shear_reduction(p.check[Check.shear_z.value])
        per_Wy, per_Wz, web = s.per_Mpl_y * s.fy, s.per_Mpl_z * s.fy, s.web[0]
        # In class 4 the effective flanges carry a smaller share of the moment.
        buckled = where(q.My >= 0.0, web.M_f[0] / web.M_pl[0], web.M_f[1] / web.M_pl[1])
        flanges_y = fmin(s.flanges.Wpl_y * per_Wy, where(p.section_class > 3.5, buckled, 1.0))
        lost, squeezed = web.lost[0] + web.lost[1], (p.section_class > 3.5) & (q.N < 0.0)
        flanges_N = fmin(s.flanges.A * s.per_A, where(squeezed, fmax(s.flanges.A - lost, 0.0) / s.A_eff, 1.0))
        webs_N = fmin(
            s.webs.A * s.per_A, where(squeezed, fmax(s.webs.A - (s.A - s.A_eff - lost), 0.0) / s.A_eff, 1.0)
        )
        left_N = share_left(flanges_N, webs_N, rho_y, rho_z)
        # Webs alone reach their plastic moments in classes 1 and 2 only.
        compact = where(p.section_class < 2.5, 1.0, 0.0)
        left_y = share_left(flanges_y, compact * s.webs.Wpl_y * per_Wy, rho_y, rho_z)
        left_z = share_left(s.flanges.Wpl_z * per_Wz, compact * s.webs.Wpl_z * per_Wz, rho_y, rho_z)
        p.M_y_V = left_y / p.per_M_y
        n, m_y, m_z = p.n / left_N, p.m_y / left_y, p.m_z / left_z
        p.sheared.A, p.sheared.n, p.sheared.m_y, p.sheared.m_z = s.A * left_N, n, m_y, m_z
        A_flanges = (s.panel[0].flange[0].A + s.panel[0].flange[1].A) * (1.0 - rho_y)
        _, _, single, both = plastic_interaction(
            s.plastic_rule, n, m_y, m_z, web_share(s.A * left_N, A_flanges), True
        )
        plastic = fmax(fmax(single, where(m_y * m_z > 0.0, both, 0.0)), n)
        # An elastic resistance loses no more, in proportion, than the plastic one.
        elastic = p.u_elastic * (n + m_y + m_z) / fmax(p.n + p.m_y + p.m_z, TINY)
        reduced = where(p.section_class < 2.5, where(s.plastic_rule <= I_RULE, plastic, 0.0), elastic)
        record(p, Check.bending_shear.value, where(rho_y + rho_z > 0.0, reduced, 0.0))
