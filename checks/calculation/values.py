"""The kernels' values under the names of `explain`'s mapping.

No rule is evaluated here. A value is read from the kernels' fields, and at most inverted or divided by its
partial factor. NaN means that its stage did not run.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from slank.kernels import fields
from slank.kernels.fields import OpeningValues


class State(NamedTuple):
    """One lane after all its stages."""

    s: fields.Section
    q: fields.Load
    p: fields.Pair


# By symbol: the unit that it is printed in, and its value in N and mm.
Values = dict[str, tuple[str, Callable[[fields.Section, fields.Load, fields.Pair], float]]]
NAN = math.nan


def _inverse(value: float) -> float:
    return 1.0 / value if value else math.inf


def _if(condition: bool, value: float) -> float:
    return value if condition else NAN


def _ratio(value: float, gamma: float) -> float:
    return value / gamma if gamma else NAN


def _Rd(per_resistance: float, gamma: float) -> float:
    return _ratio(_inverse(per_resistance), gamma)


def _W_eff(s: fields.Section, axis: int, moment: float, slender: bool) -> float:
    elastic = (s.per_Mel_y, s.per_Mel_z)[axis]
    return s.per_fy / (s.per_Meff[2 * axis + (moment < 0)] if s.slender or slender else elastic)


def _plastic_rule(s: fields.Section, p: fields.Pair) -> bool:
    return p.section_class <= 2 and s.plastic_rule != fields.LINEAR_SUM


def _V_pl_z(s: fields.Section, q: fields.Load) -> float:
    """Without eta at the temperatures that take it away."""
    return _Rd(s.per_Vpl_z * (max(s.Av_z, s.eta * s.A_w) / s.Av_z if q.no_eta else 1.0), q.gamma_M0)


def _large(unit: str, read: Callable[[OpeningValues], float]) -> tuple[str, Callable[..., float]]:
    """A small opening is exempt from it. An infinite resistance marks a check that is not needed."""
    return unit, lambda s, q, p: NAN if p.opening.small or math.isinf(read(p.opening)) else read(p.opening)


def _tee(side: int, name: str) -> Values:
    return {
        f"d_t_eff_{name}": _large("mm", lambda o: o.tee[side].d_t_eff),
        f"N_{name}_Ed": _large("kN", lambda o: o.tee[side].N_Ed),
        f"N_{name}_Rd": _large("kN", lambda o: o.tee[side].N_Rd),
        f"M_{name}_Rd": _large("kNm", lambda o: o.tee[side].M_Rd),
        f"M_NV_{name}_Rd": _large("kNm", lambda o: o.tee[side].M_NV_Rd),
    }


SECTION: Values = {
    "f_y": ("MPa", lambda s, q, p: s.fy),
    "epsilon": ("", lambda s, q, p: s.epsilon),
    "A": ("mm2", lambda s, q, p: s.A),
    "I_y": ("mm4", lambda s, q, p: s.Iy),
    "I_z": ("mm4", lambda s, q, p: s.Iz),
    "I_T": ("mm4", lambda s, q, p: s.It),
    "I_w": ("mm6", lambda s, q, p: s.Iw),
    "W_el_y": ("mm3", lambda s, q, p: s.Wel_y),
    "W_pl_y": ("mm3", lambda s, q, p: s.Wpl_y),
    "W_el_z": ("mm3", lambda s, q, p: s.Wel_z),
    "W_pl_z": ("mm3", lambda s, q, p: s.Wpl_z),
    "ledge_factor": ("", lambda s, q, p: _if(s.A_weak > 0, s.ledge_factor)),
}
STRENGTH: Values = {
    "N_Ed": ("kN", lambda s, q, p: q.N),
    "M_y_Ed": ("kNm", lambda s, q, p: q.My),
    "M_z_Ed": ("kNm", lambda s, q, p: q.Mz),
    "V_z_Ed": ("kN", lambda s, q, p: q.Vz),
    "V_y_Ed": ("kN", lambda s, q, p: q.Vy),
    "T_Ed": ("kNm", lambda s, q, p: q.T),
    "F_Ed": ("kN", lambda s, q, p: q.F),
    "gamma_M0": ("", lambda s, q, p: 1.0 if q.k_E else q.gamma_M0),
    "theta": ("C", lambda s, q, p: _if(q.k_E > 0, q.theta)),
    "k_y_theta": ("", lambda s, q, p: q.k_y or NAN),
    "k_p02_theta": ("", lambda s, q, p: q.k_p02 or NAN),
    "k_E_theta": ("", lambda s, q, p: q.k_E or NAN),
    "section_class": ("", lambda s, q, p: p.section_class),
    "A_eff": ("mm2", lambda s, q, p: s.A_eff),
    "e_N_y": ("mm", lambda s, q, p: s.e_Ny),
    "e_N_z": ("mm", lambda s, q, p: s.e_Nz),
    "W_eff_y": ("mm3", lambda s, q, p: _W_eff(s, 0, q.My + p.dM_y, p.section_class == 4)),
    "W_eff_z": ("mm3", lambda s, q, p: _W_eff(s, 1, q.Mz + p.dM_z, p.section_class == 4)),
    "N_pl_Rd": ("kN", lambda s, q, p: _Rd(s.per_N_pl, q.gamma_M0)),
    "N_c_Rd": ("kN", lambda s, q, p: _Rd(s.per_N_c, q.gamma_M0)),
    "M_c_y_Rd": ("kNm", lambda s, q, p: _Rd(p.per_M_y, q.gamma_M0)),
    "M_c_z_Rd": ("kNm", lambda s, q, p: _Rd(p.per_M_z, q.gamma_M0)),
    "V_pl_z_Rd": ("kN", lambda s, q, p: _V_pl_z(s, q)),
    "V_pl_y_Rd": ("kN", lambda s, q, p: _Rd(s.per_Vpl_y, q.gamma_M0)),
    "M_N_y_Rd": ("kNm", lambda s, q, p: _if(_plastic_rule(s, p), p.left_y * _Rd(p.per_M_y, q.gamma_M0))),
    "M_N_z_Rd": ("kNm", lambda s, q, p: _if(_plastic_rule(s, p), p.left_z * _Rd(p.per_M_z, q.gamma_M0))),
    "eq_6_41": ("", lambda s, q, p: _if(_plastic_rule(s, p), p.eq_6_41)),
    "sigma_x_Ed": ("MPa", lambda s, q, p: p.iterated_stress or NAN),
    "rho_z": ("", lambda s, q, p: p.rho_z or NAN),
    "rho_y": ("", lambda s, q, p: p.rho_y or NAN),
    "M_y_V_Rd": ("kNm", lambda s, q, p: p.M_y_V / q.gamma_M0),
    "k_tau": ("", lambda s, q, p: s.web[0].k_tau),
    "lambda_w": ("", lambda s, q, p: s.web[0].lambda_w),
    "chi_w": ("", lambda s, q, p: s.web[0].chi_w),
    "V_bw_Rd": ("kN", lambda s, q, p: p.web[0].V_bw / q.gamma_M1),
    "M_f_Rd": ("kNm", lambda s, q, p: p.web[0].M_f / q.gamma_M0),
    "V_bf_Rd": ("kN", lambda s, q, p: p.web[0].V_bf / q.gamma_M1),
    "V_b_Rd": ("kN", lambda s, q, p: p.web[0].V_b / q.gamma_M1),
    "V_b_y_Rd": ("kN", lambda s, q, p: p.web[1].V_b / q.gamma_M1),
    "T_Rd": ("kNm", lambda s, q, p: p.T_Rk / q.gamma_M0),
    "V_pl_T_z_Rd": ("kN", lambda s, q, p: p.shear_left * _V_pl_z(s, q)),
    "tau_Ed": ("MPa", lambda s, q, p: p.tau),
    "sigma_j_Ed": ("MPa", lambda s, q, p: p.sigma_j),
    "k_lag": ("", lambda s, q, p: _if(p.lag > 1 and q.My != 0, p.lag)),
    "F_w_Ed": ("N/mm", lambda s, q, p: _if(p.per_weld > 0, p.weld_flow)),
    "F_w_Rd": ("N/mm", lambda s, q, p: _if(p.per_weld > 0, _inverse(p.per_weld))),
    "F_Rd": ("kN", lambda s, q, p: _if(s.F_Rk > 0 and not q.k_E, s.F_Rk / q.gamma_M1)),
    "N_u_Rd": ("kN", lambda s, q, p: p.N_u / q.gamma_M0),
}
COLUMN: Values = {
    "gamma_M1": ("", lambda s, q, p: 1.0 if q.k_E else q.gamma_M1),
    "N_cr_y": ("kN", lambda s, q, p: _inverse(s.per_N_cr_y)),
    "N_cr_z": ("kN", lambda s, q, p: _inverse(s.per_N_cr_z)),
    "N_cr_T": ("kN", lambda s, q, p: _inverse(s.per_N_cr_T)),
    "N_cr_TF": ("kN", lambda s, q, p: _inverse(s.per_N_cr_TF)),
    "lambda_y": ("", lambda s, q, p: s.y.slenderness),
    "lambda_z": ("", lambda s, q, p: s.z.slenderness),
    "lambda_T": ("", lambda s, q, p: s.T.slenderness),
    "alpha_y": ("", lambda s, q, p: s.alpha_y),
    "alpha_z": ("", lambda s, q, p: s.alpha_z),
    "chi_y": ("", lambda s, q, p: 1 / s.y.per_chi),
    "chi_z": ("", lambda s, q, p: 1 / s.z.per_chi),
    "chi_T": ("", lambda s, q, p: 1 / s.T.per_chi),
    "N_b_y_Rd": ("kN", lambda s, q, p: _Rd(s.y.per_chi * s.per_N_c, q.gamma_M1)),
    "N_b_z_Rd": ("kN", lambda s, q, p: _Rd(s.z.per_chi * s.per_N_c, q.gamma_M1)),
    "N_b_T_Rd": ("kN", lambda s, q, p: _Rd(s.T.per_chi * s.per_N_c, q.gamma_M1)),
}
MEMBER: Values = {
    "N_member": ("kN", lambda s, q, p: _if(p.n_b >= 0, q.N)),
    "M_segment": ("kNm", lambda s, q, p: p.M_y),
    "M_LT_Ed": ("kNm", lambda s, q, p: _if(p.held.counts > 0, p.held.M_Ed)),
    "L_LT": ("mm", lambda s, q, p: _if(p.M_cr_0 > 0, math.pi * _inverse(q.pi2_per_L2**0.5))),
    "z_g": (
        "mm",
        lambda s, q, p: _if(q.share > 0 or q.C2 > 0 or p.M_cr < p.M_cr_0 or p.held.counts > 0, s.z_g),
    ),
    "z_j": ("mm", lambda s, q, p: p.z_j),
    "M_cr_0": ("kNm", lambda s, q, p: p.M_cr_0),
    "M_cr": ("kNm", lambda s, q, p: p.M_cr),
    "lambda_LT": ("", lambda s, q, p: p.lambda_LT),
    "alpha_LT": ("", lambda s, q, p: _if(p.M_cr > 0, s.alpha_LT)),
    "k_c": ("", lambda s, q, p: _if(p.M_cr > 0, q.k_c)),
    "f": ("", lambda s, q, p: p.f),
    "chi_LT": ("", lambda s, q, p: 1 / p.per_chi_LT),
    "M_b_Rd": ("kNm", lambda s, q, p: _Rd(p.per_chi_LT * p.per_My_Rk, q.gamma_M1)),
    "M_cr_z": ("kNm", lambda s, q, p: _if(p.ltb_z.utilisation > 0, p.ltb_z.M_cr)),
    "chi_LT_z": ("", lambda s, q, p: _if(p.ltb_z.utilisation > 0, 1 / p.ltb_z.per_chi)),
    "lambda_0": ("", lambda s, q, p: p.lambda_0),
    "C_my": ("", lambda s, q, p: p.C_my),
    "C_mz": ("", lambda s, q, p: p.C_mz),
    "C_mLT": ("", lambda s, q, p: p.C_mLT),
    "C_yy": ("", lambda s, q, p: _if(p.section_class <= 2, p.C_yy)),
    "C_yz": ("", lambda s, q, p: _if(p.section_class <= 2, p.C_yz)),
    "C_zy": ("", lambda s, q, p: _if(p.section_class <= 2, p.C_zy)),
    "C_zz": ("", lambda s, q, p: _if(p.section_class <= 2, p.C_zz)),
    "k_yy": ("", lambda s, q, p: p.k_yy),
    "k_yz": ("", lambda s, q, p: p.k_yz),
    "k_zy": ("", lambda s, q, p: p.k_zy),
    "k_zz": ("", lambda s, q, p: p.k_zz),
    "eq_6_61": ("", lambda s, q, p: p.eq_6_61),
    "eq_6_62": ("", lambda s, q, p: p.eq_6_62),
}
SERVICE: Values = {
    "k_lag_el": ("", lambda s, q, p: _if(p.lag > 1, p.lag)),
    "deflection": ("mm", lambda s, q, p: p.deflection),
    "w_openings": ("mm", lambda s, q, p: p.opening.deflection),
}
OPENING: Values = {
    "x_o": ("", lambda s, q, p: p.opening.x),
    "small_opening": ("", lambda s, q, p: p.opening.small),
    "N_o_Ed": ("kN", lambda s, q, p: q.N),
    "M_o_Ed": ("kNm", lambda s, q, p: q.My),
    "V_o_Ed": ("kN", lambda s, q, p: abs(q.Vz)),
    "V_o_pl_Rd": ("kN", lambda s, q, p: p.opening.V_Rd),
    "rho_o": ("", lambda s, q, p: p.opening.rho or NAN),
    "M_o_Rd": _large("kNm", lambda o: o.M_Rd),
    "a_eff": _large("mm", lambda o: o.a_eff),
    "a_eq": _large("mm", lambda o: o.a_eq),
    "h_eq": _large("mm", lambda o: o.h_eq),
    "plastic_tees": _large("", lambda o: o.plastic),
    **_tee(0, "tT"),
    **_tee(1, "bT"),
    "V_vier_Rd": _large("kN", lambda o: o.V_vier_Rd),
    "lambda_wp": _large("", lambda o: _if(o.N_w_Rd < math.inf, o.lambda_w)),
    "chi_wp": _large("", lambda o: _if(o.N_w_Rd < math.inf, o.chi_w)),
    "N_w_Rd": _large("kN", lambda o: o.N_w_Rd),
    "N_ep_Rd": _large("kN", lambda o: o.N_ep_Rd),
    "N_b_tee_Rd": _large("kN", lambda o: o.N_b_Rd),
}
_ALL = SECTION | STRENGTH | COLUMN | MEMBER | SERVICE | OPENING


def held(symbol: str, state: State) -> float | None:
    """In N and mm; None if the kernels hold no such value."""
    value = _ALL[symbol][1](*state) if symbol in _ALL else NAN
    return None if math.isnan(value) else value
