"""What sections other than I and hat need: their own axes, classes and plastic interaction."""

import math

from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import INF, fmax, fmin, power, sqrt, where
from slank.kernels.fields import (
    BOX_RULE,
    I_RULE,
    NO_LOAD,
    PLATES,
    RECTANGLE_RULE,
    TUBE_RULE,
    Job,
    Loads,
    MomentFactor,
    Pairs,
    Section,
    Sections,
    Turn,
)
from slank.kernels.section.material import web_share
from slank.kernels.section.plates import end_stresses
from slank.kernels.section.resistance import moment_left, over
from slank.kernels.verdict import Check, raise_to, record


@rule
def cosine_and_sine(turn: Turn) -> tuple[float, float]:
    return where((turn.cos == 0.0) & (turn.sin == 0.0), 1.0, turn.cos), turn.sin


@rule
def turn_sizes(cos: float, sin: float, y: float, z: float) -> tuple[float, float]:
    """The largest sizes, in turned axes, of a vector whose two components have unknown signs."""
    return abs(cos * y) + abs(sin * z), abs(cos * z) + abs(sin * y)


@rule
def turned_pair(y: float, z: float, uniform: float, sin: float) -> tuple[float, float]:
    """Factors about the two axes: kept, swapped, or those of uniform moment if the diagrams mix."""
    swap = abs(sin) == 1.0
    return where(sin == 0.0, y, where(swap, z, uniform)), where(sin == 0.0, z, where(swap, y, uniform))


@rule
def turn_factors(y: MomentFactor, z: MomentFactor, sin: float) -> None:
    y.A_0, z.A_0 = turned_pair(y.A_0, z.A_0, UNIFORM[0], sin)
    y.A_1, z.A_1 = turned_pair(y.A_1, z.A_1, UNIFORM[1], sin)
    y.B, z.B = turned_pair(y.B, z.B, UNIFORM[2], sin)
    y.beta, z.beta = turned_pair(y.beta, z.beta, UNIFORM[3], sin)


