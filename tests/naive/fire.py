"""Stability in fire under uniform moment: EN 1993-1-2 4.2.3.2 to 4.2.3.5."""

import math

from naive import member

BETA_M = 1.8 - 0.7


def chi(case, cold_slenderness, k):
    """The slenderness in fire, and chi_fi."""
    slenderness = cold_slenderness * math.sqrt(k / case.k_E)
    phi = 0.5 * (1 + 0.65 * math.sqrt(235 / case.fy) * slenderness + slenderness**2)
    return slenderness, 1 / (phi + math.sqrt(phi**2 - slenderness**2))


def checks(case):
    if case.theta is None or not any(case.member.buckling_lengths.values()):
        return {}
    beam, k, found = member.BeamColumn(case), 1 / case.gamma_M1, {}
    for name, mode in member.modes(case, case.A_eff).items():
        if mode.N_cr < math.inf:
            resistance = chi(case, mode.slenderness, case.k_column)[1] * case.A_eff * case.k_column * case.fy
            found[f"buckling_{name}"] = beam.N / resistance
    chi_LT = chi(case, beam.lambda_LT, k)[1]
    if beam.M_cr < math.inf:
        found["ltb"] = max(abs(case.My) / (chi_LT * beam.M_Rk["y"] * k), beam.ltb_about_z)
    if sum(force > 0 for force in (beam.N, *beam.M.values())) >= 2:
        cold = beam.axis[beam.s].slenderness
        lambda_w, chi_w = chi(case, beam.axis[beam.w].slenderness, k)
        n_s, n_w = (beam.N / (factor * case.N_Rk * k) for factor in (chi(case, cold, k)[1], chi_w))
        m_s, m_w = (beam.M[axis] / (beam.M_Rk[axis] * k) for axis in (beam.s, beam.w))
        mu_s = min((2 * BETA_M - 5) * chi(case, min(cold, 1.1), k)[0] + 0.44 * BETA_M + 0.29, 0.8)
        mu_w = min((1.2 * BETA_M - 3) * lambda_w + 0.71 * BETA_M - 0.29, 0.8)
        mu_LT = min(0.15 * lambda_w * BETA_M - 0.15, 0.9)
        k_s, k_w = min(1 - mu_s * min(n_s, 1), 3), min(1 - mu_w * min(n_w, 1), 3)
        k_w = max(k_w, beam.open_and_tips_about_z)
        found["eq_6_61"] = max(n_s, n_w) + k_s * m_s + k_w * m_w
        found["eq_6_62"] = n_w + min(1 - mu_LT * min(n_w, 1), 1) * m_s / chi_LT + k_w * m_w
    return found
