"""St Venant torsion, alone and with shear (6.2.7). Warping torsion is left out."""

from slank.kernels.fields import ROUND_RULE, TUBE_RULE, Job, Loads, Pairs, Sections
from slank.kernels.jit import stage
from slank.kernels.lanes import LANES
from slank.kernels.material import ROOT3
from slank.kernels.resistance import over
from slank.kernels.simd import fmax, power, where
from slank.kernels.verdict import Check, record


@stage
def torsion(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """It lowers V_pl,Rd to V_pl,T,Rd, which 6.2.8(4) then uses too."""
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.T_Rk = s.Wt_pl * s.fy / ROOT3
        t = over(abs(q.T) * q.gamma_M0, p.T_Rk)
        record(p, Check.no_torsion_modulus.value, where(p.T_Rk > 0.0, 0.0, t))
        record(p, Check.torsion.value, t)  # (6.23)
        # (6.26) for open sections and (6.28) for closed ones. A round bar keeps a core for the shear.
        is_open = (s.A_cell == 0.0) & (s.plastic_rule < TUBE_RULE)
        exponent = where(is_open, 0.5, where(s.plastic_rule == ROUND_RULE, 2 / 3, 1.0))
        p.shear_left = where(t > 0.0, power(fmax(1.0 - t * where(is_open, 0.8, 1.0), 0.0), exponent), 1.0)
        record(p, Check.shear_y.value, over(p.check[Check.shear_y.value], p.shear_left))
        record(p, Check.shear_z.value, over(p.check[Check.shear_z.value], p.shear_left))