@stage
def turn_load(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Take the pair's own copy of the load to the section's principal axes, 1.7(4)."""
    for j in range(LANES):
        s, q = S[j], Q[j]
        cos, sin = cosine_and_sine(s.moment_turn)
        My, Mz = cos * q.My + sin * q.Mz, cos * q.Mz - sin * q.My
        # The peaks of two diagrams may lie at different positions, so they must not cancel.
        most_y, most_z = turn_sizes(cos, sin, q.My, q.Mz)
        q.My = where(q.peaks > 0.0, where(My < 0.0, -most_y, most_y), My)
        q.Mz = where(q.peaks > 0.0, where(Mz < 0.0, -most_z, most_z), Mz)
        q.EI_delta_y, q.EI_delta_z = turn_sizes(cos, sin, q.EI_delta_y, q.EI_delta_z)
        turn_factors(q.Cm_y, q.Cm_z, sin)
        upright = cos == 1.0  # else the My diagram is not that of the strong axis
        q.k_c, q.CmLT = where(upright, q.k_c, 1.0), where(upright, q.CmLT, 1.0)
        q.beta_LT, q.share = where(upright, q.beta_LT, UNIFORM[3]), where(upright, q.share, 0.0)
        along_y, along_z = q.spread_y, q.spread_z
        q.spread_y = fmax(where(cos != 0.0, along_y, NO_LOAD), where(sin != 0.0, along_z, NO_LOAD))
        q.spread_z = fmax(where(cos != 0.0, along_z, NO_LOAD), where(sin != 0.0, along_y, NO_LOAD))
        q.downward = where(upright, q.downward, 0.0)
        cos, sin = cosine_and_sine(s.shear_turn)
        Vy, Vz = turn_sizes(cos, sin, q.Vy, q.Vz)
        q.Vy, q.Vz = where(cos == 1.0, q.Vy, Vy), where(cos == 1.0, q.Vz, Vz)


@stage
def family_class(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Table 5.2, sheet 3, and the class of sections without plates."""
    for j in range(LANES):
        P[j].peak_stress = INF
    for i in range(PLATES):
        for j in range(LANES):
            plate, p = S[j].outstand[i], P[j]
            root, tip = end_stresses(plate, p.elastic)
            p.peak_stress = where(plate.c > 0.0, fmin(fmin(root, tip), p.peak_stress), p.peak_stress)
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        per_epsilon = q.per_epsilon_factor / s.epsilon
        # Shear and torsion buckle a thin shell too.
        squeezed = (q.N < 0.0) | (abs(q.My) + abs(q.Mz) + abs(q.Vy) + abs(q.Vz) + abs(q.T) > 0.0)
        ratio = where(squeezed, s.tube_ratio * per_epsilon**2, 0.0)
        tube = where(ratio <= 50.0, 1.0, where(ratio <= 70.0, 2.0, where(ratio <= 90.0, 3.0, 4.0)))
        wholly_compressed = (q.N < 0.0) & (p.peak_stress >= 0.0)
        angle = where(wholly_compressed & (s.angle_ratio * per_epsilon > 1.0), 4.0, 1.0)
        p.section_class = fmax(fmax(p.section_class, s.given_class), fmax(tube, angle))
        record(p, Check.slender_tube.value, where(tube == 4.0, INF, 0.0))


@stage
def resultant_shear(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Tubes and bars have one shear area for every direction."""
    for j in range(LANES):
        p = P[j]
        u_y, u_z = p.check[Check.shear_y.value], p.check[Check.shear_z.value]
        both = where(S[j].plastic_rule >= TUBE_RULE, sqrt(u_y * u_y + u_z * u_z), 0.0)
        record(p, Check.shear_z.value, where(u_z > 0.0, fmax(u_z, both), 0.0))
        record(p, Check.shear_y.value, where(u_y > 0.0, fmax(u_y, both), 0.0))


@rule
def quarter_cosine(n: float) -> float:
    """cos(n pi / 2) for 0 <= n <= 1, to 1e-10."""
    x = (0.5 * math.pi * n) ** 2
    tail = 1.0 - x / 90.0 * (1.0 - x / 132.0 * (1.0 - x / 182.0))
    return 1.0 - x / 2.0 * (1.0 - x / 12.0 * (1.0 - x / 30.0 * (1.0 - x / 56.0 * tail)))


@rule
def box_shares(s: Section) -> tuple[float, float]:
    """a_w and a_f of 6.2.9.1(5)."""
    return web_share(s.A, s.b_top * s.t_top + s.b_bot * s.t_bot), web_share(s.A, 2.0 * s.h * s.tw)


@rule
def own_interaction(
    s: Section, n: float, m_y: float, m_z: float, a_w: float, a_f: float
) -> tuple[float, float, float, float]:
    """As `plastic_interaction`, for boxes (6.39, 6.40), tubes (6.2.9.1(6)) and bars (6.32).

    M_N,Rd / M_pl,Rd is (1 - n) / (1 - 0.5 a) <= 1 for a box, 1 - n^1.7 for a tube, 1 - n^2 for a rectangle
    and cos(n pi / 2) for a round bar. A box has alpha = beta = 1.66 / (1 - 1.13 n^2) <= 6 in (6.41).
    """
    box, bar, tube = s.plastic_rule == BOX_RULE, s.plastic_rule == RECTANGLE_RULE, s.plastic_rule == TUBE_RULE
    n = fmin(n, 1.0)
    left = where(n < 1.0, where(bar, 1.0 - n * n, where(tube, 1.0 - power(n, 1.7), quarter_cosine(n))), 0.0)
    left_y, left_z = where(box, moment_left(n, a_w), left), where(box, moment_left(n, a_f), left)
    u_y, u_z = over(m_y, left_y), over(m_z, left_z)
    exponent = where(box, 1.66 / fmax(1.0 - 1.13 * n * n, 1.66 / 6.0), where(bar, 1.73 + 1.8 * n**3, 2.0))
    # A round section is checked for the resultant moment.
    single = where(box | bar, fmax(u_y, u_z), sqrt(u_y * u_y + u_z * u_z))
    return left_y, left_z, single, power(u_y, exponent) + power(u_z, exponent)


@rule
def both_count(s: Section, m_y: float, m_z: float) -> bool:
    """Whether (6.41) is needed besides the single-axis checks. For a round section it is not."""
    return (m_y * m_z > 0.0) & ((s.plastic_rule == BOX_RULE) | (s.plastic_rule == RECTANGLE_RULE))


@stage
def family_interaction(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """6.2.9.1 for boxes, tubes and bars; then again with the resistances reduced for shear, 6.2.10."""
    any_own, any_shear = False, False
    for j in range(LANES):
        any_own |= S[j].plastic_rule > I_RULE
        any_shear |= fmax(P[j].check[Check.shear_y.value], P[j].check[Check.shear_z.value]) > 0.5
    if not any_own:
        return
    for j in range(LANES):
        s, p = S[j], P[j]
        own = (s.plastic_rule > I_RULE) & (p.section_class < 2.5)
        a_w, a_f = box_shares(s)
        left_y, left_z, single, both = own_interaction(s, p.n, p.m_y, p.m_z, a_w, a_f)
        p.left_y, p.left_z = where(own, left_y, p.left_y), where(own, left_z, p.left_z)
        p.eq_6_41 = where(own, both, p.eq_6_41)
        raise_to(p, Check.bending_axial.value, own, single)
        raise_to(p, Check.biaxial.value, own, where(both_count(s, p.m_y, p.m_z), both, 0.0))
    if any_shear:
        for j in range(LANES):
            s, p, rest = S[j], P[j], P[j].sheared
            a_w = web_share(rest.A, (s.b_top * s.t_top + s.b_bot * s.t_bot) * (1.0 - p.rho_y))
            a_f = web_share(rest.A, 2.0 * s.h * s.tw * (1.0 - p.rho_z))
            _, _, single, both = own_interaction(s, rest.n, rest.m_y, rest.m_z, a_w, a_f)
            own = (s.plastic_rule > I_RULE) & (p.section_class < 2.5) & (p.rho_y + p.rho_z > 0.0)
            worst = fmax(fmax(single, where(both_count(s, rest.m_y, rest.m_z), both, 0.0)), rest.n)
            raise_to(p, Check.bending_shear.value, own, worst)


@stage
def unsymmetric_ltb(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Without an axis of symmetry the M_cr formulas do not apply: not verified unless M_cr is given."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        about_y = (q.My != 0.0) & (p.N_cr_LT > 0.0) & (s.no_ltb_rule > 0.0)
        about_z = (p.ltb_z.utilisation > 0.0) & (s.no_ltb_rule_z > 0.0)
        # A given M_cr is for one section, so a search among several cannot use it.
        given = (q.M_cr > 0.0) & (job.candidates <= 1.0)
        record(p, Check.no_ltb_rule.value, where((about_y | about_z) & (not given), INF, 0.0))
