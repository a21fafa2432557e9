"""The lines of a calculation: each kernel value with its symbol, unit, clause and formula.

No rule is evaluated here. A value is read from the kernels' fields, and at most inverted, divided by its
partial factor or scaled to its unit. NaN means that the step was not run.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from slank.kernels import fields
from slank.kernels.verdict import Check


class State(NamedTuple):
    """One lane after all its stages."""

    s: fields.Section
    q: fields.Load
    p: fields.Pair


class Step(NamedTuple):
    symbol: str
    unit: str
    clause: str
    formula: str
    value: Callable[[fields.Section, fields.Load, fields.Pair], float]
    # Whether it is worth printing; the mapping holds it either way.
    shown: Callable[[State], bool] = lambda state: True


SCALE = {"kN": 1e-3, "kNm": 1e-6}
NAN = math.nan


def _inverse(value: float) -> float:
    return 1.0 / value if value else math.inf


def _if(condition: bool, value: float) -> float:
    return value if condition else NAN


def _ratio(value: float, gamma: float) -> float:
    return value / gamma if gamma else NAN


def _Rd(per_resistance: float, gamma: float) -> float:
    return _ratio(_inverse(per_resistance), gamma)


def _W_eff(s: fields.Section, axis: int, moment: float) -> float:
    elastic = (s.per_Mel_y, s.per_Mel_z)[axis]
    return s.per_fy / (s.per_Meff[2 * axis + (moment < 0)] if s.slender else elastic)


def _compressed(state: State) -> bool:
    return state.q.N < 0


def _class_4(state: State) -> bool:
    return state.p.section_class == 4


def _slender(state: State) -> bool:
    return _class_4(state) or (bool(state.s.slender) and _compressed(state))


def _bent_y(state: State) -> bool:
    return state.q.My != 0 or state.p.dM_y != 0


def _bent_z(state: State) -> bool:
    return state.q.Mz != 0 or state.p.dM_z != 0


def _tips(state: State) -> bool:
    return state.p.M_y > 0 and state.p.M_cr < math.inf


def _web_buckles(state: State) -> bool:
    return state.p.check[Check.shear_buckling_z] > 0


def _combined(state: State) -> bool:
    return (state.p.n_b > 0) + (state.p.m_by > 0) + (state.p.m_bz > 0) >= 2


def _plastic_rule(s: fields.Section, p: fields.Pair) -> bool:
    return p.section_class <= 2 and s.plastic_rule != fields.LINEAR_SUM


# fmt: off
SECTION = [
    Step("f_y", "MPa", "3.2.1", "by the thickest plate", lambda s, q, p: s.fy),
    Step("epsilon", "", "Table 5.2", "sqrt(235 / f_y)", lambda s, q, p: s.epsilon),
    Step("A", "mm2", "", "", lambda s, q, p: s.A),
    Step("I_y", "mm4", "", "", lambda s, q, p: s.Iy),
    Step("I_z", "mm4", "", "", lambda s, q, p: s.Iz),
    Step("I_T", "mm4", "", "", lambda s, q, p: s.It),
    Step("I_w", "mm6", "", "", lambda s, q, p: s.Iw),
    Step("W_el_y", "mm3", "", "", lambda s, q, p: s.Wel_y, _bent_y),
    Step("W_pl_y", "mm3", "", "", lambda s, q, p: s.Wpl_y, _bent_y),
    Step("W_el_z", "mm3", "", "", lambda s, q, p: s.Wel_z, _bent_z),
    Step("W_pl_z", "mm3", "", "", lambda s, q, p: s.Wpl_z, _bent_z),
    Step("ledge_factor", "", "von Mises", "sqrt(1 - 0.75 (m/m_pl)^2)", lambda s, q, p: _if(s.A_weak > 0, s.ledge_factor)),
]
STRENGTH = [
    Step("N_Ed", "kN", "", "tension is positive", lambda s, q, p: q.N, lambda t: t.q.N != 0),
    Step("M_y_Ed", "kNm", "", "", lambda s, q, p: q.My, lambda t: t.q.My != 0),
    Step("M_z_Ed", "kNm", "", "", lambda s, q, p: q.Mz, lambda t: t.q.Mz != 0),
    Step("V_z_Ed", "kN", "", "", lambda s, q, p: q.Vz, lambda t: t.q.Vz != 0),
    Step("V_y_Ed", "kN", "", "", lambda s, q, p: q.Vy, lambda t: t.q.Vy != 0),
    Step("T_Ed", "kNm", "", "", lambda s, q, p: q.T, lambda t: t.q.T != 0),
    Step("F_Ed", "kN", "", "", lambda s, q, p: q.F, lambda t: t.q.F != 0),
    Step("gamma_M0", "", "6.1", "", lambda s, q, p: 1.0 if q.k_E else q.gamma_M0),
    Step("theta", "C", "", "steel temperature", lambda s, q, p: _if(q.k_E > 0, q.theta)),
    Step("k_y_theta", "", "1-2 Table 3.1", "on f_y in every resistance", lambda s, q, p: q.k_y or NAN),
    Step("k_p02_theta", "", "1-2 Table E.1", "in its place for class 4", lambda s, q, p: q.k_p02 or NAN,
         lambda t: _class_4(t) or t.p.fire.k_column != t.q.k_y),
    Step("k_E_theta", "", "1-2 Table 3.1", "slenderness grows by sqrt(k_y/k_E)", lambda s, q, p: q.k_E or NAN),
    Step("section_class", "", "Table 5.2", "the worst plate under these forces", lambda s, q, p: p.section_class),
    Step("A_eff", "mm2", "1-5 4.3(3)", "under uniform compression", lambda s, q, p: s.A_eff, _slender),
    Step("e_N_y", "mm", "1-5 4.3(3)", "rise of the centroid of A_eff", lambda s, q, p: s.e_Ny,
         lambda t: _class_4(t) and abs(t.s.e_Ny) > 1e-6),
    Step("e_N_z", "mm", "1-5 4.3(3)", "its shift along y", lambda s, q, p: s.e_Nz,
         lambda t: _class_4(t) and abs(t.s.e_Nz) > 1e-6),
    Step("W_eff_y", "mm3", "1-5 4.3(4)", "under My alone", lambda s, q, p: _W_eff(s, 0, q.My + p.dM_y),
         lambda t: _class_4(t) and _bent_y(t)),
    Step("W_eff_z", "mm3", "1-5 4.3(4)", "under Mz alone", lambda s, q, p: _W_eff(s, 1, q.Mz + p.dM_z),
         lambda t: _class_4(t) and _bent_z(t)),
    Step("N_pl_Rd", "kN", "(6.6)", "A f_y / gamma_M0", lambda s, q, p: _Rd(s.per_N_pl, q.gamma_M0), lambda t: t.q.N != 0),
    Step("N_c_Rd", "kN", "(6.11)", "A_eff f_y / gamma_M0", lambda s, q, p: _Rd(s.per_N_c, q.gamma_M0),
         lambda t: _compressed(t) and bool(t.s.slender)),
    Step("M_c_y_Rd", "kNm", "6.2.5(2)", "W_y f_y / gamma_M0", lambda s, q, p: _Rd(p.per_M_y, q.gamma_M0), _bent_y),
    Step("M_c_z_Rd", "kNm", "6.2.5(2)", "W_z f_y / gamma_M0", lambda s, q, p: _Rd(p.per_M_z, q.gamma_M0), _bent_z),
    Step("V_pl_z_Rd", "kN", "(6.18)", "A_v f_y / (sqrt(3) gamma_M0)", lambda s, q, p: _Rd(s.per_Vpl_z, q.gamma_M0),
         lambda t: t.q.Vz != 0),
    Step("V_pl_y_Rd", "kN", "(6.18)", "A_v f_y / (sqrt(3) gamma_M0)", lambda s, q, p: _Rd(s.per_Vpl_y, q.gamma_M0),
         lambda t: t.q.Vy != 0),
    Step("M_N_y_Rd", "kNm", "6.2.9.1", "for I: M_pl (1 - n) / (1 - 0.5 a)",
         lambda s, q, p: _if(_plastic_rule(s, p), p.left_y * _Rd(p.per_M_y, q.gamma_M0)), lambda t: t.q.N * t.q.My != 0),
    Step("M_N_z_Rd", "kNm", "6.2.9.1", "for I: M_pl (1 - ((n-a)/(1-a))^2)",
         lambda s, q, p: _if(_plastic_rule(s, p), p.left_z * _Rd(p.per_M_z, q.gamma_M0)), lambda t: t.q.N * t.q.Mz != 0),
    Step("eq_6_41", "", "(6.41)", "(My/M_N,y)^alpha + (Mz/M_N,z)^beta",
         lambda s, q, p: _if(_plastic_rule(s, p), p.eq_6_41), lambda t: t.q.My * t.q.Mz != 0),
    Step("sigma_x_Ed", "MPa", "1-5 4.3(4)", "peak of the iterated plane", lambda s, q, p: p.iterated_stress or NAN),
    Step("rho_z", "", "6.2.8(3)", "(2 Vz / V_pl,z,Rd - 1)^2", lambda s, q, p: p.rho_z or NAN),
    Step("rho_y", "", "6.2.8(3)", "(2 Vy / V_pl,y,Rd - 1)^2", lambda s, q, p: p.rho_y or NAN),
    Step("M_y_V_Rd", "kNm", "(6.30)", "with (1 - rho) f_y in the shear area", lambda s, q, p: p.M_y_V / q.gamma_M0, _bent_y),
    Step("k_tau", "", "1-5 (A.5)", "by h_w / a", lambda s, q, p: s.web[0].k_tau, _web_buckles),
    Step("lambda_w", "", "1-5 5.3(3)", "h_w / (37.4 t epsilon sqrt(k_tau))", lambda s, q, p: s.web[0].lambda_w, _web_buckles),
    Step("chi_w", "", "1-5 Table 5.1", "by lambda_w and the end post", lambda s, q, p: s.web[0].chi_w, _web_buckles),
    Step("V_bw_Rd", "kN", "1-5 (5.2)", "chi_w f_y h_w t / (sqrt(3) gamma_M1)",
         lambda s, q, p: p.web[0].V_bw / q.gamma_M1, _web_buckles),
    Step("M_f_Rd", "kNm", "1-5 (5.9)", "flanges alone, less N and Mz", lambda s, q, p: p.web[0].M_f / q.gamma_M0, _web_buckles),
    Step("V_bf_Rd", "kN", "1-5 (5.8)", "b_f t_f^2 f_y (1 - (M/M_f)^2) / c", lambda s, q, p: p.web[0].V_bf / q.gamma_M1,
         _web_buckles),
    Step("V_b_Rd", "kN", "1-5 (5.1)", "V_bw,Rd + V_bf,Rd", lambda s, q, p: p.web[0].V_b / q.gamma_M1, _web_buckles),
    Step("V_b_y_Rd", "kN", "1-5 (5.1)", "of the flanges", lambda s, q, p: p.web[1].V_b / q.gamma_M1,
         lambda t: t.p.check[Check.shear_buckling_y] > 0),
    Step("T_Rd", "kNm", "6.2.7", "W_t f_y / (sqrt(3) gamma_M0)", lambda s, q, p: p.T_Rk / q.gamma_M0, lambda t: t.q.T != 0),
    Step("V_pl_T_z_Rd", "kN", "6.2.7(9)", "V_pl,z,Rd less torsion", lambda s, q, p: p.shear_left * _Rd(s.per_Vpl_z, q.gamma_M0),
         lambda t: t.q.T * t.q.Vz != 0),
    Step("tau_Ed", "MPa", "(6.20)", "the largest, from V and T", lambda s, q, p: p.tau),
    Step("sigma_j_Ed", "MPa", "(6.1)", "sqrt(sigma^2 + 3 tau^2)", lambda s, q, p: p.sigma_j),
    Step("F_Rd", "kN", "1-5 (6.1)", "f_y chi_F l_y t_w / gamma_M1", lambda s, q, p: _if(s.F_Rk > 0 and not q.k_E, s.F_Rk / q.gamma_M1)),
    Step("N_u_Rd", "kN", "(6.7)", "0.9 A_net f_u / gamma_M2", lambda s, q, p: p.N_u / q.gamma_M0),
]
COLUMN = [
    Step("gamma_M1", "", "6.1", "", lambda s, q, p: 1.0 if q.k_E else q.gamma_M1),
    Step("N_cr_y", "kN", "6.3.1.2", "pi^2 E I_y / L_cr,y^2", lambda s, q, p: _inverse(s.per_N_cr_y), _compressed),
    Step("N_cr_z", "kN", "6.3.1.2", "pi^2 E I_z / L_cr,z^2", lambda s, q, p: _inverse(s.per_N_cr_z), _compressed),
    Step("N_cr_T", "kN", "6.3.1.4", "(G I_T + pi^2 E I_w / L^2) / i_0^2", lambda s, q, p: _inverse(s.per_N_cr_T), _compressed),
    Step("N_cr_TF", "kN", "6.3.1.4", "the smallest root of the cubic", lambda s, q, p: _inverse(s.per_N_cr_TF), _compressed),
    Step("lambda_y", "", "(6.50)", "sqrt(A f_y / N_cr,y)", lambda s, q, p: s.y.slenderness, _compressed),
    Step("lambda_z", "", "(6.50)", "sqrt(A f_y / N_cr,z)", lambda s, q, p: s.z.slenderness, _compressed),
    Step("lambda_T", "", "(6.52)", "for the lowest mode with twist", lambda s, q, p: s.T.slenderness, _compressed),
    Step("alpha_y", "", "Table 6.2", "imperfection factor", lambda s, q, p: s.alpha_y, _compressed),
    Step("alpha_z", "", "Table 6.2", "imperfection factor", lambda s, q, p: s.alpha_z, _compressed),
    Step("chi_y", "", "(6.49)", "1 / (phi + sqrt(phi^2 - lambda^2))", lambda s, q, p: 1 / s.y.per_chi, _compressed),
    Step("chi_z", "", "(6.49)", "likewise", lambda s, q, p: 1 / s.z.per_chi, _compressed),
    Step("chi_T", "", "6.3.1.4(3)", "likewise, with alpha_z", lambda s, q, p: 1 / s.T.per_chi, _compressed),
    Step("N_b_y_Rd", "kN", "(6.47)", "chi_y A f_y / gamma_M1", lambda s, q, p: _Rd(s.y.per_chi * s.per_N_c, q.gamma_M1),
         _compressed),
    Step("N_b_z_Rd", "kN", "(6.47)", "chi_z A f_y / gamma_M1", lambda s, q, p: _Rd(s.z.per_chi * s.per_N_c, q.gamma_M1),
         _compressed),
    Step("N_b_T_Rd", "kN", "(6.47)", "chi_T A f_y / gamma_M1", lambda s, q, p: _Rd(s.T.per_chi * s.per_N_c, q.gamma_M1),
         _compressed),
]
MEMBER = [
    Step("N_member", "kN", "", "the member's worst", lambda s, q, p: _if(p.n_b >= 0, q.N), _compressed),
    Step("M_segment", "kNm", "6.3.3(4)", "the segment's peak, with N e_N", lambda s, q, p: p.M_y, lambda t: t.p.M_y > 0),
    Step("M_LT_Ed", "kNm", "(6.54)", "compresses the free flange", lambda s, q, p: _if(p.held.counts > 0, p.held.M_Ed), _tips),
    Step("L_LT", "mm", "", "between restraints", lambda s, q, p: _if(p.M_cr_0 > 0, math.pi * _inverse(q.pi2_per_L2**0.5)), _tips),
    Step("z_g", "mm", "", "load above the shear centre", lambda s, q, p: _if(q.share > 0 or q.C2 > 0 or p.M_cr < p.M_cr_0 or p.held.counts > 0, s.z_g), _tips),
    Step("z_j", "mm", "", "mono-symmetry", lambda s, q, p: p.z_j, lambda t: _tips(t) and t.p.z_j != 0),
    Step("M_cr_0", "kNm", "", "under uniform moment", lambda s, q, p: p.M_cr_0, _tips),
    Step("M_cr", "kNm", "6.3.2.2(2)", "for the diagram and load height", lambda s, q, p: p.M_cr, _tips),
    Step("lambda_LT", "", "6.3.2.2(1)", "sqrt(W_y f_y / M_cr)", lambda s, q, p: p.lambda_LT, _tips),
    Step("alpha_LT", "", "Table 6.3", "imperfection factor", lambda s, q, p: _if(p.M_cr > 0, s.alpha_LT), _tips),
    Step("k_c", "", "Table 6.6", "by the diagram", lambda s, q, p: _if(p.M_cr > 0, q.k_c), lambda t: _tips(t) and t.p.f < 1),
    Step("f", "", "(6.58)", "1 - 0.5 (1-k_c)(1 - 2 (lambda-0.8)^2)", lambda s, q, p: p.f, lambda t: _tips(t) and t.p.f < 1),
    Step("chi_LT", "", "(6.56), (6.57)", "divided by f", lambda s, q, p: 1 / p.per_chi_LT, _tips),
    Step("M_b_Rd", "kNm", "(6.55)", "chi_LT W_y f_y / gamma_M1", lambda s, q, p: _Rd(p.per_chi_LT * p.per_My_Rk, q.gamma_M1),
         _tips),
    Step("M_cr_z", "kNm", "6.3.2.2(2)", "under Mz, since I_z > I_y", lambda s, q, p: _if(p.ltb_z.utilisation > 0, p.ltb_z.M_cr)),
    Step("chi_LT_z", "", "(6.56)", "by sqrt(W_z f_y / M_cr,z), curve d", lambda s, q, p: _if(p.ltb_z.utilisation > 0, 1 / p.ltb_z.per_chi)),
    Step("lambda_0", "", "Table A.1", "lambda_LT under uniform moment", lambda s, q, p: p.lambda_0, _combined),
    Step("C_my", "", "{annex}", "equivalent uniform moment", lambda s, q, p: p.C_my, _combined),
    Step("C_mz", "", "{annex}", "likewise", lambda s, q, p: p.C_mz, _combined),
    Step("C_mLT", "", "{annex}", "likewise, for LTB", lambda s, q, p: p.C_mLT, _combined),
    Step("C_yy", "", "Table A.1", "plasticity", lambda s, q, p: _if(p.section_class <= 2, p.C_yy), _combined),
    Step("C_yz", "", "Table A.1", "likewise", lambda s, q, p: _if(p.section_class <= 2, p.C_yz), _combined),
    Step("C_zy", "", "Table A.1", "likewise", lambda s, q, p: _if(p.section_class <= 2, p.C_zy), _combined),
    Step("C_zz", "", "Table A.1", "likewise", lambda s, q, p: _if(p.section_class <= 2, p.C_zz), _combined),
    Step("k_yy", "", "{annex}", "interaction factor", lambda s, q, p: p.k_yy, _combined),
    Step("k_yz", "", "{annex}", "likewise", lambda s, q, p: p.k_yz, _combined),
    Step("k_zy", "", "{annex}", "likewise", lambda s, q, p: p.k_zy, _combined),
    Step("k_zz", "", "{annex}", "likewise", lambda s, q, p: p.k_zz, _combined),
    Step("eq_6_61", "", "(6.61)", "buckling about y", lambda s, q, p: p.eq_6_61, lambda t: False),
    Step("eq_6_62", "", "(6.62)", "buckling about z", lambda s, q, p: p.eq_6_62, lambda t: False),
]
SERVICE = [
    Step("deflection", "mm", "7.2", "the diagram integrated twice", lambda s, q, p: p.deflection),
]
# The clause and formula of the steps that have their own in fire.
IN_FIRE = {
    **{f"lambda_{a}": ("1-2 (4.7)", "lambda at 20 C, times sqrt(k_y/k_E)") for a in "yzT"},
    **{f"alpha_{a}": ("1-2 4.2.3.2", "0.65 sqrt(235 / f_y)") for a in ("y", "z", "LT")},
    **{f"chi_{a}": ("1-2 (4.6)", "phi = (1 + alpha lambda + lambda^2) / 2") for a in "yzT"},
    **{f"N_b_{a}_Rd": ("1-2 (4.5)", f"chi_{a} A k_y f_y") for a in "yzT"},
    "lambda_LT": ("1-2 (4.15)", "lambda at 20 C, times sqrt(k_y/k_E)"),
    "chi_LT": ("1-2 (4.12)", "phi = (1 + alpha lambda + lambda^2) / 2"),
    "M_b_Rd": ("1-2 (4.11)", "chi_LT W_y k_y f_y"),
}
# And where buckling is about a held flange.
HELD = {
    "M_cr_0": ("", "under uniform moment, if not held"),
    "M_cr": ("6.3.2.2(2)", "about the held flange, for M_LT,Ed"),
    "chi_LT": ("(6.56), (6.57)", "f = 1; no worse than if not held"),
    "k_zy": ("{annex}", "with C_mLT = 1; no worse than if not held"),
}
# fmt: on


def own_texts(state: State) -> dict[str, tuple[str, str]]:
    """The clauses and formulas that replace the steps' usual ones."""
    found, p = dict(IN_FIRE) if state.q.k_E else {}, state.p
    if p.held.counts > 0:
        found |= HELD
        if state.q.k_E:
            found["chi_LT"] = (IN_FIRE["chi_LT"][0], "no worse than if not held")
            found["k_zy"] = ("{annex}", "with beta_LT = 1.1; no worse than if not held")
        elif not math.isnan(p.lambda_0) or state.s.A_cell:  # C_mLT gives no gain to drop
            del found["k_zy"]
        if p.held.M_Ed != p.held.M_free:
            found["M_LT_Ed"] = ("(6.54)", "the peak, since the load destabilises")
    return found
