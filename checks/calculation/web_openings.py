"""Web openings in a calculation: the names of their checks, their assumptions and their steps."""

import math
from collections.abc import Callable

from slank.checks.calculation.steps import Step
from slank.inputs.member import Member
from slank.inputs.opening import LEAST_RADIUS
from slank.inputs.settings import Settings
from slank.kernels.fields import OpeningValues
from slank.kernels.verdict import Check

DESCRIPTIONS = {
    Check.opening_shear: ("Shear at an opening", "1-13 8.2", "Vz / V_o,pl,Rd"),
    Check.opening_bending: ("Bending at an opening", "1-13 8.3.1", "My / M_o,Rd, plus N and Mz"),
    Check.vierendeel: ("Vierendeel bending", "1-13 8.4", "Vz / V_vier,Rd"),
    Check.opening_web_buckling: ("Web beside an opening", "1-13 8.5", "N_w / N_w,Rd"),
    Check.end_post: ("End post at an opening", "1-13 8.8.1", "Vz / N_ep,Rd"),
    Check.tee_buckling: ("Buckling of the T", "1-13 8.3.2", "N_T / N_b,Rd + (0.4 M_T + M_add) / M_T,Rd"),
}
REASONS = {
    Check.opening_section: "web openings have rules only in upright rolled and welded I sections",
    Check.opening_spacing: "the web openings are closely spaced, for which there is no rule here",
    Check.opening_slender_web: "a web with openings may have h_w/t_w up to 121 epsilon",
    Check.opening_size: "a web opening is too high or too long, or leaves too shallow a T",
    Check.opening_near_end: "a web opening is too near the end of the member",
    Check.opening_near_load: "a web opening is too near a concentrated load",
    Check.opening_action: "web openings have no rules for fire, torsion, patch loads or elastic design",
    Check.opening_column: "web openings have no rules for a column: the compression is over 0.04 N_cr",
}
RESEARCH = (
    "research_openings is on: Vierendeel bending follows a research proposal (NTNU master's thesis, 2021), "
    "with plastic effective T's and credit for the corner radius. It is in no standard."
)


def opening_notes(member: Member, settings: Settings, deflection: bool) -> list[str]:
    notes = [RESEARCH] if settings.research_openings else []
    if not member.openings:
        return notes
    notes += [
        "Web openings follow the 2021 draft of EN 1993-1-13, not the published standard.",
        "Openings are unstiffened and clear of stiffeners, fastener holes and concentrated loads that the "
        "rows do not show. A row without a diagram or station acts at every opening, with its own Vz.",
    ]
    if any(opening.rectangular and not opening.r_o for opening in member.openings):
        notes.append(f"The corners of openings are cut to a radius of at least {LEAST_RADIUS:g} mm.")
    if member.buckling_lengths["L_LT"]:
        notes.append("LTB takes the I_T and the resistance at the weakest opening along the whole member.")
    if deflection:
        notes.append("The bending and shear deformation of each opening is added to the deflection.")
    return notes


def _large(symbol: str, unit: str, clause: str, formula: str, read: Callable[[OpeningValues], float]) -> Step:
    """A step that a small opening is exempt from. An infinite resistance marks a check that is not needed."""

    def value(o: OpeningValues) -> float:
        return math.nan if o.small or math.isinf(read(o)) else read(o)

    return Step(symbol, unit, f"1-13 {clause}", formula, lambda s, q, p: value(p.opening))


def _tee(side: int, name: str) -> list[Step]:
    return [
        _large(f"d_t_eff_{name}", "mm", "7.5", "effective outstand", lambda o: o.tee[side].d_t_eff),
        _large(f"N_{name}_Ed", "kN", "8.4", "compression is positive", lambda o: o.tee[side].N_Ed),
        _large(f"N_{name}_Rd", "kN", "8.4(6)", "A_T,eff f_y / gamma_M0", lambda o: o.tee[side].N_Rd),
        _large(f"M_{name}_Rd", "kNm", "8.4", "W_T f_y / gamma_M0", lambda o: o.tee[side].M_Rd),
        _large(f"M_NV_{name}_Rd", "kNm", "8.4", "times 1 - n^2, or 1 - n", lambda o: o.tee[side].M_NV_Rd),
    ]


def _if_buckles(o: OpeningValues, value: float) -> float:
    return value if o.N_w_Rd < math.inf else math.nan


OPENING = [
    Step("x_o", "m", "", "the worst opening", lambda s, q, p: p.opening.x),
    Step("small_opening", "", "1-13 4.1(4)", "1 if exempt", lambda s, q, p: p.opening.small),
    Step("N_o_Ed", "kN", "", "tension is positive", lambda s, q, p: q.N, lambda t: t.q.N != 0),
    Step("M_o_Ed", "kNm", "", "at its centre", lambda s, q, p: q.My),
    Step("V_o_Ed", "kN", "", "the largest along it", lambda s, q, p: abs(q.Vz)),
    Step("V_o_pl_Rd", "kN", "1-13 (8.2)", "net shear area, at most V_bw,Rd", lambda s, q, p: p.opening.V_Rd),
    Step("rho_o", "", "1-13 8.2", "(2 Vz / V_o,pl,Rd - 1)^2", lambda s, q, p: p.opening.rho or math.nan),
    _large("M_o_Rd", "kNm", "8.3.1", "with the compressed T effective", lambda o: o.M_Rd),
    _large("a_eff", "mm", "7.5(4)", "effective length", lambda o: o.a_eff),
    _large("a_eq", "mm", "Table 8.3", "equivalent length", lambda o: o.a_eq),
    _large("h_eq", "mm", "Table 8.3", "equivalent height", lambda o: o.h_eq),
    _large("plastic_tees", "", "7.5", "1 if plastic, 0 if elastic", lambda o: o.plastic),
    *_tee(0, "tT"),
    *_tee(1, "bT"),
    _large("V_vier_Rd", "kN", "(8.10)", "(2 M_NV,tT + 2 M_NV,bT) / a_eq", lambda o: o.V_vier_Rd),
    _large("lambda_wp", "", "8.5.2", "of the web beside it", lambda o: _if_buckles(o, o.lambda_w)),
    _large("chi_wp", "", "8.5.2", "curve a", lambda o: _if_buckles(o, o.chi_w)),
    _large("N_w_Rd", "kN", "(8.18)", "chi_wp 0.5 h_o t_w f_y / gamma_M1", lambda o: o.N_w_Rd),
    _large("N_ep_Rd", "kN", "8.8.1", "chi_ep min(s_e, h_o) t_w f_y / gamma_M1", lambda o: o.N_ep_Rd),
    _large("N_b_tee_Rd", "kN", "8.3.2", "curve c, over 0.5 a_eff", lambda o: o.N_b_Rd),
]
DEFLECTION = [
    Step("w_openings", "mm", "", "their part of the deflection", lambda s, q, p: p.opening.deflection),
]
