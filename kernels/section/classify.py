"""Cross-section class of a pair (5.5, Table 5.2), and the resistances that the class selects.

Classes 1 and 2 go by the plastic neutral axis, with N held fixed and the moments raised to collapse.
Class 3 goes by the elastic stresses.
"""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, clamp, fmax, fmin, where
from slank.kernels.fields import PLATES, Forces, Job, Loads, Pair, Pairs, Plate, Section, Sections
from slank.kernels.section.plates import end_stresses, k_sigma_outstand, stress_ratio, tip_is_worse


@rule
def compressed_share(plate: Plate, p: Pair, stress: float) -> tuple[float, float]:
    """alpha, and the bending in the plate's plane (positive compresses end 2)."""
    along = plate.dy * p.bend_z + plate.dz * p.bend_y
    across = plate.side_y * p.bend_z + plate.side_z * p.bend_y
    bent = fmax(abs(p.bend_y), abs(p.bend_z))
    # The moment about the other axis stresses the whole plate evenly, so it counts as an axial force.
    unloaded = where(along > 0.0, plate.alpha_2, fmax(plate.alpha_1, plate.alpha_2))
    as_web = where(along < 0.0, plate.alpha_1, unloaded) + plate.alpha_n * (p.n_c + across)
    as_flange = where((across > 0.0) | (stress > 0.0), 1.0, 0.0)
    is_flange = (plate.side_y + plate.side_z != 0.0) & (abs(across) >= bent)
    only_stretched = (bent == 0.0) & (p.n_c <= 0.0)
    return where(is_flange | only_stretched, as_flange, clamp(as_web, 0.0, 1.0)), along


@rule
def internal_class(ratio: float, alpha: float, high: float, low: float) -> float:
    """Table 5.2, sheet 1, without divisions or roots. `ratio` is c/(t epsilon), and its limits are

        class 1: 396 / (13 alpha - 1) if alpha > 0.5, else 36 / alpha
        class 2: 456 / (13 alpha - 1) if alpha > 0.5, else 41.5 / alpha
        class 3: 42 / (0.67 + 0.33 psi) if psi > -1, else 62 (1 - psi) sqrt(-psi)

    `high` and `low` are the compressive stresses at the ends, so psi = low / high.
    """
    demand = ratio * where(alpha > 0.5, 13.0 * alpha - 1.0, alpha)
    class_1 = demand <= where(alpha > 0.5, 396.0, 36.0)
    class_2 = demand <= where(alpha > 0.5, 456.0, 41.5)
    above = ratio * (0.67 * high + 0.33 * low) <= 42.0 * high
    below = ratio * ratio * high**3 <= -(62.0**2) * (high - low) ** 2 * low
    bent = low <= -high * (1.0 - 1e-9)
    class_3 = (high <= 0.0) | ((not bent) & above) | (bent & below)
    return where(class_1, 1.0, where(class_2, 2.0, where(class_3, 3.0, 4.0)))


@rule
def outstand_class(ratio: float, alpha: float, tip_compressed: bool, root: float, tip: float) -> float:
    """Table 5.2, sheet 2, squared. `ratio` is c/(t epsilon), and its limits are

    class 1: 9 / alpha if the tip is compressed, else 9 / (alpha sqrt(alpha))
    class 2: the same with 10
    class 3: 21 sqrt(k_sigma), and at least 14
    """
    demand = (ratio * alpha) ** 2 * where(tip_compressed, 1.0, alpha)
    psi = stress_ratio(root, tip)
    k_sigma = k_sigma_outstand(psi, tip_is_worse(root, tip), 1.0 / (abs(psi) + 0.34))
    class_3 = (fmax(root, tip) <= 0.0) | (ratio <= 14.0) | (ratio * ratio <= 21.0**2 * k_sigma)
    return where(demand <= 9.0**2, 1.0, where(demand <= 10.0**2, 2.0, where(class_3, 3.0, 4.0)))


@rule
def per_M_eff(s: Section, axis: int, moment: float) -> float:
    return where(moment >= 0.0, s.per_Meff[2 * axis], s.per_Meff[2 * axis + 1])


@rule
def set_stresses(s: Section, q: Forces, p: Pair) -> None:
    p.n_c = -q.N * q.gamma_M0 * s.per_N_pl
    m_y, m_z = q.My * s.per_Mpl_y, -q.Mz * s.per_Mpl_z
    scale = 1.0 / fmax(fmax(abs(m_y), abs(m_z)), TINY)
    p.bend_y = m_y * scale
    p.bend_z = m_z * scale
    p.elastic.mean = -q.N * s.per_A
    p.elastic.slope_y = -q.Mz * s.per_Iz
    p.elastic.slope_z = q.My * s.per_Iy


@rule
def classify_internal(s: Section, q: Forces, p: Pair, i: int) -> None:
    first, second = end_stresses(s.internal[i], p.elastic)
    high, low = fmax(first, second), fmin(first, second)
    alpha, _ = compressed_share(s.internal[i], p, high)
    found = internal_class(s.internal_ratio[i] * q.per_epsilon_factor, alpha, high, low)
    p.section_class = fmax(p.section_class, found)


@rule
def classify_outstand(s: Section, q: Forces, p: Pair, i: int) -> None:
    root, tip = end_stresses(s.outstand[i], p.elastic)
    alpha, along = compressed_share(s.outstand[i], p, fmax(root, tip))
    found = outstand_class(s.outstand_ratio[i] * q.per_epsilon_factor, alpha, along >= 0.0, root, tip)
    p.section_class = fmax(p.section_class, found)


@stage
def classify(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        set_stresses(S[j], Q[j], P[j])

    # A plate that is class 1 in uniform compression is class 1 under any load.
    for i in range(PLATES):
        needed = False
        for j in range(LANES):
            needed |= S[j].internal_ratio[i] * Q[j].per_epsilon_factor > 33.0
        if needed:
            for j in range(LANES):
                classify_internal(S[j], Q[j], P[j], i)
    for i in range(PLATES):
        needed = False
        for j in range(LANES):
            needed |= (S[j].outstand_ratio[i] * Q[j].per_epsilon_factor > 9.0) & (P[j].section_class < 4.0)
        if needed:
            for j in range(LANES):
                classify_outstand(S[j], Q[j], P[j], i)


@stage
def class_resistances(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Table 6.7."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        plastic, effective = p.section_class < 2.5, p.section_class > 3.5
        shifted = where(effective, fmin(q.N, 0.0), 0.0)
        p.lag = 1.0
        p.dM_y = shifted * s.e_Ny
        p.dM_z = -shifted * s.e_Nz
        p.per_N_Rk = where(effective & (q.N < 0.0), s.per_N_c, s.per_N_pl)
        p.per_M_y = where(plastic, s.per_Mpl_y, s.per_Mel_y)
        p.per_M_z = where(plastic, s.per_Mpl_z, s.per_Mel_z)
        p.per_M_y = where(effective, per_M_eff(s, 0, q.My), p.per_M_y)
        p.per_M_z = where(effective, per_M_eff(s, 1, q.Mz), p.per_M_z)
