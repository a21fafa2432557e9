"""St Venant torsion, alone and with the other forces (6.2.7). Warping torsion is left out."""

from slank.kernels.engine.jit import stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, fmax, power, sqrt, where
from slank.kernels.fields import I_RULE, ROUND_RULE, TUBE_RULE, Job, Loads, Pairs, Sections
from slank.kernels.section.families import both_count, box_shares, own_interaction
from slank.kernels.section.material import ROOT3
from slank.kernels.section.resistance import over, plastic_interaction
from slank.kernels.verdict import Check, record


@stage
def torsion(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Lowers V_pl,Rd to V_pl,T,Rd, which 6.2.8(4) then uses too.

    With t = T_Ed / T_Rd, the factor is sqrt(1 - t / 1.25) for open sections and 1 - t for closed ones.
    """
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.T_Rk = s.Wt_pl * s.fy / ROOT3
        t = over(abs(q.T) * q.gamma_M0, p.T_Rk)
        record(p, Check.no_torsion_modulus.value, where(p.T_Rk > 0.0, 0.0, t))
        record(p, Check.torsion.value, t)  # (6.23)
        # (6.26) for open sections and (6.28) for closed ones. In a round bar, a core carries the shear.
        is_open = (s.A_cell == 0.0) & (s.plastic_rule < TUBE_RULE)
        exponent = where(is_open, 0.5, where(s.plastic_rule == ROUND_RULE, 2 / 3, 1.0))
        p.shear_left = where(t > 0.0, power(fmax(1.0 - t * where(is_open, 0.8, 1.0), 0.0), exponent), 1.0)
        # Above t = 1 the section fails in torsion alone, which is then reported as governing.
        left = where(t > 1.0, 1.0, p.shear_left)
        record(p, Check.shear_y.value, over(p.check[Check.shear_y.value], left))
        record(p, Check.shear_z.value, over(p.check[Check.shear_z.value], left))


@stage
def torsion_bending(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Torsion shears every wall, so (6.1) leaves f_y sqrt(1 - t^2) for N and M even where V is 0."""
    for j in range(LANES):
        s, p = S[j], P[j]
        t = p.check[Check.torsion.value]
        gain = 1.0 / sqrt(fmax(1.0 - t * t, TINY))
        n, m_y, m_z = p.n * gain, p.m_y * gain, p.m_z * gain
        _, _, single, both = plastic_interaction(s.plastic_rule, n, m_y, m_z, s.a_w, True)
        plastic = fmax(single, where(m_y * m_z > 0.0, both, 0.0))
        a_w, a_f = box_shares(s)
        _, _, single, both = own_interaction(s, n, m_y, m_z, a_w, a_f)
        own = fmax(single, where(both_count(s, m_y, m_z), both, 0.0))
        plastic = fmax(where(s.plastic_rule > I_RULE, own, plastic), n)
        u = where(p.section_class < 2.5, plastic, p.u_elastic * gain)
        record(p, Check.torsion_bending.value, where((t > 0.0) & (t <= 1.0), u, 0.0))
